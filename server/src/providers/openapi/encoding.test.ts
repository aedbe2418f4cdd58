import { expect, test } from "bun:test";
import { gzipSync } from "node:zlib";
import { stringify } from "yaml";
import { describeApi } from "../../../test/support/descriptions";
import { importApi } from "./import-api";
import { writeRequest } from "./write-request";

function load(source, maxBytes = 1_000_000) {
  const isSaved = typeof source === "string" || source instanceof Uint8Array;
  const bytes = Buffer.from(isSaved ? source : JSON.stringify(source));

  return importApi({ bytes, maxBytes, prefix: "openapi_t" });
}

function write(path, operation, input) {
  return writeRequest(load(describeApi({ [path]: { post: operation } })).operations[0].plan, input);
}

const LIST = ["a b", "c,d"];
const PAIR = { x: 1, y: "&" };

test.each([
  ["path", "simple", false, LIST, "/a%20b,c%2Cd"],
  ["path", "simple", true, PAIR, "/x=1,y=%26"],
  ["path", "label", false, LIST, "/.a%20b,c%2Cd"],
  ["path", "label", true, PAIR, "/.x=1.y=%26"],
  ["path", "matrix", false, PAIR, "/;v=x,1,y,%26"],
  ["path", "matrix", true, LIST, "/;v=a%20b;v=c%2Cd"],
  ["path", undefined, undefined, "../a?b#c", "/..%2Fa%3Fb%23c"],
  ["query", undefined, undefined, LIST, "/?v=a%20b&v=c%2Cd"],
  ["query", undefined, undefined, PAIR, "/?x=1&y=%26"],
  ["query", undefined, undefined, false, "/?v=false"],
  ["query", "form", false, LIST, "/?v=a%20b,c%2Cd"],
  ["query", "spaceDelimited", undefined, [1, 2], "/?v=1%202"],
  ["query", "pipeDelimited", undefined, [1, 2], "/?v=1%7C2"],
  ["query", "deepObject", true, PAIR, "/?v%5Bx%5D=1&v%5By%5D=%26"],
])("in the %s, style %p with explode %p writes %j as %s", (place, style, explode, v, target) => {
  const parameters = [{ name: "v", in: place, style, explode }];

  expect(write(place === "path" ? "/{v}" : "/", { parameters }, { v }).target).toBe(target);
});

test.each(["", ".", ".."])("the path value %p is refused", (id) => {
  expect(() => write("/a/{id}/b", {}, { id })).toThrow('"id" must not be empty');
});

test("headers and cookies are written, a line break is refused, and Host is not offered", () => {
  const parameters = [
    { name: "ids", in: "header" },
    { name: "Host", in: "header" },
    { name: "ids", in: "cookie" },
  ];

  expect(
    write("/", { parameters }, { ids: [1, 2], Host: "x", ids_cookie: "a;b" }).options.headers,
  ).toEqual({ ids: "1,2", cookie: "ids=a%3Bb" });
  expect(() => write("/", { parameters }, { ids: "a\r\nb: c" })).toThrow("one line");
});

test("a reference to a list of parameters gives them all", () => {
  const paths = { "/": { get: { parameters: [{ $ref: "#/components/parameters/Both" }] } } };
  const Both = ["a", "b"].map((name) => ({ name, in: "query" }));
  const [{ plan }] = load(describeApi(paths, { components: { parameters: { Both } } })).operations;

  expect(writeRequest(plan, { a: 1, b: 2 }).target).toBe("/?a=1&b=2");
});

test("a multipart body has files, repeated fields and JSON", async () => {
  const schema = { properties: { photo: { type: "string", format: "binary" } } };
  const { body } = write(
    "/",
    { requestBody: { content: { "multipart/form-data": { schema } } } },
    { body: { photo: "data:image/png;base64,AP8=", tags: LIST, meta: PAIR } },
  ).options;

  expect(body.get("photo")).toMatchObject({ name: "photo.png", type: "image/png" });
  expect([...(await body.get("photo").bytes())]).toEqual([0, 255]);
  expect(body.getAll("tags")).toEqual(LIST);
  expect(JSON.parse(body.get("meta"))).toEqual(PAIR);
});

test("Swagger 2 has its forms, collection formats and security read", () => {
  const list = { type: "array", items: { type: "string" } };
  const post = {
    consumes: ["application/x-www-form-urlencoded"],
    parameters: [
      { name: "csv", in: "query", ...list },
      { name: "multi", in: "query", collectionFormat: "multi", ...list },
      { name: "note", in: "formData", type: "string" },
    ],
  };
  const { operations, serverUrl } = load({
    swagger: "2.0",
    host: "tides.example",
    basePath: "/v1",
    securityDefinitions: { login: { type: "basic" } },
    paths: { "/notes": { post } },
  });
  const [{ plan }] = operations;

  expect(serverUrl).toBe("https://tides.example/v1");
  expect(plan.credential).toEqual({ in: "basic" });
  expect(writeRequest(plan, { csv: [1, 2], multi: [3, 4], body: { note: "é&" } })).toEqual({
    target: "/notes?csv=1,2&multi=3&multi=4",
    options: { headers: { "content-type": post.consumes[0] }, body: "note=%C3%A9%26" },
  });
});

const CLEAN = describeApi({ "/a": { get: { summary: "Marée" } } });

test.each([
  ["YAML in UTF-16 with CRLF", Buffer.from(stringify(CLEAN).replaceAll("\n", "\r\n"), "utf16le")],
  ["JSON with a mark and a comment", `\uFEFF// Tides\n${JSON.stringify(CLEAN)}`],
  ["gzip", gzipSync(JSON.stringify(CLEAN))],
])("%s loads as a clean description does", (_name, saved) => {
  expect(load(saved)).toEqual(load(CLEAN));
  expect(load(saved).operations[0].declaration.title).toBe("Marée");
});

test.each([
  ["a web page", "<!doctype html>"],
  ["code fence", "```yaml\nopenapi: 3.0.0\n```"],
  ["no-break spaces", "openapi:\u00a03.0.0\npaths: {}"],
  ["not OpenAPI", "{}"],
  ['version "4.0.0"', "openapi: 4.0.0"],
  ["line 2", "openapi: 3.0.0\npaths: a: b"],
  ["PATCHBAY_MAX_FILE_BYTES", gzipSync(" ".repeat(2_000_000))],
])("a refusal says: %s", (cause, saved) => {
  expect(() => load(saved)).toThrow(cause);
});
