import { parseJson } from "patchbay";
import { z } from "zod";

const AUTH_CLAIM = "https://api.openai.com/auth";

const Claims = z.object({
  sub: z.string().optional(),
  email: z.string().nullish(),
  exp: z.number().optional(),
  [AUTH_CLAIM]: z.object({ chatgpt_account_id: z.string().nullish() }).optional(),
});

export interface TokenClaims {
  userId?: string;
  email?: string;
  /** The ChatGPT workspace. One user may have several. */
  accountId?: string;
  /** In epoch seconds. */
  expiresAt?: number;
}

/** Tokens come straight from the token endpoint, so checking a signature would add nothing. */
export function claimsOf(token: unknown): TokenClaims {
  const payload = typeof token === "string" ? token.split(".").at(1) : undefined;
  const claims = Claims.safeParse(
    parseJson(Buffer.from(payload ?? "", "base64url").toString()),
  ).data;

  return {
    userId: claims?.sub,
    email: claims?.email ?? undefined,
    accountId: claims?.[AUTH_CLAIM]?.chatgpt_account_id ?? undefined,
    expiresAt: claims?.exp,
  };
}
