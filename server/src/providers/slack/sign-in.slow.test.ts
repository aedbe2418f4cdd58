import { beforeEach, expect, test } from "bun:test";
import { slackMethods } from "../../../test/support/vendors/slack";
import { useVendor } from "../../../test/support/vendors/vendor";
import { grants } from "../../platform/db/schema/oauth";
import { BOT_SCOPES } from "./oauth";

const vendor = useVendor({
  providerId: "slack",
  described: [slackMethods],
  env: { PATCHBAY_SLACK_CLIENT_ID: "123.456", PATCHBAY_SLACK_CLIENT_SECRET: "the-app-secret" },
});

const failure = (error) => ({ ok: false, error });

const lasting = (kind) => ({ access_token: `${kind}-lasting-token` });
const rotating = (kind, number) => ({
  access_token: `${kind}-access-${number}`,
  refresh_token: `${kind}-refresh-${number}`,
  expires_in: 43_200,
});
const renewed = (kind, number) => ({ ok: true, ...rotating(kind, number) });

const install = (bot, user, rest) => ({
  ok: true,
  token_type: "bot",
  scope: BOT_SCOPES.join(","),
  team: { id: `T${crypto.randomUUID().slice(0, 8).toUpperCase()}`, name: "Allotment" },
  authed_user: { id: "U000000ZOE", ...user },
  ...bot,
  ...rest,
});

/** The token endpoint's next reply, by the code or refresh token that it is sent. A success spends that. */
let replies = {};
let authorizationUrl = null;

beforeEach(() => {
  replies = {};

  vendor.answer({
    "POST /api/oauth.v2.access": ({ text }) => {
      const form = new URLSearchParams(text);
      const key = form.get("code") ?? form.get("refresh_token");
      const reply = replies[key] ?? failure("invalid_refresh_token");
      if (reply.ok) delete replies[key];

      return reply;
    },
    "GET /api/auth.revoke": { ok: true, revoked: true },
    "GET /api/conversations.list": { ok: true, channels: [] },
    "GET /api/search.messages": { ok: true, messages: { matches: [] } },
  });
});

async function consent(url) {
  authorizationUrl = new URL(url);
  const { redirect_uri, state } = Object.fromEntries(authorizationUrl.searchParams);
  const back = await fetch(`${redirect_uri}?state=${state}&code=the-code`, { redirect: "manual" });

  return new URL(back.headers.get("location"));
}

async function signIn(reply, scene, request) {
  replies["the-code"] = reply;
  scene ??= await vendor.client().newScene();

  return { scene, ...(await scene.signIn("slack", consent, request)) };
}

const expire = () =>
  vendor.server.app.db.update(grants).set({ expiresAt: new Date(1000), refreshedAt: new Date(0) });

const list = (scene) => scene.call("slack_list_channels");
const search = (scene) => scene.call("slack_search_messages", { query: "sow" });

const bearersAt = (method) =>
  vendor.requests
    .filter(({ path }) => path === `/api/${method}`)
    .map(({ headers }) => headers.authorization.replace("Bearer ", ""));

test("a sign-in asks for both kinds of scope, and each token goes where it belongs", async () => {
  const { scene, asset } = await signIn(install(lasting("xoxb"), lasting("xoxp")));
  await list(scene);
  await search(scene);

  expect(authorizationUrl.href).toStartWith("https://slack.com/oauth/v2/authorize?");
  expect(Object.fromEntries(authorizationUrl.searchParams)).toMatchObject({
    scope: expect.stringMatching(/^channels:history,channels:join,/),
    user_scope: "search:read",
  });
  expect(Object.fromEntries(new URLSearchParams(vendor.requests[0].text))).toEqual({
    grant_type: "authorization_code",
    code: "the-code",
    client_id: "123.456",
    client_secret: "the-app-secret",
    redirect_uri: `${vendor.server.url}/auth/slack/callback`,
  });

  expect(asset.name).toBe("Allotment");
  expect(bearersAt("conversations.list")).toEqual(["xoxb-lasting-token"]);
  expect(bearersAt("search.messages")).toEqual(["xoxp-lasting-token"]);
});

test("the user's tokens are neither stored as text nor shown, even by another account", async () => {
  const { scene, asset } = await signIn(install(rotating("xoxb", 1), rotating("xoxp", 1)));
  const pasted = await scene.connect("slack", { bot_token: "xoxb-pasted-token" });
  vendor.answer({ "GET /api/conversations.list": failure("xoxp-access-1 and xoxp-refresh-1") });

  for (const { accountId } of [asset, pasted]) {
    const { error } = await scene.call("slack_list_channels", { accountId });
    expect(error.message).toMatch(/\[redacted\] and \[redacted\]/i);
  }

  const kept = [await vendor.server.app.db.select().from(grants), await scene.assets()];
  expect(JSON.stringify(kept)).not.toContain("xoxp-access-1");
});

