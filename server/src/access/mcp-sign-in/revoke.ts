import { eq } from "drizzle-orm";
import type { Db } from "../../platform/db/database";
import { sceneTokens } from "../../platform/db/schema/identity";
import { mcpSecrets } from "../../platform/db/schema/mcp-sign-in";
import { revokeTokens } from "../tokens";
import { authenticateClient } from "./clients";
import { required } from "./parameters";
import { findSecret } from "./secrets";

/** The revocation endpoint. A refresh token revokes its whole grant. An unknown token is not an error. */
export async function revokeSecret(db: Db, params: URLSearchParams): Promise<void> {
  const clientId = await authenticateClient(db, params);
  const secret = (await findSecret(db, required(params, "token")))?.secret;
  if (secret?.clientId !== clientId) return;

  if (secret.kind === "refresh") await revokeTokens(db, eq(sceneTokens.id, secret.tokenId));
  else await db.delete(mcpSecrets).where(eq(mcpSecrets.hash, secret.hash));
}
