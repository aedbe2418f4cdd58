import { beforeEach, expect, test } from "bun:test";
import { createHash } from "node:crypto";
import { sql } from "drizzle-orm";
import { describeProviderE2E } from "patchbay/test";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";

const SCOPE = "https://www.googleapis.com/auth/";
const IDENTITY = ["openid", `${SCOPE}userinfo.email`];
const MAIL = [`${SCOPE}gmail.modify`];
const SHEETS = [`${SCOPE}spreadsheets`, `${SCOPE}drive.metadata`];

const vendor = useVendor({
  providerId: "google",
  described: [],
  undescribed: /^/,
  env: { PATCHBAY_GOOGLE_CLIENT_ID: "app-id", PATCHBAY_GOOGLE_CLIENT_SECRET: "app-secret-0123" },
});

/** What the stand-in for Google remembers. Codes and tokens each lead to a consent. */
let google = null;

const refuse = (error) => Response.json({ error }, { status: 400 });

function issue(kind, consent) {
  const secret = `${kind}-${crypto.randomUUID()}`;
  google[kind].set(secret, consent);

  return secret;
}

function tokenEndpoint({ url, text }) {
  const form = Object.fromEntries(new URLSearchParams(text));
  expect(url).toBe("https://oauth2.googleapis.com/token");
  expect(form).toMatchObject({ client_id: "app-id", client_secret: "app-secret-0123" });

  const isRefresh = form.grant_type === "refresh_token";
  const consent = isRefresh ? google.refresh.get(form.refresh_token) : google.code.get(form.code);
  if (!consent) return refuse("invalid_grant");

  const { asked, scopes } = consent;
  const isOffline = asked.access_type === "offline" && asked.prompt.split(" ").includes("consent");

  if (isRefresh) google.refreshes++;
  else {
    expect(form.redirect_uri).toBe(asked.redirect_uri);
    expect(createHash("sha256").update(form.code_verifier).digest("base64url")).toBe(
      asked.code_challenge,
    );
  }

  return {
    token_type: "Bearer",
    expires_in: 3599,
    scope: scopes.join(" "),
    access_token: issue("access", consent),
    refresh_token: !isRefresh && isOffline ? issue("refresh", consent) : undefined,
  };
}

const needing =
  ([scope], answer) =>
  ({ headers }) => {
    const consent = google.access.get(headers.authorization.replace("Bearer ", ""));
    if (!consent) return Response.json({ error: { message: "Expired." } }, { status: 401 });
    expect(consent.scopes).toContain(scope);

    return answer(consent);
  };

beforeEach(() => {
  google = { code: new Map(), access: new Map(), refresh: new Map(), refreshes: 0, asked: [] };

  vendor.answer({
    "POST /token": tokenEndpoint,
    "POST /revoke": {},
    "GET /v1/userinfo": needing(IDENTITY, ({ email }) => ({ sub: `id of ${email}`, email })),
    "GET /gmail/v1/users/me/labels": needing(MAIL, () => ({})),
    "GET /drive/v3/files": needing(SHEETS.slice(1), () => ({})),
  });
});

/** A person at the consent screen. Only the way back to Patchbay is really travelled. */
function person({ email = "ann@example.test", unticks = [] } = {}) {
  return async (address) => {
    const { origin, pathname, searchParams } = new URL(address);
    expect(origin + pathname).toBe("https://accounts.google.com/o/oauth2/v2/auth");

    const asked = Object.fromEntries(searchParams);
    google.asked.push(asked.scope.split(" "));

    const scopes = asked.scope
      .split(" ")
      .map((scope) => (scope === "email" ? `${SCOPE}userinfo.email` : scope))
      .filter((scope) => !unticks.includes(scope));
    const code = issue("code", { asked, scopes, email });

    expect(new URL(asked.redirect_uri).pathname).toBe("/auth/google/callback");
    const query = new URLSearchParams({ code, state: asked.state, iss: origin });
    const back = await fetch(`${vendor.server.url}/auth/google/callback?${query}`, {
      redirect: "manual",
    });

    return new URL(back.headers.get("location"), vendor.server.url);
  };
}

