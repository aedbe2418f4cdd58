import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { EXPIRE_GRANTS, startHub } from "../support/sample-providers/hub";
import { browserOf, CLIENT } from "../support/servers/oidc";
import { until } from "../support/wait";

const hub = await startHub();
afterAll(hub.stop);

const patchbay = usePatchbay({ env: { ...hub.env, PATCHBAY_RETURN_URLS: "myapp://connected" } });

let [a, b] = [];

/** Each test has users of its own, since one user's grant is one grant across organisations. */
beforeEach(() => {
  [a, b] = ["a", "b"].map((letter) => `${letter}${crypto.randomUUID().slice(0, 6)}`);
  Object.assign(hub, { grants: [], issued: [], revoked: 0, accessSeconds: 3600 });
});

const as = (user, answers) => browserOf({ user, ...answers });
const redeem = (client, id, code) =>
  client.send("POST", `/api/authorizations/${id}/redeem`, { code });
const grantsOf = (scene) => patchbay.query(`select * from grants where org_id = '${scene.id}'`);
const remove = (scene, { provider, id }) => scene.crud(provider, { action: "delete", assetId: id });

describe("the code flow", () => {
  test("connects an account under the service's own name for it, and its tools get the token", async () => {
    const scene = await patchbay.newScene();
    const { status, asset } = await scene.signIn("mail", as(a));

    expect([status, asset]).toMatchObject([
      "connected",
      {
        type: "mail/account",
        name: `${a}@example.test`,
        externalId: a,
        signedIn: true,
        fields: {},
      },
    ]);
    expect(await scene.result("mail_whoami")).toEqual({
      user: a,
      scopes: ["email", "mail", "openid"],
      echo: "[redacted]",
    });
    expect((await scene.browse("mail", { type: "thing" })).items).toMatchObject([{ id: a }]);
  });

  test("returns to an app link on the list, and to nothing else", async () => {
    const scene = await patchbay.newScene();
    const { id, authorizationUrl } = await scene.authorize("mail", {
      returnTo: "myapp://connected?screen=3",
    });

    expect((await as(a)(authorizationUrl)).href).toMatch(
      new RegExp(`^myapp://connected\\?screen=3&authorization=${id}&code=pbc_[\\w-]{43}$`),
    );

    for (const returnTo of [
      "myapp://connected.evil",
      "myapp://connected/x",
      "https://evil.example/connected",
      "//evil.example/connected",
      "/\\evil.example",
      "/api/me",
      "javascript:0",
    ]) {
      expect((await scene.crud("mail", { action: "create", returnTo })).body.error.field).toBe(
        "returnTo",
      );
    }
  });

  test("a forwarded link connects nothing, for the sender or for the one who opens it", async () => {
    const scene = await patchbay.newScene();
    const colleague = await patchbay.invite(scene, "owner");

    const { id, authorizationUrl } = await scene.authorize("mail");
    const code = (await as(b)(authorizationUrl)).searchParams.get("code");

    // The one who opened it has the code but did not begin. The one who began has no code.
    expect((await redeem(colleague, id, code)).status).toBe(404);
    expect((await redeem(patchbay, id, "pbc_guess")).status).toBe(400);
    expect(await patchbay.post(`/api/authorizations/${id}/poll`)).not.toHaveProperty("asset");

    expect([await scene.assets(), hub.grants]).toEqual([[], []]);
  });

  test("a state works once, and a code is exchanged once however often it is redeemed", async () => {
    const scene = await patchbay.newScene();
    const { id, authorizationUrl } = await scene.authorize("mail");
    const back = await as(a)(authorizationUrl);
    const code = back.searchParams.get("code");

    expect((await as(a)(back.callback)).search).toBe("?error=authorization_expired");

    await Promise.all([1, 2, 3].map(() => redeem(patchbay, id, code)));
    expect((await redeem(patchbay, id, code)).body.status).toBe("connected");
    expect(hub.grants).toEqual(["authorization_code ok"]);
  });

  test.each(["before the callback", "before redeeming"])(
    "an attempt that expires %s connects nothing",
    async (when) => {
      const scene = await patchbay.newScene();
      const expire = () =>
        patchbay.query("update authorizations set expires_at = now() - interval '1 second'");

      const { error } = await scene.signIn("mail", async (url) => {
        if (when === "before the callback") await expire();

        return as(a)(url).finally(expire);
      });

      expect([error.code, hub.grants]).toEqual(["authorization_expired", []]);
    },
  );

  test("an answer from another issuer, or at another provider's callback, is refused", async () => {
    const scene = await patchbay.newScene();
    const forged = (path, iss) => (url) =>
      as(a)(
        `${patchbay.url}${path}?${new URLSearchParams({ state: new URL(url).searchParams.get("state"), code: "x", iss })}`,
      );

    for (const visit of [
      forged("/auth/hub/callback", "https://other.example"),
      forged("/auth/s3/callback", hub.url),
    ]) {
      expect((await scene.signIn("mail", visit)).error.message).toBe(
        "The answer did not come from Hub.",
      );
    }
  });

  test("a denial is explained", async () => {
    const scene = await patchbay.newScene();

    expect(await scene.signIn("mail", as(a, { deny: "1" }))).toMatchObject({
      status: "failed",
      error: {
        code: "authorization_denied",
        message: "Access was declined at Hub, so nothing was connected.",
      },
    });
  });

  test("partial consent names what is missing, connects nothing and gives the tokens back", async () => {
    const scene = await patchbay.newScene();
    const { error } = await scene.signIn("mail", as(a, { without: "mail" }));

    expect(error).toMatchObject({
      code: "consent_incomplete",
      message: "Mail needs access that was not given: mail. Nothing was changed.",
    });
    expect([await scene.assets(), hub.revoked]).toEqual([[], 1]);
  });
});

