import { expect, test } from "bun:test";
import { describeApi, upload } from "../../../test/support/descriptions";
import { startPatchbay, usePatchbay } from "../../../test/support/patchbay";
import { startService } from "../../../test/support/service";
import { until } from "../../../test/support/wait";

// On a busy machine an import takes longer than a start may by default.
const patchbay = usePatchbay({ env: { PATCHBAY_START_TIMEOUT_MS: "60000" } });

const KEY = "tides-secret-key";
const text = { type: "string" };

const TIDES = describeApi(
  {
    "/harbours/{harbour-id}": {
      parameters: [{ name: "harbour-id", in: "path", required: true, schema: text }],
      get: {
        operationId: "harbours/get",
        tags: ["Harbours"],
        parameters: [
          { name: "$top", in: "query", schema: { type: "integer" } },
          { name: "X-Key", in: "header", required: true, schema: text },
        ],
      },
      put: {
        operationId: "rename",
        requestBody: {
          content: { "application/json": { schema: { $ref: "#/components/schemas/Harbour" } } },
        },
      },
    },
    "/gauges": { get: { operationId: "gauges", tags: ["Gauges"] } },
  },
  {
    security: [{ key: [] }],
    components: {
      securitySchemes: { key: { type: "apiKey", in: "header", name: "X-Key" } },
      schemas: {
        Harbour: {
          type: "object",
          required: ["id", "new-name"],
          properties: { id: { ...text, readOnly: true }, "new-name": text },
        },
      },
    },
  },
);

async function connected(description, fields, server = patchbay) {
  const scene = await server.newScene();
  const source = fields.spec_url ? {} : { spec_file: await upload(scene, description) };
  const account = await scene.connect("openapi", { name: "Tides", ...source, ...fields });

  return Object.assign(scene, { account });
}

const namesIn = async (scene) => (await scene.tools()).items.map(({ name }) => name);
const failureIn = async (scene) => (await scene.tools()).failures[0]?.error.message;

test("operations become tools, and the credential goes to the base URL alone", async () => {
  using api = startService(() => ({ ok: true }));
  using host = startService(() => ({ ...TIDES, servers: [{ url: host.url }] }));
  const scene = await connected(null, {
    spec_url: host.url,
    base_url: `${api.url}/v1`,
    api_key: KEY,
  });

  expect((await scene.tools()).items).toMatchObject([
    { name: "openapi_tides_harbours_get", readOnly: true, policy: "allow" },
    { name: "openapi_tides_rename", readOnly: false, policy: "ask" },
    { name: "openapi_tides_gauges" },
  ]);

  await scene.result("openapi_tides_harbours_get", { harbour_id: "../St Ives", top: 2 });
  await scene.result("openapi_tides_rename", { harbour_id: "7", body: { new_name: "Zoë" } });

  expect(api.requests).toMatchObject([
    { path: "/v1/harbours/..%2FSt%20Ives", query: { $top: "2" }, headers: { "x-key": KEY } },
    { method: "PUT", text: '{"new-name":"Zoë"}', headers: { "content-type": "application/json" } },
  ]);
  expect(host.requests).toHaveLength(1);
  expect(JSON.stringify(host.requests)).not.toContain(KEY);
});

test.each([
  [{ send_as: "bearer" }, { headers: { authorization: "Bearer zoe:secret" } }],
  [{ send_as: "basic" }, { headers: { authorization: `Basic ${btoa("zoe:secret")}` } }],
  [{ send_as: "query", key_name: "key" }, { query: { key: "zoe:secret" } }],
])("the account's choice %j overrides the description's", async (choice, request) => {
  using api = startService();
  const scene = await connected(TIDES, { base_url: api.url, api_key: "zoe:secret", ...choice });
  await scene.result("openapi_tides_gauges");

  expect(api.requests).toMatchObject([request]);
});

test("the description's own address is used only when there is no credential", async () => {
  using api = startService();
  const description = { ...TIDES, servers: [{ url: `${api.url}/v2` }] };
  await (await connected(description, {})).result("openapi_tides_gauges");

  expect(await failureIn(await connected(description, { api_key: KEY }))).toContain("Base URL");
  expect(api.requests).toMatchObject([{ path: "/v2/gauges" }]);
});

test("a remote reference is not fetched, and its operation alone is left out", async () => {
  using other = startService();
  const parameters = [{ $ref: `${other.url}/p.json` }];
  const paths = { "/a": { get: { operationId: "far", parameters } }, "/b": { get: {} } };
  const scene = await connected(describeApi(paths), { base_url: other.url });

  expect(await scene.tools()).toMatchObject({
    items: [{ name: "openapi_tides_get_b" }],
    failures: [{ tool: "far", error: { message: expect.stringContaining("not fetched") } }],
  });
  expect(other.requests).toEqual([]);
});

test("operations are chosen by tag or name, a misspelt choice is told, and all can be browsed", async () => {
  using api = startService();
  const scene = await connected(TIDES, {
    base_url: api.url,
    tags: "gauges, Bouys",
    operations: "rename",
  });

  expect(await namesIn(scene)).toEqual(["openapi_tides_rename", "openapi_tides_gauges"]);
  expect(await failureIn(scene)).toContain('no tag "Bouys"');
  expect(
    (await scene.browse("openapi", { type: "operation", search: "GET /h" })).items,
  ).toMatchObject([{ id: "harbours/get", metadata: { tags: "Harbours" } }]);
});

