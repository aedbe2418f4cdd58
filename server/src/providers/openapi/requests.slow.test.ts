/** What a service receives, for a call that has gone the whole way. */
import { expect, test } from "bun:test";
import { describeApi, upload } from "../../../test/support/descriptions";
import { usePatchbay } from "../../../test/support/patchbay";
import { startService } from "../../../test/support/service";

// On a busy machine an import takes longer than a start may by default.
const patchbay = usePatchbay({ env: { PATCHBAY_START_TIMEOUT_MS: "60000" } });

const TOOL = "openapi_tides_act";
const FORM = "application/x-www-form-urlencoded";
const text = { type: "string" };
const integer = { type: "integer" };

const object = (properties) => ({ type: "object", properties });
const list = (items) => ({ type: "array", items });
const body = (schema, type = "application/json") => ({ content: { [type]: { schema } } });
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

function describeOne(method, path, operation, schemas = {}) {
  const paths = { [path]: { [method]: { operationId: "act", ...operation } } };

  return describeApi(paths, { components: { schemas } });
}

async function connected(api, description) {
  const scene = await patchbay.newScene();
  const spec_file = await upload(scene, description);
  await scene.connect("openapi", { name: "Tides", spec_file, base_url: api.url });

  return scene;
}

async function received(description, input) {
  using api = startService();
  await (await connected(api, description)).result(TOOL, input);
  const [request] = api.requests;

  return { ...request, target: request.url.slice(api.url.length) };
}

const LONG = "9007199254740993";

const IDS = describeOne("post", "/{id}", {
  parameters: [
    { name: "id", in: "path", schema: { ...integer, format: "int64", default: 0 } },
    { name: "after", in: "query", schema: list(integer) },
    { name: "where", in: "query", ...body(object({ id: integer })) },
    { name: "since", in: "header", schema: integer },
    { name: "page", in: "query", schema: { ...integer, format: "int32" } },
  ],
  requestBody: body(object({ ids: list({ ...integer, nullable: true }), label: text, free: {} })),
});

test("an integer above 2^53 keeps its digits in every place, and text stays text", async () => {
  const request = await received(IDS, {
    id: LONG,
    after: [LONG, "7"],
    where: { id: LONG },
    since: LONG,
    body: { ids: [`-${LONG}`, "1700000000000000000", "7", null], label: LONG, free: LONG },
  });

  expect(request).toMatchObject({
    target: `/${LONG}?after=${LONG}&after=7&where=%7B%22id%22%3A${LONG}%7D`,
    headers: { since: LONG },
    text: `{"ids":[-${LONG},1700000000000000000,7,null],"label":"${LONG}","free":"${LONG}"}`,
  });
});

test("an integer above 2^53 may be a bare number in the JSON of the arguments", async () => {
  expect((await received(IDS, { id: 1, body: `{"ids":[${LONG}]}` })).text).toBe(
    `{"ids":[${LONG}]}`,
  );
});

test("a number that may have been rounded is not sent, nor is text that is no number", async () => {
  using api = startService();
  const scene = await connected(api, IDS);

  for (const [input, field, cause] of [
    [{ id: 2 ** 60 }, "id", "Give its digits as a string"],
    [{ id: 1, body: { ids: [`${LONG},"a"`] } }, "body.ids[0]", "must be a whole number"],
    [{ id: 1, page: LONG }, "page", "must be of the type integer"],
  ]) {
    expect((await scene.call(TOOL, input)).error).toMatchObject({
      code: "invalid_input",
      field,
      message: expect.stringContaining(cause),
    });
  }

  expect(api.requests).toEqual([]);
});

test.each([
  [
    "application/merge-patch+json",
    '{"name":null,"kind":null,"depth":null,"quay":{"side":null},"labels":{"a":null},"boats":[{}]}',
  ],
  ["application/json", '{"quay":{},"labels":{},"boats":[{}]}'],
])("nulls in %s are sent as %s", async (type, sent) => {
  const schema = object({
    name: text,
    kind: { enum: ["dock"] },
    depth: integer,
    quay: { oneOf: [object({ side: text })] },
    labels: { type: "object", additionalProperties: text },
    boats: list(object({ name: text })),
  });
  const patch = {
    name: null,
    kind: null,
    depth: null,
    quay: { side: null },
    labels: { a: null },
    boats: [{ name: null }],
  };

  expect(
    await received(describeOne("patch", "/", { requestBody: body(schema, type) }), { body: patch }),
  ).toMatchObject({ headers: { "content-type": type }, text: sent });
});

