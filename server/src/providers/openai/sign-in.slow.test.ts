import { beforeEach, expect, test } from "bun:test";
import { responses } from "../../../test/support/models/responses";
import { useVendor } from "../../../test/support/vendors/vendor";
import { until } from "../../../test/support/wait";
import { authorizations, grants } from "../../platform/db/schema/oauth";
import { connectMethodsOf, hasOAuth } from "../oauth-definition";
import { ProviderRegistry } from "../registry";

const CLIENT_ID = "app_test";
const NEXT_YEAR = new Date().getUTCFullYear() + 1;
const AUTH = "https://auth.openai.com";
const USERCODE = "POST /api/accounts/deviceauth/usercode";
const POLL = "POST /api/accounts/deviceauth/token";
const TOKEN = "POST /oauth/token";
const CHAT = "POST /backend-api/codex/responses";

// No description covers this flow. A request to api.openai.com has no answer, and fails its test.
const vendor = useVendor({
  providerId: "openai",
  described: [],
  undescribed: /^https:\/\/(auth\.openai|chatgpt)\.com\//,
  env: { PATCHBAY_OPENAI_CLIENT_ID: CLIENT_ID, PATCHBAY_LOG_LEVEL: "silent" },
});

const jwt = (claims) => `e30.${Buffer.from(JSON.stringify(claims)).toString("base64url")}.c2ln`;
const accessToken = (name) => jwt({ name, exp: Date.UTC(NEXT_YEAR, 6) / 1000 });
const idToken = (workspace, sub = "user-1") =>
  jwt({
    sub,
    email: "ada@example.test",
    "https://api.openai.com/auth": { chatgpt_account_id: workspace },
  });

const failure = (status, json = {}) => Response.json(json, { status });
const sent = (line) => vendor.requests.filter(({ method, path }) => `${method} ${path}` === line);

function reply(body) {
  const events = [...responses.events({ text: "Hello.", calls: [] }, () => "", body)];

  return new Response(events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join(""), {
    headers: { "content-type": "text/event-stream" },
  });
}

let client = null;
let scene = null;

beforeEach(async () => {
  client = vendor.client();
  scene = await client.newScene();

  vendor.answer({
    [USERCODE]: { device_auth_id: "device-1", user_code: "ABCD-1234", interval: "7" },
    [POLL]: { authorization_code: "code-1", code_challenge: "c", code_verifier: "verifier-1" },
    [TOKEN]: {
      id_token: idToken("workspace-1"),
      access_token: accessToken("first"),
      refresh_token: "refresh-1",
    },
    [CHAT]: ({ json }) => reply(json),
  });
});

const begin = (request) => scene.authorize("openai", { method: "device_code", ...request });

async function poll({ id }) {
  await vendor.server.app.db.update(authorizations).set({ nextPollAt: new Date(0) });

  return client.post(`/api/authorizations/${id}/poll`);
}

const signIn = async (request) => (await poll(await begin(request))).asset;

async function checkWhenExpired({ id }) {
  await vendor.server.app.db
    .update(grants)
    .set({ expiresAt: new Date(0), refreshedAt: new Date(0) });

  return client.get(`/api/assets/${id}?refresh=true`);
}

async function chat({ accountId }) {
  const { id } = await client.post(`${scene.path}/chats`, { model: "openai/gpt-5", accountId });

  return (await client.say(id, "Hi")).messages.at(-1).parts;
}

test("the sign-in is offered only when the operator has set a client id", async () => {
  const { items } = await client.get("/api/providers");
  const apps = await client.get(`${scene.path}/oauth-apps`);

  expect(items.find(({ id }) => id === "openai").connectMethods).toEqual(["form", "device_code"]);
  expect(apps.items.find(({ provider }) => provider === "openai").clientId).toBe(CLIENT_ID);

  const without = new ProviderRegistry().get("openai");

  expect(connectMethodsOf(without, () => undefined)).toEqual(["form"]);
  expect(hasOAuth(without)).toBe(false);
});

