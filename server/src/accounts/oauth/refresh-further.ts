import { messageOf } from "../../lib/errors";
import type { TokenPair } from "../../lib/oauth";
import type { GrantRow } from "../../platform/db/schema/oauth";
import type { Platform } from "../../platform/platform";
import type { OAuthClient } from "./client";
import { askForRefresh } from "./refresh-request";
import { describeRefusal, type StoredTokens } from "./token-reply";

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
