import { eq, lte } from "drizzle-orm";
import type { Caller } from "../../identity/callers";
import { PatchbayError } from "../../lib/errors";
import type { DeviceCode } from "../../lib/oauth";
import { authorizations } from "../../platform/db/schema/oauth";
import type { AssetsContext } from "../context";
import { finishAttempt } from "./connect";
import {
  type AuthorizationView,
  IS_PENDING,
  openAttempt,
  toAuthorizationView,
  updateAuthorization,
} from "./store";

/** What RFC 8628 adds to the interval on `slow_down`. */
const SLOW_DOWN_SECONDS = 5;

/** Longer than a poll plus connecting the account, so that polls never overlap. */
const POLL_LEASE_MS = 60_000;

/**
 * Returns an authorization's status. For a device flow it polls the service first, but never more
 * often than the service allows, whatever the number of requests and servers.
 */
export async function pollAuthorization(
  app: AssetsContext,
  caller: Caller,
  id: string,
): Promise<AuthorizationView> {
  const attempt = await openAttempt(app, caller, id);

  const isThis = eq(authorizations.id, id);
  const isDue = lte(authorizations.nextPollAt, new Date());
  const lease = { nextPollAt: new Date(Date.now() + POLL_LEASE_MS) };
  const due = await updateAuthorization(app.db, lease, isThis, IS_PENDING, isDue);

  if (!due?.sealedFlow) return toAuthorizationView(app, attempt.scene, attempt.row);

  const code = app.keyring.open<DeviceCode>(id, due.sealedFlow);

  return finishAttempt(app, attempt, async (client) => {
    const outcome = await client.pollDevice(code).catch((thrown: unknown) => {
      // An outage should not force the person to start again.
      if (thrown instanceof PatchbayError && thrown.details.retryable)
        return { error: "authorization_pending" };
      throw thrown;
    });

    if (!("error" in outcome) || !["authorization_pending", "slow_down"].includes(outcome.error))
      return outcome;

    const pollSeconds =
      (due.pollSeconds ?? 0) + (outcome.error === "slow_down" ? SLOW_DOWN_SECONDS : 0);
    const nextPollAt = new Date(Date.now() + pollSeconds * 1000);
    await updateAuthorization(app.db, { pollSeconds, nextPollAt }, isThis);

    return undefined;
  });
}