test("two accounts with the same operation name are not confused", async () => {
  using north = startService(() => "north");
  using south = startService(() => "south");
  const scene = await connected(TIDES, { base_url: north.url });

  const spec_file = await upload(
    scene,
    describeApi({ "/all": { delete: { operationId: "gauges" } } }),
  );
  await scene.connect("openapi", { name: "South", spec_file, base_url: south.url });
  await scene.connect("openapi", { name: "tides", spec_file, base_url: south.url });

  expect(await scene.result("openapi_tides_gauges")).toBe("north");
  expect(await scene.result("openapi_south_gauges")).toBe("south");
  expect(await failureIn(scene)).toContain("Another account has a tool of this name");
});

test("an upload is for its own organisation, and stays while an account holds it", async () => {
  using api = startService();
  const scene = await connected(TIDES, { base_url: api.url });
  const stranger = await patchbay.newScene();
  const unused = await upload(scene, "unused");

  const create = (where) =>
    where.crud("openapi", { action: "create", fields: { name: "Other", spec_file: unused } });
  expect((await create(stranger)).body.error.field).toBe("spec_file");

  await patchbay.query("update stored_files set created_at = now() - interval '1 day'");
  await upload(scene, "later");

  expect((await create(scene)).body.error.field).toBe("spec_file");
  expect(await namesIn(scene)).toHaveLength(3);
});

test("an import continues past the start limit, and is kept over a restart until the account is saved", async () => {
  const released = Promise.withResolvers();
  using host = startService(() => released.promise);

  const first = await startPatchbay({ env: { PATCHBAY_START_TIMEOUT_MS: "50" } });
  const fields = { spec_url: host.url, base_url: host.url };
  const { id, account } = await connected(null, fields, first);

  expect(await failureIn(first.scene(id))).toContain("PATCHBAY_START_TIMEOUT_MS");
  released.resolve(TIDES);
  await until(
    async () => (await first.query("select 1 from account_imports")).length,
    "the import",
  );
  await first.stop();

  host.handle = () => describeApi({ "/new": { get: {} } });
  await using second = await startPatchbay({
    env: { PATCHBAY_DATA_DIR: first.dataDir, PATCHBAY_MAX_FILE_BYTES: "500" },
  });
  const scene = second.scene(id);
  const save = () => scene.crud("openapi", { action: "edit", assetId: account.id, fields });

  expect(await namesIn(scene)).toHaveLength(3);
  expect(host.requests).toHaveLength(1);

  await save();
  expect(await namesIn(scene)).toEqual(["openapi_tides_get_new"]);

  host.handle = () => TIDES;
  await save();
  expect(await failureIn(scene)).toContain("500 bytes (PATCHBAY_MAX_FILE_BYTES)");
});

test("every address meets the outbound guard, the description's own too", async () => {
  using api = startService();
  await using server = await startPatchbay({ env: { PATCHBAY_ALLOW_HOSTS: "" } });
  const scene = await connected({ ...TIDES, servers: [{ url: api.url }] }, {}, server);

  for (const field of ["spec_url", "base_url"]) {
    const fields = { name: "Near", [field]: api.url };
    const { body } = await scene.crud("openapi", { action: "create", fields });

    expect(body.error).toMatchObject({ code: "address_refused", field });
  }

  expect((await scene.call("openapi_tides_gauges")).error.code).toBe("address_refused");
  expect(api.requests).toEqual([]);
});

test("an object's keys cannot forge a method or the credential, and a broken file is not sent", async () => {
  using api = startService(() => "ok");
  const filter = { name: "filter", in: "query", schema: { type: "object" } };
  const file = {
    content: { "application/octet-stream": { schema: { type: "string", format: "binary" } } },
  };

  const scene = await connected(
    describeApi({
      "/all": {
        get: { operationId: "find", parameters: [filter] },
        put: { operationId: "store", requestBody: file },
      },
    }),
    { base_url: api.url, api_key: "real-key", send_as: "query", key_name: "key" },
  );

  for (const [name, input] of [
    ["find", { filter: { _method: "DELETE" } }],
    ["find", { filter: { key: "mine" } }],
    ["store", { body: "data:x/y;base64,!!!!" }],
  ])
    expect((await scene.call(`openapi_tides_${name}`, input)).error.code).toBe("invalid_input");

  expect((await scene.call("openapi_tides_find", { filter: { kind: "spring" } })).status).toBe(
    "succeeded",
  );
  expect(api.requests).toHaveLength(1);
});

test.each([
  ["is broken", Buffer.from('{"openapi": "3.1.0", "paths": {'), "The description"],
  ["has no operations", describeApi({}), "no operations"],
])("an account whose description %s is red, with the cause", async (_, description, cause) => {
  const { account } = await connected(description, { base_url: "http://127.0.0.1" });

  expect((await patchbay.get(`/api/assets/${account.id}`)).health).toEqual({
    status: "red",
    reason: expect.stringContaining(cause),
  });
});
