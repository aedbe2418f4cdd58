import { quote } from "../../lib/errors";
import type { JsonObject } from "../../lib/json";
import { shorten } from "../../lib/text/text";
import type { Platform } from "../../platform/platform";
import { OAuthError } from "./oauth-error";
import { isLoopback } from "./redirects";

export const AUTH_METHODS = ["none", "client_secret_post", "client_secret_basic"];

export const GRANT_TYPES = ["authorization_code", "refresh_token"];

export const CONSENT_PAGE = "/oauth/authorize";

export function audienceOf({ publicUrl }: Pick<Platform, "publicUrl">): string {
  return `${publicUrl}/mcp`;
}

export function resourceMetadataUrl(app: Pick<Platform, "publicUrl">, requestUrl: string): string {
  return `${originFor(app, requestUrl)}/.well-known/oauth-protected-resource/mcp`;
}

export function describeResource(app: Pick<Platform, "publicUrl">, requestUrl: string): JsonObject {
  return {
    resource: `${originFor(app, requestUrl)}/mcp`,
    resource_name: "Patchbay",
    authorization_servers: [app.publicUrl],
    bearer_methods_supported: ["header"],
  };
}

export function describeAuthorizationServer({
  publicUrl,
}: Pick<Platform, "publicUrl">): JsonObject {
  return {
    issuer: publicUrl,
    authorization_endpoint: `${publicUrl}${CONSENT_PAGE}`,
    token_endpoint: `${publicUrl}/oauth/token`,
    registration_endpoint: `${publicUrl}/oauth/register`,
    revocation_endpoint: `${publicUrl}/oauth/revoke`,
    response_types_supported: ["code"],
    response_modes_supported: ["query"],
    grant_types_supported: GRANT_TYPES,
    code_challenge_methods_supported: ["S256"],
    token_endpoint_auth_methods_supported: AUTH_METHODS,
    revocation_endpoint_auth_methods_supported: AUTH_METHODS,
    authorization_response_iss_parameter_supported: true,
    client_id_metadata_document_supported: true,
  };
}

/** Older clients name no resource, and some name only the origin. Both can only mean `/mcp`. */
export function checkResource(app: Pick<Platform, "publicUrl">, params: URLSearchParams): void {
  for (const resource of params.getAll("resource").filter(Boolean)) {
    const url = URL.parse(resource);
    if (url && !url.hash && isOwnOrigin(app, url) && /^\/(mcp\/?)?$/.test(url.pathname)) continue;

    throw new OAuthError(
      "invalid_target",
      `This server issues tokens for ${audienceOf(app)}, not for ${quote(shorten(resource, 200))}.`,
    );
  }
}

/** A client rejects metadata whose origin differs from the one that its user entered. */
function originFor(app: Pick<Platform, "publicUrl">, requestUrl: string): string {
  const url = new URL(requestUrl);

  return isOwnOrigin(app, url) ? url.origin : app.publicUrl;
}

/** A server on loopback is called `localhost` as often as `127.0.0.1`. */
function isOwnOrigin({ publicUrl }: Pick<Platform, "publicUrl">, url: URL): boolean {
  const own = new URL(publicUrl);

  return url.origin === own.origin || (isLoopback(own) && isLoopback(url) && url.port === own.port);
}