test.each([
  ["an error inside a 200", failure("invalid_code"), "invalid_code"],
  [
    "a scope that is left out",
    install(lasting("xoxb"), {}, { scope: BOT_SCOPES.slice(1).join(",") }),
    "channels:history",
  ],
  [
    "an install for a whole organisation",
    install(lasting("xoxb"), {}, { team: null }),
    "one workspace",
  ],
])("%s connects nothing", async (_case, reply, words) => {
  const { scene, error } = await signIn(reply);

  expect(error.message).toContain(words);
  expect(await scene.assets()).toEqual([]);
});

test("a reconnection with no user token forgets the old one, and only search stops", async () => {
  const first = install(lasting("xoxb"), lasting("xoxp"));
  const { scene, asset } = await signIn(first);
  await search(scene);

  const again = install(lasting("xoxb"), {}, { team: first.team });
  await signIn(again, scene, { action: "reconnect", assetId: asset.id });

  expect((await search(scene)).error).toMatchObject({
    code: "not_configured",
    suggestion: expect.stringContaining("search:read"),
  });
  expect((await list(scene)).status).toBe("succeeded");
});

test("with rotation, both tokens are renewed each time by their newest refresh tokens", async () => {
  const { scene } = await signIn(install(rotating("xoxb", 1), rotating("xoxp", 1)));

  for (const number of [1, 2]) {
    replies[`xoxb-refresh-${number}`] = renewed("xoxb", number + 1);
    replies[`xoxp-refresh-${number}`] = renewed("xoxp", number + 1);

    await expire();
    await Promise.all([list(scene), search(scene)]);
  }

  expect(bearersAt("conversations.list")).toEqual(["xoxb-access-2", "xoxb-access-3"]);
  expect(bearersAt("search.messages")).toEqual(["xoxp-access-2", "xoxp-access-3"]);
});

test("token_expired inside a 200 renews the token, and the request is sent again", async () => {
  const { scene } = await signIn(install(rotating("xoxb", 1)));
  const answers = [failure("token_expired"), { ok: true, channels: [] }];
  vendor.answer({ "GET /api/conversations.list": () => answers.shift() });
  replies["xoxb-refresh-1"] = renewed("xoxb", 2);

  expect((await list(scene)).status).toBe("succeeded");
  expect(bearersAt("conversations.list")).toEqual(["xoxb-access-1", "xoxb-access-2"]);
});

test("the user's new token is kept when the bot's refresh fails, and the other way round", async () => {
  const { scene } = await signIn(install(rotating("xoxb", 1), rotating("xoxp", 1)));

  const searchAfter = async (next) => {
    replies = next;
    await expire();

    return (await search(scene)).status;
  };

  expect([
    await searchAfter({
      "xoxb-refresh-1": failure("internal_error"),
      "xoxp-refresh-1": renewed("xoxp", 2),
      "xoxp-refresh-2": failure("internal_error"),
    }),
    await searchAfter({
      "xoxb-refresh-1": renewed("xoxb", 2),
      "xoxp-refresh-2": failure("internal_error"),
    }),
    await searchAfter({
      "xoxb-refresh-2": renewed("xoxb", 3),
      "xoxp-refresh-2": renewed("xoxp", 3),
    }),
  ]).toEqual(["failed", "succeeded", "succeeded"]);
  expect(bearersAt("search.messages")).toEqual(["xoxp-access-2", "xoxp-access-3"]);
});

test("the end of the user's grant stops search, and the end of the bot's stops the account", async () => {
  const { scene } = await signIn(install(rotating("xoxb", 1), rotating("xoxp", 1)));
  replies["xoxb-refresh-1"] = renewed("xoxb", 2);

  await expire();
  expect((await search(scene)).error.code).toBe("not_configured");
  expect((await list(scene)).status).toBe("succeeded");

  await expire();
  expect((await list(scene)).error.code).toBe("needs_reconnect");
});

test("removing the account revokes every token", async () => {
  const { scene, asset } = await signIn(install(rotating("xoxb", 1), rotating("xoxp", 1)));

  await scene.crud("slack", { action: "delete", assetId: asset.id });

  expect(bearersAt("auth.revoke").sort()).toEqual([
    "xoxb-access-1",
    "xoxb-refresh-1",
    "xoxp-access-1",
    "xoxp-refresh-1",
  ]);
});
