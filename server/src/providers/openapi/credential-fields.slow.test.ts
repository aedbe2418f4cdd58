import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describeApi, upload } from "../../../test/support/descriptions";
import { TEST_DATA, testWithData } from "../../../test/support/needs";
import { usePatchbay } from "../../../test/support/patchbay";
import { startService } from "../../../test/support/service";

// On a busy machine an import takes longer than a start may by default.
const patchbay = usePatchbay({ env: { PATCHBAY_START_TIMEOUT_MS: "60000" } });

const KEY = "tides-secret-key";
const TOOL = "openapi_tides_act";
const AUTH = "Authentication token. Requires scope: `pages:read`";

const securitySchemes = {
  bearer: { type: "http", scheme: "bearer" },
  key: { type: "apiKey", in: "query", name: "key" },
  token: { type: "apiKey", in: "query", name: "token" },
};

const parameter = (name, description, rest) => ({
  name,
  description,
  in: "query",
  required: true,
  schema: { type: "string" },
  ...rest,
});

const form = (name, description) => ({
  required: true,
  content: {
    "application/x-www-form-urlencoded": {
      schema: {
        type: "object",
        required: [name],
        properties: { [name]: { type: "string", description }, note: { type: "string" } },
      },
    },
  },
});

const describeOne = (operation) =>
  describeApi(
    { "/act": { post: { operationId: "act", ...operation } } },
    { security: [{ bearer: [] }], components: { securitySchemes } },
  );

async function connected(api, description, fields) {
  const scene = await patchbay.newScene();
  const spec_file = await upload(scene, description);
  await scene.connect("openapi", {
    name: "Tides",
    spec_file,
    base_url: api.url,
    api_key: KEY,
    ...fields,
  });

  return scene;
}

const TOKEN = { parameters: [parameter("token", AUTH)] };

test.each([
  ["a query parameter", TOKEN, {}, { query: { token: KEY } }],
  [
    "a header",
    { parameters: [parameter("token", AUTH, { in: "header" })] },
    {},
    { headers: { token: KEY } },
  ],
  ["a form field", { requestBody: form("token", AUTH) }, {}, { text: `token=${KEY}` }],
  [
    "a form field named by a scheme",
    { requestBody: form("key"), security: [{ key: [] }] },
    {},
    { text: `key=${KEY}` },
  ],
  [
    "a form field named by the account",
    { requestBody: form("pass") },
    { send_as: "query", key_name: "pass" },
    { query: { pass: KEY } },
  ],
])(
  "%s that is the credential is not offered, and the service gets it",
  async (_, operation, fields, sent) => {
    using api = startService();
    const scene = await connected(api, describeOne(operation), fields);

    expect(JSON.stringify((await scene.tools()).items[0].inputSchema)).not.toMatch(
      /"(token|key|pass)"/,
    );

    await scene.result(TOOL, {});
    expect(api.requests).toMatchObject([sent]);
  },
);

test.each([
  [
    "the parameter is optional",
    { parameters: [parameter("token", AUTH, { required: false })] },
    {},
  ],
  ["the account says where it goes", TOKEN, { send_as: "bearer" }],
])("the credential stays out of the URL when %s", async (_, operation, fields) => {
  using api = startService();
  await (await connected(api, describeOne(operation), fields)).result(TOOL, {});

  expect(api.requests).toMatchObject([
    { url: `${api.url}/act`, headers: { authorization: `Bearer ${KEY}` } },
  ]);
});

test.each([
  ["is for paging", { parameters: [parameter("token", "The token of the next page")] }, {}],
  ["is not described", { parameters: [parameter("token")] }, {}],
  ["is acted on", { parameters: [parameter("token", "The auth token to revoke")] }, {}],
  ["is of an open operation", { ...TOKEN, security: [] }, {}],
  ["is a second secret", { ...TOKEN, security: [{ key: [], token: [] }] }, {}],
  [
    "stands beside a key",
    { parameters: [parameter("token", AUTH), parameter("api_key", "Your API key")] },
    {},
  ],
  ["the account cannot supply", TOKEN, { api_key: undefined }],
])("a token that %s is still offered", async (_, operation, fields) => {
  using api = startService();
  const scene = await connected(api, describeOne(operation), fields);

  expect((await scene.tools()).items[0].inputSchema.required).toContain("token");
});

testWithData("no tool of Slack's description asks for the token", async () => {
  using api = startService();
  const scene = await connected(
    api,
    readFileSync(join(TEST_DATA, "specs/slack/slack_web_openapi_v2.json.gz")),
  );
  await scene.browse("openapi", { type: "operation" });

  const { items } = await scene.tools();
  const asking = items.filter(({ inputSchema }) => JSON.stringify(inputSchema).includes('"token"'));

  expect([items.length, asking.map(({ name }) => name)]).toEqual([174, []]);
});
