import { eq, sql } from "drizzle-orm";
import { type Caller, requirePerson } from "../../identity/callers";
import { invalidField, quote } from "../../lib/errors";
import type { Fetch } from "../../lib/http/bounded-fetch";
import { shorten } from "../../lib/text/text";
import { mcpClients, mcpCodes } from "../../platform/db/schema/mcp-sign-in";
import { digest, newSecret } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import { openScene } from "../authorize";
import { findClient, type McpClient } from "./clients";
import { checkResource } from "./metadata";
import { OAuthError } from "./oauth-error";
import { optional, required } from "./parameters";
import { isRegistered } from "./redirects";

export interface ConsentPreview {
  clientName: string;
  publisher?: string;
  redirectUri: string;
  /** Whether the code goes to a program on the person's own device. */
  isLocal: boolean;
  /** Why the request cannot be allowed. Denying it tells the client so. */
  problem?: string;
}

export interface Consent {
  /** The query string that the client sent the browser with. */
  request: string;
  decision: "allow" | "deny";
  sceneId?: string;
  readOnly?: boolean;
}

/** An authorization request whose redirect URI is registered for its client. */
interface AccessRequest {
  client: McpClient;
  redirectUri: string;
  state?: string;
  /** The PKCE challenge, or the error to send to the redirect URI. */
  challenge: string | OAuthError;
}

export async function previewConsent(
  app: Pick<Platform, "config" | "publicUrl" | "db" | "cache">,
  send: Fetch,
  caller: Caller,
  query: string,
): Promise<ConsentPreview> {
  const { client, redirectUri, challenge } = await readRequest(app, send, caller, query);
  const url = new URL(redirectUri);

  return {
    clientName: client.name,
    publisher: client.publisher,
    redirectUri: url.href,
    isLocal: url.protocol !== "https:",
    problem: challenge instanceof OAuthError ? challenge.message : undefined,
  };
}

/** Returns the URL to which the browser is redirected, to deliver the decision to the client. */
export async function decideConsent(
  app: Pick<Platform, "config" | "publicUrl" | "db" | "cache">,
  send: Fetch,
  caller: Caller,
  { request: query, decision, sceneId, readOnly = false }: Consent,
): Promise<{ redirectUrl: string }> {
  const request = await readRequest(app, send, caller, query);
  const { client, redirectUri, challenge } = request;

  if (challenge instanceof OAuthError) return redirectWith(app, request, challenge.toOAuth());
  if (decision === "deny") return redirectWith(app, request, { error: "access_denied" });

  if (!sceneId) throw invalidField("sceneId", "Choose a scene to allow.");
  await openScene(app.db, caller, sceneId);

  const code = newSecret("pbk");
  await app.db.update(mcpClients).set({ wasAllowed: true }).where(eq(mcpClients.id, client.id));
  await app.db.insert(mcpCodes).values({
    hash: digest(code),
    clientId: client.id,
    clientName: client.name,
    redirectUri,
    challenge,
    sceneId,
    personId: caller.id,
    readOnly,
    expiresAt: sql`now() + interval '5 minutes'`,
  });

  return redirectWith(app, request, { code });
}

/** Only a signed-in person gets this far, so a stranger cannot make the server fetch a document. */
async function readRequest(
  app: Pick<Platform, "config" | "publicUrl" | "db" | "cache">,
  send: Fetch,
  caller: Caller,
  query: string,
): Promise<AccessRequest> {
  requirePerson(caller, "authorize an MCP client");

  const params = new URLSearchParams(query);
  const client = await findClient(app, send, required(params, "client_id"));

  const redirectUri =
    client.redirectUris.length === 1
      ? (optional(params, "redirect_uri") ?? client.redirectUris[0])
      : required(params, "redirect_uri");

  if (!isRegistered(client.redirectUris, redirectUri)) {
    throw new OAuthError(
      "invalid_redirect_uri",
      `${quote(shorten(redirectUri, 200))} is not one of this client's redirect addresses.`,
    );
  }

  const request = { client, redirectUri, state: params.get("state") ?? undefined };

  try {
    if (required(params, "response_type") !== "code")
      throw new OAuthError("unsupported_response_type", "response_type must be code.");

    checkResource(app, params);

    return { ...request, challenge: readChallenge(params) };
  } catch (thrown) {
    if (thrown instanceof OAuthError) return { ...request, challenge: thrown };
    throw thrown;
  }
}

function readChallenge(params: URLSearchParams): string {
  const challenge = required(params, "code_challenge");

  if (optional(params, "code_challenge_method") !== "S256")
    throw new OAuthError("invalid_request", "code_challenge_method must be S256.");
  if (!/^[\w-]{43}$/.test(challenge))
    throw new OAuthError("invalid_request", "code_challenge is not a SHA-256 hash in base64url.");

  return challenge;
}

function redirectWith(
  { publicUrl }: Pick<Platform, "publicUrl">,
  { redirectUri, state }: AccessRequest,
  outcome: Record<string, string>,
): { redirectUrl: string } {
  const url = new URL(redirectUri);

  for (const [name, value] of Object.entries({ ...outcome, state, iss: publicUrl }))
    if (value !== undefined) url.searchParams.set(name, value);

  return { redirectUrl: url.href };
}
