import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { validate } from "@readme/openapi-parser";
import { findBreaks } from "../../contract/compatibility";
import { flatten, operationsOf, tagOf, variantsOf } from "../../contract/description";
import { describeWith } from "../support/needs";
import { ROOT, scratchFolder } from "../support/scratch";
import { CONTRACT, currentDescription } from "./files";

const read = (path) => readFileSync(join(CONTRACT, path), "utf8");
const git = (...args) => Bun.spawnSync(["git", ...args], { cwd: ROOT });

const description = currentDescription();
const examples = readdirSync(join(CONTRACT, "examples"));

test("the description is valid OpenAPI 3.1", async () => {
  expect(description.openapi).toBe("3.1.0");
  expect(await validate(structuredClone(description))).toMatchObject({ valid: true });
});

test("every JSON answer and every kind of event has an example", () => {
  const wanted = operationsOf(description).flatMap(({ operationId, responses }) => {
    const content = (responses[200] ?? responses[202])?.content ?? {};
    const stream = content["text/event-stream"]?.schema;

    if (stream)
      return variantsOf(flatten(description, stream)).map(
        (event) => `${operationId}.${tagOf(event)}.json`,
      );

    return content["application/json"] ? `${operationId}.json` : [];
  });

  expect(wanted.length).toBeGreaterThan(60);
  expect(wanted.filter((name) => !examples.includes(name))).toEqual([]);
});

test("the README names only operations that exist", () => {
  const named = [...read("README.md").matchAll(/\*\*(\w+)\*\*/g)]
    .map(([, name]) => name)
    .filter((name) => /^[a-z]/.test(name));
  const known = operationsOf(description).map(({ operationId }) => operationId);

  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((name) => !known.includes(name))).toEqual([]);
});

describe("the Swift", () => {
  function nodesOf(kind, file) {
    const cli = join(ROOT, "node_modules/@ast-grep/cli/ast-grep");

    return JSON.parse(
      Bun.spawnSync(["node", cli, "run", "--lang", "swift", "--kind", kind, "--json", file]).stdout,
    ).map(({ text }) => text);
  }

  const swift = read("Patchbay.swift");

  test("parses with no error, where a damaged copy does not", () => {
    const damaged = join(
      scratchFolder({ "a.swift": swift.replace("public var id: String", "public var id: = ") }),
      "a.swift",
    );

    expect(nodesOf("ERROR", join(CONTRACT, "Patchbay.swift"))).toEqual([]);
    expect(nodesOf("ERROR", damaged)).not.toEqual([]);
  });

  test("declares every type that it uses", () => {
    const declared = [...swift.matchAll(/\b(?:struct|enum) (\w+)/g)].map(([, name]) => name);
    const standard =
      /^(String|Int|Double|Bool|Date|Codable|Decodable|Hashable|Sendable|RawRepresentable|(JSON)?(De|En)coder|Wrapped)$/;
    const used = new Set(nodesOf("type_identifier", join(CONTRACT, "Patchbay.swift")));

    expect(used.size).toBeGreaterThan(100);
    expect([...used].filter((name) => !declared.includes(name) && !standard.test(name))).toEqual(
      [],
    );
  });

  test("has no enum that a new value could break", () => {
    const decodedEnums = nodesOf("class_declaration", join(CONTRACT, "Patchbay.swift")).filter(
      (code) => /^public enum (?!JSONValue)\w+: /.test(code),
    );

    expect(decodedEnums.length).toBeGreaterThan(5);
    expect(decodedEnums.filter((code) => !code.includes("self = .unknown("))).toEqual([]);
  });
});

describeWith(
  "git",
  Bun.which("git") && git("rev-parse", "HEAD").success,
  "what was ever promised",
  () => {
    test("is kept: no route, field or event of any committed contract is removed or narrowed", () => {
      const commits = git(
        "log",
        "--format=%H",
        "--diff-filter=AM",
        "--",
        "ios-contract/openapi.json",
      )
        .stdout.toString()
        .split("\n")
        .filter(Boolean);
      const promised = [
        read("openapi.json"),
        ...commits.map((commit) =>
          git("show", `${commit}:./ios-contract/openapi.json`).stdout.toString(),
        ),
      ];

      expect(promised.flatMap((text) => findBreaks(JSON.parse(text), description))).toEqual([]);
    });
  },
);

describe("the check for breaks", () => {
  const bodyOf = (api) =>
    api.paths["/api/scenes"].post.requestBody.content["application/json"].schema;
  const schemasOf = (api) => api.components.schemas;

  function breaksAfter(change) {
    const changed = structuredClone(description);
    change(changed);

    return findBreaks(description, changed).join("\n");
  }

  test.each([
    ["POST /api/scenes was removed", (api) => delete api.paths["/api/scenes"].post],
    [
      "was renamed",
      (api) => Object.assign(api.paths["/api/scenes"].post, { operationId: "other" }),
    ],
    [
      "200.items[].display.title was removed",
      (api) => delete schemasOf(api).Display.properties.title,
    ],
    [".name became optional", (api) => schemasOf(api).Scene.required.splice(1, 1)],
    [
      ".id changed its type",
      (api) => Object.assign(schemasOf(api).Scene.properties.id, { type: ["string", "null"] }),
    ],
    ['lost the value "green"', (api) => schemasOf(api).Health.properties.status.enum.shift()],
    ['lost the variant "sync"', (api) => schemasOf(api).SceneEvent.oneOf.shift()],
    ["(delta).text was removed", (api) => delete schemasOf(api).ChatEvent.oneOf[2].properties.text],
    [
      "no longer answers 202",
      (api) => delete api.paths["/api/scenes/{id}/tools/{name}"].post.responses[202],
    ],
    ["body.parentId became required", (api) => bodyOf(api).required.push("parentId")],
    ["body.parentId was removed", (api) => delete bodyOf(api).properties.parentId],
    [
      "body.parentId changed its type",
      (api) => Object.assign(bodyOf(api).properties.parentId, { type: "string" }),
    ],
    [
      "was narrowed by maxLength",
      (api) => Object.assign(bodyOf(api).properties.parentId, { maxLength: 5 }),
    ],
    ["parameters.limit was removed", (api) => api.paths["/api/scenes"].get.parameters.pop()],
    [
      "takes another credential",
      (api) => Object.assign(api.paths["/api/auth/status"].get, { security: [{ bearer: [] }] }),
    ],
  ])("finds: %s", (words, change) => {
    expect(breaksAfter(change)).toContain(words);
  });

  test("lets the contract grow", () => {
    const grow = (api) => {
      api.paths["/api/new"] = api.paths["/api/me"];
      bodyOf(api).properties.colour = { type: "string" };
      bodyOf(api).properties.parentId.maxLength = 500;
      schemasOf(api).Scene.properties.colour = { type: "string" };
      schemasOf(api).Scene.required.push("colour");
      schemasOf(api).Health.properties.status.enum.push("blue");
      schemasOf(api).SceneEvent.oneOf.push({
        type: "object",
        properties: { type: { enum: ["new"] } },
      });
    };

    expect(breaksAfter(grow)).toBe("");
  });
});