describe("the device flow", () => {
  const poll = (id) => patchbay.post(`/api/authorizations/${id}/poll`);
  const skipWait = () =>
    patchbay.query(
      "update authorizations set next_poll_at = now() - interval '1 second' where method = 'device_code'",
    );

  test("asks the service no more often than it allows, and connects once the code is entered", async () => {
    const scene = await patchbay.newScene();
    const begun = await scene.authorize("mail", { method: "device_code" });
    expect(begun).toMatchObject({
      userCode: expect.stringMatching(/^\w{4}-\w{4}$/),
      verificationUrl: `${hub.url}/device`,
      intervalSeconds: 5,
    });

    await skipWait();
    const polls = await Promise.all([1, 2, 3, 4].map(() => poll(begun.id)));
    expect([polls.map(({ status }) => status).join(), hub.grants]).toEqual([
      "pending,pending,pending,pending",
      ["device_code authorization_pending"],
    ]);

    await as(a)(begun.verificationUrlComplete);
    await until(async () => (await poll(begun.id)).status === "connected");

    expect(hub.grants).toHaveLength(2);
    expect((await scene.result("mail_whoami")).user).toBe(a);
  });

  test("explains a denial", async () => {
    const begun = await (await patchbay.newScene()).authorize("mail", { method: "device_code" });
    await as(a, { deny: "1" })(begun.verificationUrlComplete);
    await skipWait();

    expect((await poll(begun.id)).error.code).toBe("authorization_denied");
  });
});

