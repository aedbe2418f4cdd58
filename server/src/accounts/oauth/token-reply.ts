import { z } from "zod";
import { PatchbayError } from "../../lib/errors";
import { readReply, replyError } from "../../lib/http/errors";
import { isObject, type JsonObject } from "../../lib/json";
import type { GrantTokens } from "../../lib/oauth";

/** The tokens that a grant stores, encrypted. */
export type StoredTokens = GrantTokens;

export interface Tokens extends StoredTokens {
  expiresAt?: Date;
  /** Absent when the service granted exactly what was asked. */
  scopes?: string[];
  reply: JsonObject;
}

/** An OAuth error response, such as `invalid_grant` or `slow_down`. */
export interface OAuthError {
  error: string;
  description?: string;
}

const TEN_YEARS_IN_SECONDS = 315_360_000;

const Pair = z.object({
  access_token: z.string().regex(/^[!-~]+$/),
  refresh_token: z.string().min(1).optional().catch(undefined),
});

// Lenient where services differ: the old refresh token may already be invalid, so rejecting the
// response could lose the grant.
const TokenReply = Pair.extend({
  further_tokens: z.record(z.string(), Pair.optional().catch(undefined)).catch({}),
  expires_in: z.coerce.number().positive().max(TEN_YEARS_IN_SECONDS).optional().catch(undefined),
  scope: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .catch(undefined),
});

/** All the access and refresh tokens, for a redactor. */
export function secretsIn({ further = {}, ...own }: StoredTokens): string[] {
  return [own, ...Object.values(further)].flatMap(({ accessToken, refreshToken }) =>
    refreshToken ? [accessToken, refreshToken] : [accessToken],
  );
}

/** Parses an OAuth endpoint's JSON or form body. Returns OAuth errors too, but throws on an outage. */
export async function readOAuthBody(service: string, response: Response): Promise<JsonObject> {
  const reply = await readReply(response);
  const isForm = reply.headers.get("content-type")?.includes("x-www-form-urlencoded");
  const body = isForm ? Object.fromEntries(new URLSearchParams(reply.text)) : reply.json;

  const isOutage = reply.status >= 500 || reply.status === 429;
  if (isObject(body) && (response.ok || (body.error && !isOutage))) return body;

  // The body is left out of the error, since it may contain tokens that no redactor knows.
  if (response.ok)
    throw new PatchbayError("bad_reply", `${service} answered with neither JSON nor a form.`);
  throw replyError(service, reply, {
    message: "",
    code: reply.status === 401 ? "service_refused" : undefined,
  });
}

export function oauthErrorIn({
  error,
  error_description: description,
}: JsonObject): OAuthError | undefined {
  if (!error) return undefined;

  const code = isObject(error) ? (error.code ?? error.type) : error;

  return {
    error: typeof code === "string" ? code : "unknown_error",
    description: typeof description === "string" ? description : undefined,
  };
}

export function describeOAuthError({ error, description }: OAuthError): string {
  return description ? `${error} (${description})` : error;
}

/** Throws if there are neither tokens nor an error. The message has field names, never values. */
export function toTokens(service: string, reply: JsonObject): Tokens | OAuthError {
  const parsed = TokenReply.safeParse(reply);

  if (!parsed.success) {
    const refusal = oauthErrorIn(reply);
    if (refusal) return refusal;

    const names = Object.keys(reply).map((name) => (/^[a-zA-Z_.-]{1,30}$/.test(name) ? name : "…"));

    throw new PatchbayError(
      "bad_reply",
      `${service} sent no usable access_token. Its reply has the fields: ${names.join(", ") || "none"}.`,
      {
        suggestion: "The provider's oauth.readTokens can rename them.",
      },
    );
  }

  const { access_token, refresh_token, expires_in, scope, further_tokens } = parsed.data;
  const scopes = typeof scope === "string" ? scope.split(/[\s,]+/).filter(Boolean) : scope;
  const further = Object.entries(further_tokens).flatMap(([name, pair]) =>
    pair ? [[name, { accessToken: pair.access_token, refreshToken: pair.refresh_token }]] : [],
  );

  return {
    accessToken: access_token,
    refreshToken: refresh_token,
    further: further.length > 0 ? Object.fromEntries(further) : undefined,
    expiresAt: expires_in ? new Date(Date.now() + expires_in * 1000) : undefined,
    // Services whose apps have permissions in place of scopes send an empty list.
    scopes: scopes?.length ? scopes : undefined,
    reply,
  };
}