test("an opt-in sign-in cannot be a provider's only way to connect", () => {
  const openai = vendor.server.app.registry.get("openai");
  const account = { ...openai.assetTypes[0], crud: { create: { method: "device_code" } } };

  expect(() =>
    new ProviderRegistry().registerUnified({ ...openai, id: "other", assetTypes: [account] }),
  ).toThrow("no way to connect");
});

test("it waits through 403 and 404, then exchanges the code with the server's verifier", async () => {
  const answers = [
    failure(403),
    failure(404),
    { authorization_code: "code-2", code_verifier: "verifier-2" },
  ];
  vendor.answer({ [POLL]: () => answers.shift() });

  const attempt = await begin();

  expect(attempt).toMatchObject({
    userCode: "ABCD-1234",
    verificationUrl: `${AUTH}/codex/device`,
    intervalSeconds: 7,
  });
  expect(sent(USERCODE)[0].json).toEqual({ client_id: CLIENT_ID });

  expect((await poll(attempt)).status).toBe("pending");
  expect((await poll(attempt)).status).toBe("pending");
  expect(await poll(attempt)).toMatchObject({
    status: "connected",
    asset: { name: "ada@example.test" },
  });

  expect(sent(POLL)[0].json).toEqual({ device_auth_id: "device-1", user_code: "ABCD-1234" });
  expect(sent(TOKEN)[0].headers["content-type"]).toContain("x-www-form-urlencoded");
  expect(Object.fromEntries(new URLSearchParams(sent(TOKEN)[0].text))).toEqual({
    grant_type: "authorization_code",
    client_id: CLIENT_ID,
    code: "code-2",
    code_verifier: "verifier-2",
    redirect_uri: `${AUTH}/deviceauth/callback`,
  });

  const { expiresAt } = (await vendor.server.app.db.select().from(grants)).at(-1);
  expect(expiresAt.getUTCFullYear()).toBe(NEXT_YEAR);
});

test("the code may be spelt usercode, and come with no interval", async () => {
  vendor.answer({ [USERCODE]: { device_auth_id: "device-1", usercode: "WXYZ" } });

  expect(await begin()).toMatchObject({ userCode: "WXYZ", intervalSeconds: 5 });
});

test("a 404 at the start says that device sign-in is not enabled", async () => {
  vendor.answer({ [USERCODE]: failure(404) });

  await expect(begin()).rejects.toThrow("device sign-in is not enabled");
});

test.each([400, 401, 500])("a poll that gets %d ends the attempt", async (status) => {
  vendor.answer({ [POLL]: failure(status, { error: { message: "Declined." } }) });

  const ended = await poll(await begin());

  expect(ended.status).toBe("failed");
  expect(ended.error.message).toContain("Declined.");
});

test("a refused exchange ends the attempt, and shows neither code nor verifier", async () => {
  vendor.answer({
    [TOKEN]: failure(400, { error: "invalid_grant", error_description: "code-1 verifier-1" }),
  });

  const ended = await poll(await begin());

  expect(ended.status).toBe("failed");
  expect(ended.error.message).toContain("[redacted] [redacted]");
});

test("tokens that name no ChatGPT account connect nothing", async () => {
  vendor.answer({ [TOKEN]: { id_token: idToken(null), access_token: accessToken("first") } });

  expect((await poll(await begin())).error.message).toContain("which ChatGPT account");
  expect(await scene.assets()).toEqual([]);
});

test("each workspace of one user is an account", async () => {
  await signIn();
  vendor.answer({ [TOKEN]: { id_token: idToken("workspace-2"), access_token: accessToken("b") } });
  await signIn();

  expect(await scene.assets()).toHaveLength(2);
});

test("a chat goes to the Codex backend with the account's id", async () => {
  expect(await chat(await signIn())).toMatchObject([{ text: "Hello." }]);

  const [{ url, headers, json }] = sent(CHAT);

  expect(url).toBe("https://chatgpt.com/backend-api/codex/responses");
  expect(headers.authorization).toBe(`Bearer ${accessToken("first")}`);
  expect(headers["chatgpt-account-id"]).toBe("workspace-1");
  expect(json).toMatchObject({ store: false, stream: true, instructions: expect.any(String) });
  expect(json.input.map(({ role }) => role)).toEqual(["user"]);
});