describe("one grant for several providers", () => {
  test("is widened for the second, stored once, and revoked only with the last", async () => {
    const scene = await patchbay.newScene();
    const mail = (await scene.signIn("mail", as(a))).asset;
    const tables = (await scene.signIn("tables", as(a))).asset;

    expect(await grantsOf(scene)).toHaveLength(1);
    for (const tool of ["mail_whoami", "tables_whoami"])
      expect((await scene.result(tool)).scopes).toEqual(["email", "mail", "openid", "tables"]);

    await remove(scene, mail);
    expect([(await scene.result("tables_whoami")).user, hub.revoked]).toEqual([a, 0]);

    await remove(scene, tables);
    expect([await grantsOf(scene), hub.revoked]).toEqual([[], 1]);
    expect(await Promise.all(hub.issued.slice(-2).map(hub.isLive))).toEqual([false, false]);
  });

  test("is not revoked while another organisation uses the same sign-in", async () => {
    const [one, two] = [await patchbay.newScene(), await patchbay.newScene()];
    const accounts = [
      (await one.signIn("mail", as(a))).asset,
      (await two.signIn("mail", as(a))).asset,
    ];

    await remove(one, accounts[0]);
    expect(hub.revoked).toBe(0);

    await remove(two, accounts[1]);
    expect(hub.revoked).toBe(1);
  });

  test("a colleague is not asked for what only another's grant needs, and cannot narrow that grant", async () => {
    const scene = await patchbay.newScene();
    const mail = (await scene.signIn("mail", as(a))).asset;
    const theirs = (await patchbay.invite(scene)).scene(scene.id);

    const own = await theirs.signIn("tables", as(b));
    expect((await scene.result("tables_whoami", { accountId: own.asset.id })).scopes).toEqual([
      "email",
      "openid",
      "tables",
    ]);

    const narrower = await theirs.signIn("tables", as(a));
    expect(narrower).toMatchObject({ error: { code: "consent_incomplete" }, shareWith: mail.id });
    expect([(await scene.result("mail_whoami")).scopes, hub.revoked]).toEqual([
      ["email", "mail", "openid"],
      0,
    ]);

    expect((await theirs.signIn("tables", as(a), { shareWith: mail.id })).status).toBe("connected");
  });

  test("signing in twice as one user gives one account, and as another user a second", async () => {
    const scene = await patchbay.newScene();
    const ids = [];
    for (const user of [a, a, b]) ids.push((await scene.signIn("mail", as(user))).asset.id);

    expect(ids[1]).toBe(ids[0]);
    expect((await scene.assets()).map(({ externalId }) => externalId)).toEqual([a, b]);
  });
});