async function withBoth(who) {
  const scene = await vendor.client().newScene();
  const gmail = await scene.signIn("gmail", person(who));
  const sheets = await scene.signIn("sheets", person(who));
  expect([gmail.status, sheets.status]).toEqual(["connected", "connected"]);

  return { scene, accounts: { gmail: gmail.asset, sheets: sheets.asset } };
}

const useBoth = (scene) =>
  Promise.all([scene.result("gmail_list_labels"), scene.result("sheets_find_spreadsheets")]);

const lastTokens = () =>
  new Set(
    ["labels", "files"].map(
      (end) => vendor.requests.findLast(({ path }) => path.endsWith(end)).headers.authorization,
    ),
  );

test("Google's own account asks only who the person is, and has a live check", async () => {
  const scene = await vendor.emptyScene();
  const { asset } = await vendor.client().scene(scene.id).signIn("google", person());

  expect(google.asked).toEqual([IDENTITY]);
  expect(asset.name).toBe("ann@example.test");
  expect((await scene.check(asset)).health).toMatchObject({
    status: "green",
    reason: "Connected as ann@example.test",
  });
});

test("connecting Sheets after Gmail widens the grant, and both then use one token", async () => {
  const { scene } = await withBoth();
  await useBoth(scene);

  expect(google.asked).toEqual([
    [...IDENTITY, ...MAIL],
    [...IDENTITY, ...SHEETS, ...MAIL],
  ]);
  expect(lastTokens().size).toBe(1);
});

test("one refresh serves both, and the refresh token outlives a reply that has none", async () => {
  const { scene } = await withBoth();

  google.access.clear();
  await vendor.server.app.db.execute(
    sql`update grants set expires_at = now() - interval '1 minute' where org_id = ${scene.id}`,
  );
  vendor.requests.length = 0;
  await useBoth(scene);

  expect(vendor.requests.map(({ method }) => method)).toEqual(["POST", "GET", "GET"]);

  // This time the token is refused before its end.
  google.access.clear();
  await useBoth(scene);

  expect([google.refreshes, lastTokens().size]).toEqual([2, 1]);
});

test("when the person withdraws access, both accounts ask to be reconnected, and one sign-in fixes both", async () => {
  const { scene, accounts } = await withBoth();
  google.access.clear();
  google.refresh.clear();

  for (const tool of ["gmail_list_labels", "sheets_find_spreadsheets"])
    expect((await scene.call(tool)).error.code).toBe("needs_reconnect");

  await scene.signIn("gmail", person(), { action: "reconnect", assetId: accounts.gmail.id });

  expect(await useBoth(scene)).toEqual([{ labels: [] }, { spreadsheets: [] }]);
});

test("a permission that is left unticked connects nothing, and is named", async () => {
  const scene = await vendor.client().newScene();
  const { error } = await scene.signIn("sheets", person({ unticks: [SHEETS[1]] }));

  expect(error).toMatchObject({ code: "consent_incomplete" });
  expect(error.message).toContain("drive.metadata");
  expect(await scene.assets()).toEqual([]);
});

test("the grant is revoked with the last of its accounts, and not before", async () => {
  // Ann's grant would be spared, since the other tests' organisations still use it.
  const { scene, accounts } = await withBoth({ email: "bo@example.test" });
  const revoked = () => vendor.requests.filter(({ path }) => path === "/revoke");

  await scene.crud("gmail", { action: "delete", assetId: accounts.gmail.id });
  expect(revoked()).toEqual([]);

  await scene.crud("sheets", { action: "delete", assetId: accounts.sheets.id });
  expect(revoked().map(({ url, text }) => [url, new URLSearchParams(text).get("token")])).toEqual([
    ["https://oauth2.googleapis.com/revoke", [...google.refresh.keys()].at(-1)],
  ]);
});

testNothingIsLeftOut(vendor);

describeProviderE2E({ providerId: "google", providerName: "Google", icon: "person.crop.circle" });
