import { createHash } from "node:crypto";
import { and, eq, gt, sql } from "drizzle-orm";
import { PatchbayError } from "../../lib/errors";
import { sceneTokens } from "../../platform/db/schema/identity";
import { mcpCodes } from "../../platform/db/schema/mcp-sign-in";
import { digest } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import { createToken, revokeTokens } from "../tokens";
import { audienceOf } from "./metadata";
import { OAuthError } from "./oauth-error";
import { optional, required } from "./parameters";
import { issueSecrets, type TokenReply } from "./secrets";

/** Creates the grant that a person consented to. A code allows one attempt, even if that fails. */
export async function redeemCode(
  app: Pick<Platform, "publicUrl" | "db" | "log">,
  clientId: string,
  params: URLSearchParams,
): Promise<TokenReply> {
  const hash = digest(required(params, "code"));
  const verifier = required(params, "code_verifier");
  const redirectUri = optional(params, "redirect_uri");

  const [code] = await app.db
    .update(mcpCodes)
    .set({ tries: sql`${mcpCodes.tries} + 1` })
    .where(and(eq(mcpCodes.hash, hash), gt(mcpCodes.expiresAt, sql`now()`)))
    .returning();

  if (code?.clientId !== clientId)
    throw new OAuthError("invalid_grant", "This code has expired, or is not this client's.");
  if (redirectUri && redirectUri !== code.redirectUri)
    throw new OAuthError("invalid_grant", "redirect_uri is not the one that the code was sent to.");
  if (createHash("sha256").update(verifier).digest("base64url") !== code.challenge)
    throw new OAuthError("invalid_grant", "code_verifier does not match the code's challenge.");

  // Checked after the verifier, or anyone who had seen a used code could revoke its grant.
  if (code.tries > 1) {
    await updateCode(app, hash, { wasReplayed: true });

    throw new OAuthError(
      "invalid_grant",
      "This code was used before, so any grant from it is revoked.",
    );
  }

  // The scene token's own secret is discarded, so only the client's OAuth tokens give access.
  const { id: tokenId } = await createToken(
    app.db,
    { kind: "person", id: code.personId },
    code.sceneId,
    { name: code.clientName, readOnly: code.readOnly },
  ).catch((thrown: unknown) => {
    if (thrown instanceof PatchbayError && thrown.code === "not_found")
      throw new OAuthError("invalid_grant", "The person who consented is no longer in that scene.");
    throw thrown;
  });

  await updateCode(app, hash, { tokenId });

  return issueSecrets(app.db, { tokenId, clientId, audience: audienceOf(app) });
}

/** A replay may overtake the first use, so whichever of the two writes last revokes the grant. */
async function updateCode(
  app: Pick<Platform, "db" | "log">,
  hash: string,
  change: { tokenId: string } | { wasReplayed: true },
): Promise<void> {
  const [code] = await app.db
    .update(mcpCodes)
    .set(change)
    .where(eq(mcpCodes.hash, hash))
    .returning();
  if (!code?.tokenId || !code.wasReplayed) return;

  await revokeTokens(app.db, eq(sceneTokens.id, code.tokenId));
  app.log.warn({ tokenId: code.tokenId }, "A code was reused, so its grant is revoked");
}