describe("staying connected", () => {
  test("a token that expires is refreshed, and a client that kept the old one is made anew", async () => {
    const scene = await patchbay.newScene();
    hub.accessSeconds = 2;
    await scene.signIn("tables", as(a));
    hub.accessSeconds = 3600;

    await scene.result("tables_whoami");
    await until(async () => !(await hub.isLive(hub.issued[0])));

    expect(await scene.result("tables_whoami")).toMatchObject({ user: a, echo: "[redacted]" });
    expect(hub.grants).toEqual(["authorization_code ok", "refresh_token ok"]);
  });

  test.each(["mail", "tables"])(
    "a 401 although the token has time left gives one refresh and one retry (%s)",
    async (provider) => {
      const scene = await patchbay.newScene();
      await scene.signIn(provider, as(a));
      await hub.endAccessTokens();

      const results = await Promise.all(
        [1, 2, 3, 4, 5].map(() => scene.result(`${provider}_whoami`)),
      );

      expect(results).toEqual(results.map(() => ({ ...results[0], user: a, echo: "[redacted]" })));
      expect(hub.grants).toEqual(["authorization_code ok", "refresh_token ok"]);
    },
  );

  test("a dead grant asks to be reconnected, with a link, and nothing is deleted", async () => {
    const scene = await patchbay.newScene();
    const mail = (await scene.signIn("mail", as(a))).asset;
    await scene.signIn("tables", as(a));
    const pinned = await scene.pin("mail", "thing", { id: "t", name: "Thing" });
    await hub.revokeAll();

    const link = `${patchbay.url}/reconnect/${mail.id}`;
    for (const _ of ["the call that finds out", "a later one"]) {
      expect((await scene.call("mail_whoami")).error).toMatchObject({
        code: "needs_reconnect",
        message: expect.stringContaining(link),
      });
    }

    expect((await scene.call("tables_whoami")).error.code).toBe("needs_reconnect");
    expect((await scene.browse("mail", { type: "thing" })).error).toContain(link);
    expect((await scene.tools()).context).toContain(link);
    expect(await patchbay.get(`/api/assets/${mail.id}`)).toMatchObject({
      needsReconnect: true,
      health: { status: "red" },
    });
    expect(hub.grants.filter((grant) => grant.startsWith("refresh"))).toEqual([
      "refresh_token invalid_grant",
    ]);

    expect(
      (await scene.signIn("mail", as(a), { action: "reconnect", assetId: mail.id })).asset.id,
    ).toBe(mail.id);
    expect([
      (await scene.result("mail_whoami")).user,
      (await scene.result("tables_whoami")).user,
    ]).toEqual([a, a]);
    expect(await scene.assets()).toContainEqual(pinned);
    expect((await scene.assets()).some(({ needsReconnect }) => needsReconnect)).toBe(false);
  });

  test("reconnecting as somebody else does not overwrite the account", async () => {
    const scene = await patchbay.newScene();
    const { asset } = await scene.signIn("mail", as(a));

    const { error } = await scene.signIn("mail", as(b), { action: "reconnect", assetId: asset.id });

    expect(error).toMatchObject({
      code: "wrong_account",
      message: `You signed in as "${b}@example.test", but this account is "${a}@example.test". Nothing was changed.`,
    });
    expect([await scene.assets(), (await scene.result("mail_whoami")).user]).toEqual([[asset], a]);
  });

  test("a name that a person gave the account outlives a reconnection", async () => {
    const scene = await patchbay.newScene();
    const { id } = (await scene.signIn("mail", as(a))).asset;
    await scene.crud("mail", { action: "edit", assetId: id, fields: { name: "Work" } });

    expect(
      (await scene.signIn("mail", as(a), { action: "reconnect", assetId: id })).asset.name,
    ).toBe("Work");
  });
});

test("an owner's own app takes the place of one that is missing, whose error says how to get it", async () => {
  using other = await startHub();
  await using server = await startPatchbay({
    env: { ...other.env, PATCHBAY_HUB_CLIENT_ID: "", PATCHBAY_HUB_CLIENT_SECRET: "" },
  });
  const scene = await server.newScene();
  const path = `${scene.path}/oauth-apps/hub`;

  expect((await scene.crud("mail", { action: "create" })).body.error).toMatchObject({
    code: "not_configured",
    suggestion: expect.stringMatching(
      /at https:\/\/hub.example\/apps with the redirect URI http:.*\/auth\/hub\/callback\..*PATCHBAY_HUB_CLIENT_ID/,
    ),
  });

  await server.ok("PUT", path, { ...CLIENT, clientSecret: "mistyped" });
  expect((await scene.signIn("mail", as(a))).error).toMatchObject({
    message: expect.stringContaining("invalid_client"),
    suggestion: expect.stringContaining("An owner"),
  });

  await server.ok("PUT", path, CLIENT);
  expect(await server.ok("PUT", path, { ...CLIENT, clientSecret: "" })).toMatchObject({
    source: "organisation",
    hasSecret: true,
  });
  expect((await scene.signIn("mail", as(a))).status).toBe("connected");
  await expect((await server.newScene()).authorize("mail")).rejects.toThrow("not_configured");

  // An error in the app is not the end of the grant.
  await server.ok("PUT", path, { ...CLIENT, clientSecret: "mistyped" });
  await server.query(EXPIRE_GRANTS);
  expect((await scene.call("mail_whoami")).error.message).toContain("invalid_client");
  await server.ok("PUT", path, CLIENT);
  expect((await scene.result("mail_whoami")).user).toBe(a);

  expect((await server.ok("PUT", path, { clientId: "another-app" })).hasSecret).toBe(false);
  expect((await server.ok("DELETE", path)).source).toBeUndefined();
});
