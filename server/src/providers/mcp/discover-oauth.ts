import {
  type AuthorizationServerMetadata,
  checkResourceAllowed,
  discoverOAuthServerInfo,
  extractWWWAuthenticateParams,
  registerClient,
} from "@modelcontextprotocol/client";
import { type DiscoveredOAuth, messageOf, PatchbayError } from "patchbay";

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** In order of preference. A server that lists none takes the last. */
const AUTH_METHODS = ["none", "client_secret_post", "client_secret_basic"];

/** Finds where the users of an MCP server sign in, and registers Patchbay there. */
export async function discoverMcpOAuth(url: string, redirectUri: string): Promise<DiscoveredOAuth> {
  const { resourceMetadataUrl, scope } = await challengeOf(url);

  const {
    authorizationServerUrl,
    authorizationServerMetadata: metadata,
    resourceMetadata,
  } = await discoverOAuthServerInfo(url, { resourceMetadataUrl }).catch(failedTo("be found"));

  if (!metadata) throw cannotSignIn("it names no sign-in server");

  // Otherwise one server could have us fetch, and send it, a token that is meant for another.
  const resource = resourceMetadata?.resource ?? url;
  if (!checkResourceAllowed({ requestedResource: url, configuredResource: resource }))
    throw cannotSignIn(`it asks for access to another address, ${resource}`);

  if (!metadata.code_challenge_methods_supported?.includes("S256"))
    throw cannotSignIn("its sign-in server does not offer PKCE with S256");
  if (!metadata.registration_endpoint)
    throw cannotSignIn("its sign-in server does not let clients register themselves");

  const endpoints = endpointsIn(metadata);
  requireSecure(metadata.registration_endpoint);

  const scopes = scope?.split(" ").filter(Boolean) ?? resourceMetadata?.scopes_supported ?? [];
  const offered = metadata.token_endpoint_auth_methods_supported;
  const method = AUTH_METHODS.find((each) => offered?.includes(each)) ?? "client_secret_basic";

  const client = await registerClient(authorizationServerUrl, {
    metadata,
    scope: scopes.join(" ") || undefined,
    clientMetadata: {
      client_name: "Patchbay",
      redirect_uris: [redirectUri],
      grant_types: ["authorization_code", "refresh_token"],
      response_types: ["code"],
      token_endpoint_auth_method: method,
    },
  }).catch(failedTo("register Patchbay"));

  const agreed = client.token_endpoint_auth_method ?? method;

  return {
    app: {
      clientId: client.client_id,
      clientSecret: agreed === "none" ? undefined : client.client_secret,
    },
    endpoints: { ...endpoints, clientAuth: agreed === "client_secret_basic" ? "basic" : "body" },
    sendsIssuer: metadata.authorization_response_iss_parameter_supported === true,
    scopes,
    resource,
  };
}

/** An unauthenticated request returns the header that says where the metadata is. */
async function challengeOf(url: string): Promise<{ resourceMetadataUrl?: URL; scope?: string }> {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "application/json, text/event-stream" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 0, method: "ping" }),
  });
  await response.body?.cancel();

  return extractWWWAuthenticateParams(response);
}

function endpointsIn(metadata: AuthorizationServerMetadata): DiscoveredOAuth["endpoints"] {
  const revokeUrl = "revocation_endpoint" in metadata ? metadata.revocation_endpoint : undefined;

  return {
    issuer: metadata.issuer,
    authorizeUrl: requireSecure(metadata.authorization_endpoint),
    tokenUrl: requireSecure(metadata.token_endpoint),
    revokeUrl: typeof revokeUrl === "string" ? requireSecure(revokeUrl) : undefined,
  };
}

function requireSecure(address: string): string {
  const { protocol, hostname } = new URL(address);
  if (protocol === "https:" || (protocol === "http:" && LOOPBACK.test(hostname))) return address;

  throw cannotSignIn(`${address} is not an https address`);
}

function failedTo(action: string): (thrown: unknown) => never {
  return (thrown) => {
    if (thrown instanceof PatchbayError) throw thrown;

    throw cannotSignIn(`its sign-in server could not ${action} (${messageOf(thrown)})`);
  };
}

function cannotSignIn(reason: string): PatchbayError {
  return new PatchbayError(
    "authorization_failed",
    `Signing in to this MCP server is not possible: ${reason}.`,
    { suggestion: "If the server takes a token, give the account one instead." },
  );
}
