import { describe, expect, test } from "bun:test";
import { ProviderRegistry } from "../../src/providers/registry";
import { describeApi, upload } from "../support/descriptions";
import { startUpstream, upstreamTool } from "../support/mcp/upstream";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { declare, testProvider } from "../support/providers";
import { openSearch } from "../support/search";

const TIDES_URL = "https://api.tides.example/v1";

const providerOf = (id, tools, members) =>
  testProvider(id, { getTools: () => tools, executeTool() {}, ...members });

const tides = testProvider("tides", {
  api: { baseUrl: TIDES_URL },
  keywords: {
    harbour: ["port", "marina"],
    "list forecasts": "ebb flood",
    tides_close_gate: ["surge"],
    tides: "ocean",
  },
  tools: (tool) =>
    [
      { name: "tides_list_archived_forecasts" },
      { name: "tides_list_forecasts" },
      { name: "tides_get_harbour" },
      { name: "tides_close_gate" },
      { name: "tides_get_moon", keywords: ["lunar phase", "crescent"] },
    ].map((members) => tool({ description: "Asks the service.", run() {}, ...members })),
});

const ferries = providerOf("ferries", [
  declare("ferries_get_harbour"),
  declare("ferries_list_forecasts"),
]);

const patchbay = usePatchbay({ providers: [tides, ferries] });

async function find(scene, query) {
  await using search = await openSearch(scene);

  return await search.find(query);
}

async function sceneWith(...ids) {
  const scene = await patchbay.newScene();
  for (const id of ids) await scene.connect(id, { api_key: `${id}-key` });

  return scene;
}

describe("keywords", () => {
  test.each([
    ["of a tool find it, in any form", "Phases", ["tides_get_moon"]],
    ["under one word are its synonyms, in that provider alone", "marina", ["tides_get_harbour"]],
    [
      "under several words find that provider's tools that have them, the closest first",
      "ebb",
      ["tides_list_forecasts", "tides_list_archived_forecasts"],
    ],
    ["under a tool's name find it", "surge", ["tides_close_gate"]],
  ])("%s", async (_, query, expected) => {
    expect(await find(await sceneWith("tides", "ferries"), query)).toEqual(expected);
  });

  test("under the provider's id find all of its tools", async () => {
    const found = await find(await sceneWith("tides", "ferries"), "ocean");

    expect(found.map((name) => name.split("_")[0])).toEqual(Array(5).fill("tides"));
  });

  test("do not find a denied tool, and are not in the tool list", async () => {
    const scene = await sceneWith("tides");
    await scene.setPolicy({ tool: "tides_get_moon", decision: "deny" });

    expect(await find(scene, "crescent")).toEqual([]);
    expect(JSON.stringify(await scene.tools())).not.toMatch(/crescent|marina/);
  });

  test("can be added without voiding an approval that was asked for before", async () => {
    const start = (members, env) =>
      startPatchbay({
        env,
        providers: [
          testProvider("locks", {
            tools: (tool) => [
              tool({
                name: "locks_open",
                description: "Opens a lock.",
                requiresApproval: true,
                run: () => "Opened.",
                ...members,
              }),
            ],
          }),
        ],
      });

    const before = await start();
    const scene = await before.newScene();
    await scene.connect("locks", { api_key: "locks-key" });
    const waiting = await (await scene.agent()).call("locks_open");
    await before.stop();

    await using after = await start({ keywords: "sluice" }, { PATCHBAY_DATA_DIR: before.dataDir });

    expect(waiting.status).toBe("awaiting_approval");
    expect(await find(after.scene(scene.id), "sluice")).toEqual(["locks_open"]);
    expect(
      await after.post(`/api/calls/${waiting.id}/approval`, { decision: "approve" }),
    ).toMatchObject({
      status: "succeeded",
    });
  });

  test.each([
    [{ keywords: ["port"] }, /keywords: it is not an object\. Put them under a word/],
    [{ keywords: { harbour: [7] } }, /keywords\.harbour: they are not words\. List them/],
    [{ keywords: { "*": "port" } }, /keywords: a key has no word\. .* provider's id/],
    [
      { getTools: () => [declare("bad_run", {}, { keywords: ["port", " "] })] },
      /tool "bad_run": keywords are not words\. List them/,
    ],
  ])("that are malformed are refused at registration (%#)", (members, error) => {
    expect(() => new ProviderRegistry().registerUnified(providerOf("bad", [], members))).toThrow(
      error,
    );
  });
});

describe("an imported service", () => {
  async function imported(fields, operation = {}) {
    const scene = await patchbay.newScene();
    const get = { operationId: "forecasts", summary: "List forecasts", ...operation };
    const spec_file = await upload(scene, describeApi({ "/forecasts": { get } }));
    await scene.connect("openapi", { name: "Sea", base_url: patchbay.url, spec_file, ...fields });

    return scene;
  }

  test.each([
    ["at its address", { base_url: `${TIDES_URL}/` }, ["openapi_sea_forecasts"]],
    ["named after it", { name: "My Tides" }, ["openapi_my_tides_forecasts"]],
    ["and not otherwise", { name: "Riptides" }, []],
  ])("gets a provider's keywords, %s", async (_, fields, expected) => {
    const scene = await imported(fields);

    expect((await scene.tools()).items).toHaveLength(1);
    expect(await find(scene, "ebb")).toEqual(expected);
  });

  test("that is an MCP server gets them too", async () => {
    using upstream = startUpstream([upstreamTool("list_forecasts"), upstreamTool("ping")]);
    const scene = await patchbay.newScene();
    await scene.connect("mcp", { name: "Tides", url: upstream.url });

    expect(await find(scene, "ebb")).toEqual(["mcp_tides_list_forecasts"]);
  });

  test("has the words of x-keywords, and keeps an operation where that is something else", async () => {
    const worded = await imported({}, { "x-keywords": ["neap", 7, {}] });
    const other = await imported({}, { "x-keywords": { neap: true } });

    expect(await find(worded, "neap")).toEqual(["openapi_sea_forecasts"]);
    expect(await find(other, "neap")).toEqual([]);
    expect(await find(other, "forecast")).toEqual(["openapi_sea_forecasts"]);
  });
});

test("everyday words find the tools of built-in providers", async () => {
  const scene = await sceneWith("github", "hetzner");

  expect(await find(scene, "who last touched this file")).toContain("github_list_commits");
  expect((await find(scene, "lgtm"))[0]).toBe("github_create_review");
  expect((await find(scene, "reboot the vps"))[0]).toBe("hetzner_reboot_server");
  expect(await find(scene, "vps")).toContain("hetzner_list_servers");
});
