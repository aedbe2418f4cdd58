import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";

export const CLIENT = { clientId: "patchbay-test", clientSecret: "oidc-client-secret-4f1c9e" };

const signingKey = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({
  format: "jwk",
});

const page = (body) =>
  `<!doctype html><title>Service</title><link rel="icon" href="data:,">${body}`;

/**
 * A real authorization server, with PKCE required and refresh tokens that work once: using one
 * twice revokes the grant. `/api/whoami` is a resource behind it.
 */
export async function startOidc(redirectUris) {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${server.address().port}`;

  const oidc = { url, grants: [], issued: [], revoked: 0, accessSeconds: 3600 };

  const provider = new Provider(url, {
    clients: [
      {
        client_id: CLIENT.clientId,
        client_secret: CLIENT.clientSecret,
        token_endpoint_auth_method: "client_secret_basic",
        redirect_uris: redirectUris,
        grant_types: [
          "authorization_code",
          "refresh_token",
          "urn:ietf:params:oauth:grant-type:device_code",
        ],
      },
    ],
    jwks: { keys: [signingKey] },
    cookies: { keys: ["test-cookie-key"] },
    scopes: ["openid", "offline_access", "email", "mail", "tables"],
    claims: { email: ["email"] },
    findAccount: (_ctx, id) => ({
      accountId: id,
      claims: () => ({ sub: id, email: `${id}@example.test` }),
    }),
    pkce: { required: () => true },
    issueRefreshToken: () => true,
    expiresWithSession: () => false,
    rotateRefreshToken: true,
    clockTolerance: 0,
    ttl: {
      AccessToken: () => oidc.accessSeconds,
      RefreshToken: 3600,
      Grant: 3600,
      IdToken: 3600,
      Interaction: 600,
      Session: 600,
      DeviceCode: 600,
    },
    features: {
      devInteractions: { enabled: false },
      revocation: { enabled: true, allowedPolicy: () => true },
      deviceFlow: {
        enabled: true,
        userCodeInputSource: (ctx, form) =>
          Object.assign(ctx, {
            body: page(`${form}<button form="op.deviceInputForm">Continue</button>`),
          }),
        userCodeConfirmSource: (ctx, form) =>
          Object.assign(ctx, {
            body: page(`${form}<button form="op.deviceConfirmForm">Continue</button>`),
          }),
        successSource: (ctx) => Object.assign(ctx, { body: page("Done") }),
      },
    },
  });

  provider.on("grant.revoked", () => oidc.revoked++);

  provider.use(async (ctx, next) => {
    if (ctx.path === "/api/whoami") return whoami(provider, ctx);
    if (ctx.path.startsWith("/interaction/")) return interact(provider, ctx);

    await next();

    if (ctx.path === "/token") {
      oidc.grants.push(`${ctx.oidc.params.grant_type.split(":").at(-1)} ${ctx.body.error ?? "ok"}`);
      oidc.issued.push(...[ctx.body.access_token, ctx.body.refresh_token].filter(Boolean));
    }
  });

  server.on("request", provider.callback());

  const stop = () => {
    server.closeAllConnections();
    server.close();
  };

  return Object.assign(oidc, {
    stop,
    [Symbol.dispose]: stop,

    /** As when the person takes the app's access away at the service. */
    async revokeAll() {
      for (const token of oidc.issued)
        await (
          await provider.Grant.find((await provider.RefreshToken.find(token))?.grantId)
        )?.destroy();
      await oidc.endAccessTokens();
    },

    async endAccessTokens() {
      for (const token of oidc.issued) await (await provider.AccessToken.find(token))?.destroy();
    },

    isLive: async (token) =>
      Boolean(
        (await provider.AccessToken.find(token)) ?? (await provider.RefreshToken.find(token)),
      ),
  });
}

async function whoami(provider, ctx) {
  const bearer = ctx.get("authorization").replace("Bearer ", "");
  const token = await provider.AccessToken.find(bearer);

  ctx.status = token ? 200 : 401;
  ctx.body = token
    ? { user: token.accountId, scopes: token.scope.split(" ").sort(), echo: bearer }
    : { error: "invalid_token", echo: bearer };
}

/** The sign-in page. Its form says who signs in, and what they refuse. */
async function interact(provider, ctx) {
  const { user, deny, without } = ctx.query;
  const { params } = await provider.interactionDetails(ctx.req, ctx.res);

  if (!user) {
    ctx.body = page(
      '<form><label>User <input name="user"></label><button>Allow</button><button name="deny" value="1">Deny</button></form>',
    );
    return;
  }

  const grant = new provider.Grant({ accountId: user, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  if (without) grant.rejectOIDCScope(without);

  const result = deny
    ? { error: "access_denied" }
    : { login: { accountId: user }, consent: { grantId: await grant.save() } };
  ctx.status = 303;
  ctx.redirect(await provider.interactionResult(ctx.req, ctx.res, result));
}

/** A browser with no session, in which `answers.user` signs in. It stops where Patchbay sends it back to. */
export const browserOf = (answers) => async (start) => {
  const cookies = new Map();
  let [url, body] = [new URL(start), undefined];

  for (let step = 0; step < 20; step++) {
    if (url.pathname.startsWith("/interaction/"))
      url.search = new URLSearchParams(answers).toString();

    const cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
    const response = await fetch(url, {
      method: body ? "POST" : "GET",
      body,
      headers: { cookie },
      redirect: "manual",
    });
    for (const line of response.headers.getSetCookie())
      cookies.set(...line.split(";")[0].split(/=(.*)/).slice(0, 2));

    const location = response.headers.get("location");
    if (url.pathname.endsWith("/callback"))
      return Object.assign(new URL(location), { callback: url.href });

    const html = await response.text();
    const action = location ?? /action="([^"]+)"/.exec(html)?.[1];
    if (!action || (answers.deny && html.includes("deviceInputForm"))) return url;

    url = new URL(action, url);
    body = location
      ? undefined
      : new URLSearchParams(
          [...html.matchAll(/name="(\w+)" value="([^"]*)"/g)].map(([, ...pair]) => pair),
        );
  }

  throw new Error("The sign-in does not end.");
};

/** The source of `hub`, which has the OAuth, and of `mail` and `tables`, which share it. */
export function hubSources(url) {
  const sharing = (id, account, scopes, members) => `
    import { defineOAuthAccount, defineUnifiedProvider } from "patchbay";

    export default defineUnifiedProvider({
      id: "${id}", name: "${id[0].toUpperCase()}${id.slice(1)}", icon: "cube", color: "112233",
      auth: { type: "oauth", ${id === "hub" ? "" : 'oauthProvider: "hub",'} scopes: ${JSON.stringify(scopes)} },
      assetTypes: [defineOAuthAccount(${JSON.stringify(account)}), { id: "thing", name: "Thing", namePlural: "Things", icon: "cube" }],
      ${members}
    });`;

  const typed = (id) => `
    api: { baseUrl: "${url}/api" },
    browse: async (_, { http }) => ({ items: [{ id: (await http.get("/whoami")).user, name: "Thing" }] }),
    tools: (tool) => [tool({ name: "${id}_whoami", description: "Asks.", readOnly: true, run: (_, { http }) => http.get("/whoami") })],`;

  return {
    "hub.ts": sharing(
      "hub",
      { provider: "Hub" },
      ["openid", "email"],
      `${typed("hub")}
      oauth: {
        issuer: "${url}", authorizeUrl: "${url}/auth", tokenUrl: "${url}/token", deviceUrl: "${url}/device/auth",
        revokeUrl: "${url}/token/revocation", userinfoUrl: "${url}/me", clientAuth: "basic",
        services: { tables: ["tables"] }, setupUrl: "https://hub.example/apps",
      },`,
    ),
    "mail.ts": sharing("mail", { provider: "Mail" }, ["mail"], typed("mail")),

    // It keeps its token in its client and uses the global fetch. Its file sorts before the one that it shares with.
    "a-tables.ts": sharing(
      "tables",
      { provider: "Tables", service: "tables" },
      [],
      `createJobClient: async ({ credential }) => credential,
      getTools: () => [{ name: "tables_whoami", description: "Asks.", inputSchema: { type: "object" } }],
      async executeTool(token) {
        const response = await fetch("${url}/api/whoami", { method: "POST", body: "{}", headers: { Authorization: "Bearer " + token } });
        return { content: [{ type: "text", text: await response.text() }], isError: !response.ok };
      },`,
    ),
  };
}

export const HUB_ENV = {
  PATCHBAY_HUB_CLIENT_ID: CLIENT.clientId,
  PATCHBAY_HUB_CLIENT_SECRET: CLIENT.clientSecret,
};
