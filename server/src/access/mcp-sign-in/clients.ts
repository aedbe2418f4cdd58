import { desc, eq, inArray } from "drizzle-orm";
import type { Fetch } from "../../lib/http/bounded-fetch";
import type { JsonObject } from "../../lib/json";
import type { Db } from "../../platform/db/database";
import { mcpClients } from "../../platform/db/schema/mcp-sign-in";
import { digest, newId, newSecret } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import { readClientDescription } from "./client-description";
import { isDocumentUrl, loadClientDocument } from "./client-document";
import { AUTH_METHODS, GRANT_TYPES } from "./metadata";
import { OAuthError } from "./oauth-error";
import { optional, required } from "./parameters";

export interface McpClient {
  id: string;
  name: string;
  redirectUris: string[];
  /** The host that serves its metadata document: the only thing about the client that is verified. */
  publisher?: string;
}

/** Beyond this many, the oldest are deleted. Refusing new ones would let a stranger block registration. */
const MAX_UNAUTHORIZED_CLIENTS = 2_000;

export async function registerClient(
  { db, rateLimits }: Pick<Platform, "db" | "rateLimits">,
  address: string,
  body: unknown,
): Promise<JsonObject> {
  await rateLimits.take("guessAcross", `register:${address}`);

  const { client_name, redirect_uris, ...rest } = readClientDescription(body);
  const method = AUTH_METHODS.find((each) => each === rest.token_endpoint_auth_method) ?? "none";
  const secret = method === "none" ? undefined : newSecret("pbx");

  const [{ id, createdAt }] = await db
    .insert(mcpClients)
    .values({
      id: newId("cli"),
      name: client_name,
      redirectUris: redirect_uris,
      secretHash: secret && digest(secret),
    })
    .returning();

  const surplus = db
    .select({ id: mcpClients.id })
    .from(mcpClients)
    .where(eq(mcpClients.wasAllowed, false))
    .orderBy(desc(mcpClients.id))
    .offset(MAX_UNAUTHORIZED_CLIENTS);
  await db.delete(mcpClients).where(inArray(mcpClients.id, surplus));

  return {
    client_id: id,
    client_id_issued_at: Math.floor(createdAt.getTime() / 1000),
    ...(secret && { client_secret: secret, client_secret_expires_at: 0 }),
    client_name,
    redirect_uris,
    token_endpoint_auth_method: method,
    grant_types: GRANT_TYPES,
    response_types: ["code"],
  };
}

export async function findClient(
  app: Pick<Platform, "config" | "db" | "cache">,
  send: Fetch,
  id: string,
): Promise<McpClient> {
  if (!isDocumentUrl(id)) return findRegistered(app.db, id);

  const { client_name, redirect_uris } = await loadClientDocument(app, send, id);

  return { id, name: client_name, redirectUris: redirect_uris, publisher: new URL(id).host };
}

/** Returns the client's id. No metadata document is fetched: a code or token already names its client. */
export async function authenticateClient(db: Db, params: URLSearchParams): Promise<string> {
  const id = required(params, "client_id");
  if (isDocumentUrl(id)) return id;

  const { secretHash } = await findRegistered(db, id);
  if (secretHash && secretHash !== digest(optional(params, "client_secret") ?? ""))
    throw new OAuthError("invalid_client", "The client's secret is missing or wrong.");

  return id;
}

async function findRegistered(db: Db, id: string): Promise<typeof mcpClients.$inferSelect> {
  const [row] = await db.select().from(mcpClients).where(eq(mcpClients.id, id));
  if (row) return row;

  throw new OAuthError(
    "invalid_client",
    "This client is not registered here. Remove the server from the client and add it again.",
  );
}
