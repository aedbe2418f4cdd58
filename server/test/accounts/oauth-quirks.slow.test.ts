import { afterAll, beforeEach, describe, expect, spyOn, test } from "bun:test";
import { defineApiKeyAccount, defineOAuthAccount } from "patchbay";
import { ownCallback } from "../../src/routes/own-callback";
import { usePatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";
import { EXPIRE_GRANTS } from "../support/sample-providers/hub";
import { startService } from "../support/service";
import { never } from "../support/wait";

/** The token endpoint gives the scripted replies in turn. The API accepts what `accepts` says. */
let [replies, accepts] = [];

const service = startService(({ path, headers }) => {
  if (path === "/api/me")
    return accepts(headers.authorization) ? { ok: true } : Response.json({}, { status: 401 });
  if (path === "/api/soft") return accepts(headers.authorization) ? { ok: true } : { ok: false };

  const reply = replies.shift();

  return typeof reply === "function" ? reply() : reply;
});
afterAll(service.stop);

beforeEach(() => {
  service.requests.length = 0;
  accepts = () => true;
});

const endpoints = { authorizeUrl: `${service.url}/authorize`, tokenUrl: `${service.url}/token` };

const provider = (id, oauth, members) => ({
  ...testProvider(id),
  auth: { type: "oauth", scopes: ["read", "write"] },
  assetTypes: [defineOAuthAccount({ provider: id })],
  api: {
    baseUrl: `${service.url}/api`,
    readError: ({ json }) => (json?.ok === false ? { code: "credential_rejected" } : undefined),
  },
  tools: (tool) =>
    ["me", "soft"].map((path) =>
      tool({ name: `${id}_${path}`, description: "Asks.", run: (_, { http }) => http.post(path) }),
    ),
  oauth: { ...endpoints, ...oauth },
  ...members,
});

const providers = [
  provider("plain", { deviceUrl: `${service.url}/device`, revokeUrl: `${service.url}/revoke` }),

  provider("odd", {
    scopeSeparator: ",",
    authorizeParams: { access_type: "offline" },
    pkce: false,
    readTokens: (reply) => ({ ...reply, access_token: reply.bot_token }),
    identify: ({ reply }) => ({
      id: reply.team,
      name: "The team",
      fields: { copied: reply.bot_token },
    }),
  }),

  provider("alien", {
    authorize: (url) => new URL(`${service.url}/enter?ref=${url.searchParams.get("state")}`),
    exchange: async ({ params }) => ({ access_token: `token-for-${params.ticket}` }),
  }),

  // A key or a device sign-in of its own kind, with a refresh in JSON.
  provider(
    "either",
    {
      authorizeUrl: undefined,
      device: {
        start: async () => ({
          deviceCode: "d-1",
          userCode: "ABCD",
          verificationUrl: "https://either.example/device",
        }),
        async poll({ deviceCode }, { requestTokens }) {
          const response = await fetch(`${service.url}/poll`, { method: "POST", body: deviceCode });

          return response.status === 403
            ? { error: "authorization_pending" }
            : requestTokens("authorization_code", await response.json());
        },
      },
      refresh: async (token, { app }) =>
        (
          await fetch(endpoints.tokenUrl, {
            method: "POST",
            body: JSON.stringify({ token, id: app.clientId }),
          })
        ).json(),
    },
    {
      auth: { type: "api_key" },
      assetTypes: [defineApiKeyAccount({ provider: "Either", keyDescription: "Any" })],
    },
  ),
];

const alienCallback = ownCallback("alien", "post", ({ body }) => {
  const { ref, ticket } = JSON.parse(body);

  return { state: ref, ticket };
});

const apps = providers.map(({ id }) => [`PATCHBAY_${id.toUpperCase()}_CLIENT_ID`, `${id}-app`]);

const patchbay = usePatchbay({
  providers,
  callbacks: [alienCallback],
  env: {
    ...Object.fromEntries(apps),
    PATCHBAY_PLAIN_CLIENT_SECRET: "plain-app-secret",
    PATCHBAY_OAUTH_TIMEOUT_MS: "1500",
  },
});

const tokens = (number, rest) => ({
  access_token: `access-${number}`,
  refresh_token: `refresh-${number}`,
  expires_in: 1800,
  ...rest,
});
const failing =
  (status, body = {}) =>
  () =>
    Response.json(body, { status });
const formsAt = (path) =>
  service.requests
    .filter((request) => request.path === path)
    .map(({ text }) => Object.fromEntries(new URLSearchParams(text)));
const refreshTokensSent = () => formsAt("/token").flatMap((form) => form.refresh_token ?? []);
const bearersSent = () =>
  service.requests
    .filter(({ path }) => path.startsWith("/api"))
    .map(({ headers }) => headers.authorization.slice(7));

async function consent(url) {
  const { redirect_uri, state } = Object.fromEntries(new URL(url).searchParams);
  const { headers } = await fetch(
    `${redirect_uri}?${new URLSearchParams({ state, code: "the-code" })}`,
    { redirect: "manual" },
  );

  return new URL(headers.get("location"));
}

/** An account whose token has run out, and the token endpoint's next replies. */
async function expired(...next) {
  replies = [tokens(1), ...next];
  const scene = await patchbay.newScene();
  await scene.signIn("plain", consent);
  await patchbay.query(EXPIRE_GRANTS);

  return scene;
}

describe("refreshing", () => {
  test("a further token that does not rotate survives a refresh, and is revoked with the grant", async () => {
    const further_tokens = { person_token: { access_token: "further-1" }, absent: {} };
    replies = [tokens(1, { further_tokens }), tokens(2), {}, {}];
    const scene = await patchbay.newScene();
    const { asset } = await scene.signIn("plain", consent);

    await patchbay.query(EXPIRE_GRANTS);
    await scene.result("plain_me");
    await scene.crud("plain", { action: "delete", assetId: asset.id });

    const revoked = formsAt("/revoke").map(({ token }) => token);
    expect(revoked.sort()).toEqual(["further-1", "refresh-2"]);
  });

  test("a reply with no refresh token keeps the old one, and the next refresh works", async () => {
    const scene = await expired({ access_token: "access-2", expires_in: 60 }, tokens(3));

    await scene.result("plain_me");
    await patchbay.query(EXPIRE_GRANTS);
    await scene.result("plain_me");

    expect([refreshTokensSent(), bearersSent()]).toEqual([
      ["refresh-1", "refresh-1"],
      ["access-2", "access-3"],
    ]);
  });

  test.each([
    ["hangs once", never],
    ["answers 503 once", failing(503)],
  ])("a token endpoint that %s is recovered from within the call", async (_title, fault) => {
    const scene = await expired(fault, tokens(2));

    expect(await scene.result("plain_me")).toEqual({ ok: true });
    expect(bearersSent()).toEqual(["access-2"]);
  });

  test("a reply that comes after a second attempt was refused is still saved", async () => {
    const late = Promise.withResolvers();
    const spent = () => {
      setTimeout(() => late.resolve(tokens(2)), 50);

      return failing(400, { error: "invalid_grant" })();
    };
    const scene = await expired(() => late.promise, spent);

    expect([await scene.result("plain_me"), bearersSent()]).toEqual([{ ok: true }, ["access-2"]]);
  });

  test("tokens that arrive for an account that was removed meanwhile are revoked too", async () => {
    const scene = await expired(
      () => scene.crud("plain", { action: "delete", assetId: account.id }).then(() => tokens(2)),
      {},
      {},
    );
    const [account] = await scene.assets();

    await scene.tools();

    expect(formsAt("/revoke").map(({ token }) => token)).toEqual(["refresh-1", "refresh-2"]);
  });

  test("an account moves to a new OAuth app by signing in again, and its old grant is revoked", async () => {
    const id_token = `x.${Buffer.from('{"sub":"mover"}').toString("base64url")}.x`;
    replies = [tokens(1, { id_token }), tokens(2, { id_token, scope: "" }), {}];
    const scene = await patchbay.newScene();
    const first = await scene.signIn("plain", consent);

    await patchbay.ok("PUT", `${scene.path}/oauth-apps/plain`, { clientId: "own-app" });
    expect((await scene.signIn("plain", consent)).asset.id).toBe(first.asset.id);
    expect(formsAt("/revoke")).toMatchObject([{ token: "refresh-1", client_id: "plain-app" }]);

    await patchbay.ok("DELETE", `${scene.path}/oauth-apps/plain`);
    await patchbay.query(EXPIRE_GRANTS);
    expect((await scene.call("plain_me")).error).toMatchObject({
      code: "needs_reconnect",
      message: expect.stringContaining("/reconnect/"),
    });
  });

  test("a longer outage fails the call as retryable, and leaves the account alone", async () => {
    const scene = await expired(tokens(2), never, never, never, tokens(3));
    await scene.tools();
    await patchbay.query(EXPIRE_GRANTS);

    expect(await scene.call("plain_me")).toMatchObject({
      status: "failed",
      error: { code: "service_unreachable", retryable: true },
    });
    expect((await scene.assets())[0].needsReconnect).toBe(false);
    expect(await scene.result("plain_me")).toEqual({ ok: true });
  });

  test("an outage does not stop a token that is only about to expire", async () => {
    const scene = await expired(
      ...Array(30).fill(failing(400, { error: "temporarily_unavailable" })),
    );
    await patchbay.query("update grants set expires_at = now() + interval '50 seconds'");

    expect(await scene.result("plain_me")).toEqual({ ok: true });
    expect([refreshTokensSent()[0], bearersSent()]).toEqual(["refresh-1", ["access-1"]]);
  });

  test("invalid_grant asks for a reconnection, is not asked again, and deletes nothing", async () => {
    const scene = await expired(
      failing(400, { error: "invalid_grant", error_description: "refresh-1 was revoked" }),
    );

    for (const _ of [1, 2])
      expect((await scene.call("plain_me")).error.message).toContain(
        "must be reconnected: the service answered invalid_grant ([redacted] was revoked)",
      );

    expect(refreshTokensSent()).toHaveLength(1);
    expect(await scene.assets()).toMatchObject([{ needsReconnect: true }]);
  });

  test.each(["me", "soft"])(
    "a service that refuses every token gets one refresh and one retry, not a loop (%s)",
    async (path) => {
      replies = [tokens(1), tokens(2), tokens(3)];
      const scene = await patchbay.newScene();
      await scene.signIn("plain", consent);
      accepts = () => false;

      expect(await scene.call(`plain_${path}`)).toMatchObject({
        status: "failed",
        error: { code: "credential_rejected" },
      });
      expect([refreshTokensSent(), bearersSent()]).toEqual([
        ["refresh-1"],
        ["access-1", "access-2"],
      ]);
    },
  );

  test.each(["me", "soft"])(
    "a token that cannot be refreshed outlives one refusal, and not two (%s)",
    async (path) => {
      replies = [{ access_token: "for-ever" }];
      const scene = await patchbay.newScene();
      await scene.signIn("plain", consent);

      accepts = () => bearersSent().length > 1;
      expect(await scene.result(`plain_${path}`)).toEqual({ ok: true });

      accepts = () => false;
      expect((await scene.call(`plain_${path}`)).error.code).toBe("needs_reconnect");
    },
  );
});

describe("replies that differ from the standard", () => {
  test("of one with other field names, the log and the error have the names and not the values", async () => {
    replies = [{ accessToken: "marked-value-1", expiresIn: 60 }];
    const warn = spyOn(patchbay.app.log, "warn");

    const { error } = await (await patchbay.newScene()).signIn("plain", consent);
    const logged = JSON.stringify(warn.mock.calls);
    warn.mockRestore();

    for (const text of [logged, error.message])
      expect(text).toContain("has the fields: accessToken, expiresIn.");
    expect(logged + JSON.stringify(error) + (await patchbay.dump())).not.toContain("marked-value");
  });

  test("a form-encoded reply, an error inside a 200 and an ID token are all read", async () => {
    const idToken = `x.${Buffer.from('{"sub":7,"email":"zoë@example.test"}').toString("base64url")}.x`;
    const form = (fields) => () => new Response(new URLSearchParams(fields));
    replies = [
      form({ error: "bad_verification_code" }),
      form({ access_token: "a-1", scope: "write,read", id_token: idToken }),
    ];
    const scene = await patchbay.newScene();

    expect((await scene.signIn("plain", consent)).error.message).toBe(
      "Plain refused the sign-in: bad_verification_code.",
    );
    expect((await scene.signIn("plain", consent)).asset).toMatchObject({
      name: "zoë@example.test",
      externalId: "7",
    });
    expect(formsAt("/token")[0]).toMatchObject({
      client_id: "plain-app",
      client_secret: "plain-app-secret",
      code: "the-code",
    });
  });

  test("declared quirks shape the request, and a second consent with no refresh token keeps the first", async () => {
    replies = [
      { bot_token: "bot-1", refresh_token: "refresh-1", team: "T1" },
      { bot_token: "bot-2", team: "T1" },
      { bot_token: "bot-3" },
    ];
    const scene = await patchbay.newScene();
    const query = Object.fromEntries(
      new URL((await scene.authorize("odd")).authorizationUrl).searchParams,
    );

    expect(query).toMatchObject({ scope: "read,write", access_type: "offline" });
    expect(query).not.toHaveProperty("code_challenge");

    expect((await scene.signIn("odd", consent)).asset).toMatchObject({
      name: "The team",
      fields: { copied: "[redacted]" },
    });
    await scene.signIn("odd", consent);
    await patchbay.query(EXPIRE_GRANTS);
    await scene.result("odd_me");

    expect([refreshTokensSent(), bearersSent()]).toEqual([["refresh-1"], ["bot-3"]]);
  });

  test("a service that fits no standard brings its own callback, and still gets the one-time code", async () => {
    const scene = await patchbay.newScene();
    const post = async (body) =>
      new URL(
        (
          await patchbay.as().send("POST", "/auth/alien/callback", body, { origin: service.url })
        ).headers.get("location"),
      );

    expect((await post("not JSON")).search).toBe("?error=authorization_expired");
    await scene.signIn("alien", (url) =>
      post({ ref: new URL(url).searchParams.get("ref"), ticket: "t9" }),
    );
    await scene.result("alien_me");

    expect(bearersSent()).toEqual(["token-for-t9"]);
  });

  test("an account is removed even when its service will not revoke", async () => {
    const scene = await expired(failing(503));

    await scene.crud("plain", { action: "delete", assetId: (await scene.assets())[0].id });

    expect([await scene.assets(), formsAt("/revoke")[0].token]).toEqual([[], "refresh-1"]);
  });
});

describe("device flows", () => {
  async function pollNow(id) {
    await patchbay.query(
      `update authorizations set next_poll_at = now() - interval '1 second' where id = '${id}'`,
    );

    return patchbay.post(`/api/authorizations/${id}/poll`);
  }

  test("slow_down lengthens the interval, an outage is waited out, and expiry is explained", async () => {
    const code = {
      device_code: "d",
      user_code: "U",
      verification_url: "https://plain.example/device",
      interval: "2",
      expires_in: 600,
    };
    replies = [
      code,
      failing(400, { error: "slow_down" }),
      failing(502),
      failing(400, { error: "expired_token" }),
    ];
    const { id, intervalSeconds } = await (await patchbay.newScene()).authorize("plain", {
      method: "device_code",
    });

    expect([intervalSeconds, (await pollNow(id)).intervalSeconds]).toEqual([2, 7]);
    expect((await pollNow(id)).status).toBe("pending");
    expect((await pollNow(id)).error.code).toBe("authorization_expired");
  });

  test("a page to visit that is not a web address is refused", async () => {
    replies = [{ device_code: "d", user_code: "U", verification_uri: "javascript:alert(1)" }];

    await expect(
      (await patchbay.newScene()).authorize("plain", { method: "device_code" }),
    ).rejects.toThrow("no usable verificationUrl");
  });

  test("hooks carry one that is not the standard's, beside accounts that use a key", async () => {
    replies = [failing(403), { code: "c-1", code_verifier: "theirs" }, tokens(1), tokens(2)];
    const scene = await patchbay.newScene();
    const byKey = await scene.connect("either", { api_key: "typed-key" });

    expect(
      (await patchbay.get("/api/providers")).items.find(({ id }) => id === "either").connectMethods,
    ).toEqual(["form", "device_code"]);
    await expect(scene.authorize("either", { method: "oauth" })).rejects.toThrow(
      "It offers: form, device_code.",
    );

    const { id } = await scene.authorize("either", { method: "device_code" });
    expect((await pollNow(id)).status).toBe("pending");
    const { asset } = await pollNow(id);

    expect(
      (await scene.crud("either", { action: "edit", assetId: asset.id, fields: { name: "Mine" } }))
        .status,
    ).toBe(200);
    await patchbay.query(EXPIRE_GRANTS);
    for (const account of [asset, byKey])
      await scene.result("either_me", { accountId: account.id });

    expect(bearersSent()).toEqual(["access-2", "typed-key"]);
    expect(service.requests[3].text).toBe('{"token":"refresh-1","id":"either-app"}');
  });
});
