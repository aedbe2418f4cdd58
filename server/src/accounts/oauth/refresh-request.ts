import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, PatchbayError } from "../../lib/errors";
import type { TokenPair } from "../../lib/oauth";
import type { GrantRow } from "../../platform/db/schema/oauth";
import type { Platform } from "../../platform/platform";
import type { OAuthClient } from "./client";
import { describeOAuthError, type OAuthError, type StoredTokens, type Tokens } from "./token-reply";

const ATTEMPTS = 3;
const BACKOFF_MS = 200;

type Outcome = Tokens | OAuthError | PatchbayError;

/**
 * Requests new tokens, with up to three attempts. A slow attempt is not aborted when the next
 * starts: the service may have rotated the refresh token, and then only that response has the new
 * one.
 */
export async function requestRefresh(
  client: OAuthClient,
  tokens: Required<TokenPair>,
  timeoutMs: number,
): Promise<Tokens | OAuthError> {
  const granted = Promise.withResolvers<Tokens>();
  const attempts: Promise<Outcome>[] = [];

  const attempt = async (): Promise<Outcome> => {
    const outcome = await client.refresh(tokens).catch(asFailure);
    if ("accessToken" in outcome) granted.resolve(outcome);

    return outcome;
  };

  while (attempts.length < ATTEMPTS) {
    const latest = attempt();
    attempts.push(latest);

    const outcome = await Promise.race([
      granted.promise,
      latest,
      sleep(timeoutMs / ATTEMPTS, undefined, { ref: false }),
    ]);
    if (!outcome && client.mayOverlapRefreshes) continue;
    if (!(outcome instanceof PatchbayError && outcome.details.retryable)) break;

    await sleep(BACKOFF_MS * attempts.length);
  }

  const outcome = await Promise.race([
    granted.promise,
    Promise.all(attempts).then((all) => all[all.length - 1]),
  ]);
  if (outcome instanceof PatchbayError) throw outcome;

  return outcome;
}

function asFailure(thrown: unknown): PatchbayError {
  if (!(thrown instanceof PatchbayError)) throw thrown;

  // Not reported as `timeout`, which would suggest that the tool's own request may have been sent.
  const code = thrown.code === "timeout" ? "service_unreachable" : thrown.code;

  return new PatchbayError(
    code,
    `The account's access could not be renewed. ${thrown.message}`,
    thrown.details,
  );
}

/**
 * Refreshes a grant's additional tokens. The account works without them, so this never throws: a
 * token that the service has revoked is dropped, and any other failure leaves the token unchanged.
 */
export async function refreshFurther(
  { config, log }: Pick<Platform, "config" | "log">,
  grant: GrantRow,
  client: OAuthClient,
  stored: StoredTokens["further"],
): Promise<StoredTokens["further"]> {
  if (!stored) return undefined;

  const further = { ...stored };

  const warn = (name: string, reason: string): void =>
    log.warn({ grant: grant.id, provider: grant.provider }, `${name} was not refreshed: ${reason}`);

  async function refresh(name: string, { accessToken, refreshToken }: TokenPair): Promise<void> {
    if (!refreshToken) return;

    const outcome = await requestRefresh(
      client,
      { accessToken, refreshToken },
      config.limits.oauthTimeoutMs,
    );

    if ("error" in outcome) {
      if (outcome.error === "invalid_grant") delete further[name];

      return warn(name, describeOAuthError(outcome));
    }

    further[name] = {
      accessToken: outcome.accessToken,
      refreshToken: outcome.refreshToken ?? refreshToken,
    };
  }

  await Promise.all(
    Object.entries(stored).map(([name, pair]) =>
      refresh(name, pair).catch((thrown: unknown) => warn(name, messageOf(thrown))),
    ),
  );

  return further;
}
