import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, PatchbayError } from "../../lib/errors";
import type { TokenPair } from "../../lib/oauth";
import type { GrantRow } from "../../platform/db/schema/oauth";
import type { Platform } from "../../platform/platform";
import type { OAuthClient } from "./client";
import { describeRefusal, type Refusal, type StoredTokens, type Tokens } from "./token-reply";

const ATTEMPTS = 3;
const BACKOFF_MS = 200;

type Outcome = Tokens | Refusal | PatchbayError;

/**
 * Asks for new tokens up to three times. A slow attempt is not dropped when the next begins: the
 * service may have spent the refresh token on it, and then its reply holds the only new one.
 */
export async function askForRefresh(
  client: OAuthClient,
  tokens: Required<TokenPair>,
  timeoutMs: number,
): Promise<Tokens | Refusal> {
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

  // Not a timeout of the tool, which has sent nothing and whose outcome is not in doubt.
  const code = thrown.code === "timeout" ? "service_unreachable" : thrown.code;

  return new PatchbayError(
    code,
    `The account's access could not be renewed. ${thrown.message}`,
    thrown.details,
  );
}

/**
 * Refreshes those of a grant's further tokens that rotate. The account works without them, so this
 * never throws: one that the service has ended is dropped, and any other failure leaves it as it was.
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

    const outcome = await askForRefresh(
      client,
      { accessToken, refreshToken },
      config.limits.oauthTimeoutMs,
    );

    if ("error" in outcome) {
      if (outcome.error === "invalid_grant") delete further[name];

      return warn(name, describeRefusal(outcome));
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
