import { expect, test } from "bun:test";
import * as modern from "@modelcontextprotocol/client";
import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { textIn } from "../support/mcp/client";
import { allow, CALLBACK } from "../support/mcp/sign-in";
import { usePatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";

const desk = testProvider("desk", {
  tools: (tool) => [
    tool({ name: "desk_read", description: "Reads.", readOnly: true, run: () => "Read" }),
    tool({
      name: "desk_shred",
      description: "Shreds.",
      requiresApproval: true,
      run: () => "Shredded",
    }),
  ],
});

const patchbay = usePatchbay({ providers: [desk] });

/** What an application gives the SDK: a place to keep things, and a browser. */
function newAuthProvider() {
  const kept = {};
  const keep = (name) => (value) => void Object.assign(kept, { [name]: value });

  return {
    kept,
    redirectUrl: CALLBACK,
    clientMetadata: { client_name: "SDK", redirect_uris: [CALLBACK] },
    clientInformation: () => kept.client,
    saveClientInformation: keep("client"),
    tokens: () => kept.tokens,
    saveTokens: keep("tokens"),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: keep("verifier"),
    discoveryState: () => kept.discovery,
    saveDiscoveryState: keep("discovery"),
    redirectToAuthorization: keep("page"),
  };
}

test.each([
  [1, { Client, StreamableHTTPClientTransport, UnauthorizedError }, (params) => params.get("code")],
  [2, modern, (params) => params],
])(
  "the SDK's version %d signs in from the address alone, lists, calls, refreshes and sees an approval through",
  async (_, sdk, readCallback) => {
    const scene = await patchbay.newScene();
    await scene.connect("desk", { api_key: "desk-key" });

    const authProvider = newAuthProvider();
    const { kept } = authProvider;
    const newTransport = () =>
      new sdk.StreamableHTTPClientTransport(new URL("/mcp", patchbay.url), { authProvider });
    const newClient = () =>
      new sdk.Client({ name: "test", version: "1" }, { versionNegotiation: { mode: "auto" } });

    const first = newTransport();
    await expect(newClient().connect(first)).rejects.toBeInstanceOf(sdk.UnauthorizedError);
    expect(kept.page.href).toStartWith(`${patchbay.url}/oauth/authorize?`);
    await first.finishAuth(
      readCallback(new URL(await allow(scene, kept.page.search)).searchParams),
    );

    const mcp = newClient();
    await using _closing = { [Symbol.asyncDispose]: () => mcp.close() };
    await mcp.connect(newTransport());
    const call = (name, input = {}) => mcp.callTool({ name, arguments: input });

    expect((await mcp.listTools()).tools.map(({ name }) => name)).toContain("desk_shred");
    expect(textIn(await call("desk_read"))).toBe("Read");

    const { callId } = (await call("desk_shred")).structuredContent;
    const before = kept.tokens.refresh_token;
    await patchbay.query("update mcp_secrets set expires_at = now() where kind = 'access'");
    await patchbay.post(`/api/calls/${callId}/approval`, { decision: "approve" });

    expect(textIn(await call("patchbay_get_call", { callId }))).toBe("Shredded");
    expect(kept.tokens.refresh_token).not.toBe(before);

    const [grant] = (await patchbay.get(`${scene.path}/tokens`)).items;
    expect((await scene.calls()).map(({ caller }) => caller)).toEqual(
      Array(2).fill({ kind: "agent", id: grant.id }),
    );
  },
);