test("health and browsing send the token nowhere", async () => {
  const { id } = await signIn();
  vendor.requests.length = 0;

  expect((await client.get(`/api/assets/${id}?refresh=true`)).health).toMatchObject({
    status: "green",
    reason: "Signed in with ChatGPT",
  });
  expect(await scene.browse("openai", { type: "model" })).toMatchObject({
    items: [],
    message: expect.stringContaining("lists no models"),
  });
  expect(vendor.requests).toEqual([]);
});

test("a refresh is JSON, and replaces just the tokens that come", async () => {
  const account = await signIn();
  const answers = [
    { access_token: accessToken("second"), refresh_token: "refresh-2" },
    { access_token: accessToken("third") },
    { refresh_token: "refresh-3", access_token: null },
    {},
  ];
  vendor.answer({ [TOKEN]: () => answers.shift() });
  vendor.requests.length = 0;

  while (answers.length > 0) expect((await checkWhenExpired(account)).health.status).toBe("green");
  await chat(account);

  expect(sent(TOKEN).map(({ json }) => json)).toEqual(
    ["refresh-1", "refresh-2", "refresh-2", "refresh-3"].map((refresh_token) => ({
      grant_type: "refresh_token",
      client_id: CLIENT_ID,
      refresh_token,
    })),
  );
  expect(sent(CHAT)[0].headers.authorization).toBe(`Bearer ${accessToken("third")}`);
});

test("a chat whose token is refused renews it and goes on", async () => {
  const account = await signIn();

  vendor.answer({
    [TOKEN]: { access_token: accessToken("second") },
    [CHAT]: ({ headers, json }) =>
      headers.authorization.endsWith(accessToken("second")) ? reply(json) : failure(401),
  });

  expect(await chat(account)).toMatchObject([{ text: "Hello." }]);
});

test("a refresh that hangs gets no second one beside it", async () => {
  const account = await signIn();
  const { limits } = vendor.server.app.config;
  const usual = limits.oauthTimeoutMs;

  vendor.answer({ [TOKEN]: () => new Promise(() => {}) });
  vendor.requests.length = 0;
  limits.oauthTimeoutMs = 600;

  await checkWhenExpired(account).finally(() => {
    limits.oauthTimeoutMs = usual;
  });

  expect(sent(TOKEN)).toHaveLength(1);
});

test.each([
  [401, {}, true],
  [400, { error: "invalid_grant" }, true],
  [400, { error: { code: "refresh_token_expired" } }, true],
  [403, { error: { code: "refresh_token_reused" } }, true],
  [400, { code: "refresh_token_invalidated" }, true],
  [400, { error: "invalid_request" }, false],
  [403, { error: "invalid_grant" }, false],
])("a refresh that gets %d %j ends the grant: %p", async (status, json, isFinal) => {
  const account = await signIn();
  vendor.answer({ [TOKEN]: failure(status, json) });

  const checked = await checkWhenExpired(account);

  expect(checked.freshness.error.code).toBe(isFinal ? "needs_reconnect" : "service_refused");
  expect(Boolean(checked.needsReconnect)).toBe(isFinal);
});

test("removing the account revokes its refresh token", async () => {
  vendor.answer({
    [TOKEN]: {
      id_token: idToken("workspace-9", "user-9"),
      access_token: accessToken("first"),
      refresh_token: "refresh-9",
    },
    "POST /oauth/revoke": new Response(null),
  });

  await scene.crud("openai", { action: "delete", assetId: (await signIn()).id });

  expect((await until(() => sent("POST /oauth/revoke")[0])).json).toEqual({
    client_id: CLIENT_ID,
    token: "refresh-9",
    token_type_hint: "refresh_token",
  });
});
