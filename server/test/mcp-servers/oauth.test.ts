import { describe, expect, test } from "bun:test";
import { READ_ONLY, startUpstream, upstreamTool } from "../support/mcp/upstream";
import { usePatchbay } from "../support/patchbay";
import { startService } from "../support/service";
import { until } from "../support/wait";

const patchbay = usePatchbay({ resolve: async () => ["127.0.0.2"] });

/** An MCP server behind a sign-in server that rotates its tokens. The arguments change their metadata. */
function startProtected({ ofServer, ofResource } = {}) {
  const upstream = startUpstream([upstreamTool("look", READ_ONLY)]);
  const state = { issued: 0, accepted: undefined, forms: [], revoked: [] };

  const service = startService(({ path, method, headers, text }) => {
    const { url } = service;
    const form = Object.fromEntries(new URLSearchParams(text));

    switch (path) {
      case "/about":
        return {
          resource: `${url}/mcp`,
          authorization_servers: [url],
          scopes_supported: ["pages"],
          ...ofResource,
        };

      case "/.well-known/oauth-authorization-server":
        return {
          issuer: url,
          authorization_endpoint: `${url}/authorize`,
          token_endpoint: `${url}/token`,
          registration_endpoint: `${url}/register`,
          revocation_endpoint: `${url}/revoke`,
          response_types_supported: ["code"],
          code_challenge_methods_supported: ["S256"],
          token_endpoint_auth_methods_supported: ["client_secret_post"],
          authorization_response_iss_parameter_supported: true,
          ...ofServer,
        };

      case "/register":
        return { ...JSON.parse(text), client_id: "client-1", client_secret: "registered-secret" };

      case "/token":
        state.forms.push(form);
        state.accepted = `access-token-${++state.issued}`;

        return {
          token_type: "Bearer",
          access_token: state.accepted,
          refresh_token: `refresh-token-${state.issued}`,
          expires_in: 3600,
        };

      case "/revoke":
        return state.revoked.push(form.token);

      case "/mcp":
        return state.accepted && headers.authorization === `Bearer ${state.accepted}`
          ? fetch(upstream.url, { method, headers, body: text || undefined })
          : new Response("", {
              status: 401,
              headers: { "www-authenticate": `Bearer resource_metadata="${url}/about"` },
            });

      default:
        return new Response("", { status: 404 });
    }
  });

  return Object.assign(state, {
    origin: service.url,
    url: `${service.url}/mcp`,
    [Symbol.dispose]() {
      service.stop();
      upstream[Symbol.dispose]();
    },
  });
}

async function addServer({ url, origin }) {
  const scene = await patchbay.newScene();
  const { id: assetId } = await scene.connect("mcp", { name: "wiki", url });
  const request = { action: "reconnect", assetId };
  const added = { scene, assetId, begin: () => scene.crud("mcp", request) };

  added.signIn = (answer = { iss: origin }, meanwhile = () => {}) =>
    scene.signIn(
      "mcp",
      async (address) => {
        await meanwhile();
        added.asked = Object.fromEntries(new URL(address).searchParams);

        const query = new URLSearchParams({
          code: "the-code",
          state: added.asked.state,
          ...answer,
        });
        const reply = await fetch(`${added.asked.redirect_uri}?${query}`, { redirect: "manual" });

        return new URL(reply.headers.get("location"));
      },
      request,
    );

  return added;
}

describe("signing in to an MCP server", () => {
  test("discovers, registers, calls, refreshes and revokes", async () => {
    using server = startProtected();
    const added = await addServer(server);
    const { scene, assetId } = added;

    expect((await scene.tools()).failures[0].error.suggestion).toContain(`/reconnect/${assetId}`);
    expect((await added.signIn()).status).toBe("connected");
    expect((await scene.result("mcp_wiki_look")).name).toBe("look");

    server.accepted = undefined;
    expect((await scene.result("mcp_wiki_look")).name).toBe("look");

    const shared = {
      resource: server.url,
      client_id: "client-1",
      client_secret: "registered-secret",
    };
    expect(added.asked).toMatchObject({ resource: server.url, scope: "pages" });
    expect(server.forms).toMatchObject([
      { ...shared, code: "the-code" },
      { ...shared, refresh_token: "refresh-token-1" },
    ]);
    expect(
      new Bun.CryptoHasher("sha256").update(server.forms[0].code_verifier).digest("base64url"),
    ).toBe(added.asked.code_challenge);
    expect(await patchbay.dump()).not.toMatch(/registered-secret|(access|refresh)-token-\d/);

    await scene.crud("mcp", { action: "delete", assetId });
    await until(() => server.revoked.includes("refresh-token-2"));
  });

  test("gives a token that is not sent to an address that the account got meanwhile", async () => {
    using server = startProtected();
    using other = startUpstream([upstreamTool("look", READ_ONLY)]);
    const { scene, assetId, signIn } = await addServer(server);
    const move = () => scene.crud("mcp", { action: "edit", assetId, fields: { url: other.url } });

    expect((await signIn(undefined, move)).status).toBe("connected");
    await scene.result("mcp_wiki_look");

    expect(new Set(other.requests.map(({ headers }) => headers.authorization))).toEqual(
      new Set([undefined]),
    );
  });

  test.each([[{}], [{ iss: "https://other.example" }]])(
    "refuses a callback with %j",
    async (answer) => {
      using server = startProtected();

      expect((await (await addServer(server)).signIn(answer)).error.message).toContain(
        "did not come from",
      );
      expect(server.forms).toEqual([]);
    },
  );

  test("keeps a discovered endpoint behind the outbound guard", async () => {
    using server = startProtected({ ofServer: { token_endpoint: "https://inside.test/token" } });

    expect((await (await addServer(server)).signIn()).error.code).toBe("address_refused");
  });

  test.each([
    ["another address", { ofResource: { resource: "https://other.example/mcp" } }],
    ["register themselves", { ofServer: { registration_endpoint: undefined } }],
    ["PKCE", { ofServer: { code_challenge_methods_supported: ["plain"] } }],
    ["not an https address", { ofServer: { token_endpoint: "http://other.example/token" } }],
  ])("does not begin when the cause is %p", async (cause, metadata) => {
    using server = startProtected(metadata);

    expect((await (await addServer(server)).begin()).body.error.message).toContain(cause);
  });
});