function describeSwagger(consumes, format) {
  const parameter = (name, place) => ({ name, in: place, ...list(text), ...format });
  const post = {
    operationId: "act",
    consumes: [consumes],
    parameters: [parameter("h", "header"), parameter("f", "formData"), { $ref: "#/parameters/q" }],
  };

  return {
    swagger: "2.0",
    parameters: { q: parameter("q", "query") },
    paths: { "/{p}": { parameters: [parameter("p", "path")], post } },
  };
}

const everywhere = (value) => ({ p: value, q: value, h: value, body: { f: value } });

test.each([
  [undefined, "a,b", "a,b"],
  ["csv", "a,b", "a,b"],
  ["ssv", "a b", "a%20b"],
  ["tsv", "a\tb", "a%09b"],
  ["pipes", "a|b", "a%7Cb"],
])("Swagger 2's collection format %p gives %j", async (collectionFormat, plain, escaped) => {
  const send = (type) =>
    received(describeSwagger(type, { collectionFormat }), everywhere(["a", "b"]));

  expect(await send(FORM)).toMatchObject({
    target: `/${escaped}?q=${escaped}`,
    headers: { h: plain },
    text: `f=${escaped}`,
  });
  expect((await send("multipart/form-data")).text).toContain(`name="f"\r\n\r\n${plain}\r\n`);
});

test("Swagger 2's lists inside a list have their own format, and multi repeats a field", async () => {
  const nested = describeSwagger(FORM, { items: { ...list(text), collectionFormat: "pipes" } });
  const multi = describeSwagger(FORM, { collectionFormat: "multi" });

  expect(await received(nested, everywhere([["a", "b"], ["c"]]))).toMatchObject({
    headers: { h: "a|b,c" },
    text: "f=a%7Cb,c",
  });
  expect((await received(multi, everywhere(["a", "b"]))).text).toBe("f=a&f=b");
});

test("names and long integers are restored at any depth of a circular schema", async () => {
  const schemas = {
    River: { allOf: [object({ "river-id": integer, "side-arms": list(ref("Arm")), free: {} })] },
    Arm: object({ "fed-by": { oneOf: [ref("River"), text] } }),
  };
  let given = { river_id: LONG, free: { river_id: 1 } };
  let sent = `{"river-id":${LONG},"free":{"river_id":1}}`;

  for (let level = 0; level < 5; level++) {
    given = { side_arms: [{ fed_by: given }] };
    sent = `{"side-arms":[{"fed-by":${sent}}]}`;
  }

  const description = describeOne("post", "/", { requestBody: body(ref("River")) }, schemas);

  expect((await received(description, { body: given })).text).toBe(sent);
});

test("QUERY is a read with a body, so it is allowed and is tried again", async () => {
  using api = startService(() =>
    api.requests.length === 1 ? new Response("", { status: 503 }) : "found",
  );
  const requestBody = { ...body(text, "text/plain"), required: true };
  const scene = await connected(api, describeOne("query", "/models", { requestBody }));
  const request = { method: "QUERY", headers: { "content-type": "text/plain" }, text: "tides" };

  expect((await scene.tools()).items).toMatchObject([{ readOnly: true, policy: "allow" }]);
  expect(await scene.result(TOOL, { body: "tides" })).toBe("found");
  expect(api.requests).toMatchObject([request, request]);
});

test("bounds that are written as text hold as numbers", async () => {
  using api = startService();
  const parameters = [
    { name: "days", in: "query", schema: { ...integer, minimum: "-1.5", maximum: "10" } },
    { name: "port", in: "query", schema: { ...text, maxLength: "3", minLength: "many" } },
  ];
  const scene = await connected(api, describeOne("get", "/", { parameters }));
  const refusal = async (input) => (await scene.call(TOOL, input)).error.message;

  expect(await refusal({ days: 11 })).toContain("<= 10");
  expect(await refusal({ days: -2 })).toContain(">= -1.5");
  expect(await refusal({ port: "Hull" })).toContain("3 characters");

  await scene.result(TOOL, { days: 10, port: "Ayr" });
  expect(api.requests).toMatchObject([{ url: `${api.url}/?days=10&port=Ayr` }]);
});
