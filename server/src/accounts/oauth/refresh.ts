import { and, eq, isNull, lt, or, type SQL, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { announceHealth } from "../../events/scene-events";
import { changeScene } from "../../identity/scene-store";
import { messageOf, PatchbayError } from "../../lib/errors";
import { shorten } from "../../lib/text/text";
import { assets } from "../../platform/db/schema/assets";
import { type GrantRow, grants } from "../../platform/db/schema/oauth";
import { isDeadServer } from "../../platform/lifecycle/presence";
import type { Platform } from "../../platform/platform";
import { needsReconnect } from "../accounts";
import type { AccountsContext } from "../context";
import { clientOf, loadGrant, openTokens, revokeGrants, sealTokens, tokenColumns } from "./grants";
import { refreshFurther, requestRefresh } from "./refresh-request";
import { describeOAuthError } from "./token-reply";

const SAVE_ATTEMPTS = 3;
const POLL_MS = 50;

const NO_LEASE = { leaseServerId: null, leaseUntil: null };

/** Some services expire a refresh token that has been unused for weeks. */
const UNUSED_TOO_LONG = sql`now() - interval '7 days'`;

/**
 * Returns the grant with newer tokens than `seen`, or marked as dead. Concurrent callers on all
 * servers share one refresh, which runs to completion and is saved even if they all time out.
 */
export function refreshGrant(app: AccountsContext, seen: GrantRow): Promise<GrantRow> {
  return app.refreshes.run(`${seen.id} ${seen.version}`, () =>
    app.tasks.track(() => refreshOrWait(app, seen)),
  );
}

/** Refreshes unused grants, so that their accounts stay connected. */
export async function refreshIdleGrants(app: AccountsContext): Promise<void> {
  const idle = await app.db
    .select()
    .from(grants)
    .where(and(isNull(grants.deadReason), lt(grants.refreshedAt, UNUSED_TOO_LONG)));

  for (const grant of idle) {
    if (app.tasks.signal.aborted) return;

    try {
      if (openTokens(app.keyring, grant).refreshToken) await refreshGrant(app, grant);
    } catch (thrown) {
      app.log.warn({ grant: grant.id }, `An idle grant was not refreshed: ${messageOf(thrown)}`);
    }
  }
}

async function refreshOrWait(app: AccountsContext, seen: GrantRow): Promise<GrantRow> {
  while (true) {
    if (await takeLease(app, seen)) {
      await refreshUnderLease(app, seen);

      return loadGrant(app.db, seen.id);
    }

    const current = await loadGrant(app.db, seen.id);
    if (current.version !== seen.version || current.deadReason) return current;

    if (app.tasks.signal.aborted)
      throw new PatchbayError("interrupted", "The server is stopping.", { retryable: true });
    await Bun.sleep(POLL_MS);
  }
}

/** A lease rather than a lock, since no transaction may stay open during a request to the service. */
async function takeLease(
  { db, serverId, config }: Pick<Platform, "config" | "db" | "serverId">,
  seen: GrantRow,
): Promise<boolean> {
  const seconds = (2 * config.limits.oauthTimeoutMs) / 1000 + 15;
  const isFree = or(isDeadServer(grants.leaseServerId), lt(grants.leaseUntil, sql`now()`));

  const taken = await db
    .update(grants)
    .set({ leaseServerId: serverId, leaseUntil: sql`now() + make_interval(secs => ${seconds})` })
    .where(and(isUnchanged(seen), isNull(grants.deadReason), isFree))
    .returning({ id: grants.id });

  return taken.length > 0;
}

async function refreshUnderLease(app: AccountsContext, seen: GrantRow): Promise<void> {
  let keptOnFailure: PgUpdateSetSource<typeof grants> = {};

  try {
    const stored = openTokens(app.keyring, seen);
    const { accessToken, refreshToken } = stored;
    if (!refreshToken)
      return await markDead(
        app,
        seen,
        "its access has ended, and the service gave no way to renew it",
      );

    const client = await clientOf(app, seen);
    const asking = requestRefresh(
      client,
      { accessToken, refreshToken },
      app.config.limits.oauthTimeoutMs,
    );

    // Concurrent, to finish within the lease. The additional tokens may have rotated even if the
    // main refresh fails, so they are saved in either case.
    const [further] = await Promise.all([
      refreshFurther(app, seen, client, stored.further),
      asking.catch(() => {}),
    ]);
    if (further)
      keptOnFailure = { sealedTokens: sealTokens(app.keyring, seen.id, { ...stored, further }) };

    const outcome = await asking;

    if (!("error" in outcome)) {
      // A response without a refresh token means that the old one is still valid.
      const tokens = {
        ...outcome,
        refreshToken: outcome.refreshToken ?? refreshToken,
        further: { ...further, ...outcome.further },
      };
      await save(app, seen, tokenColumns(app.keyring, seen.id, tokens));

      // If the account was removed during the refresh, only the old tokens were revoked.
      const isRemoved = (await app.db.$count(grants, eq(grants.id, seen.id))) === 0;
      if (isRemoved)
        await revokeGrants(app, [
          { ...seen, sealedTokens: sealTokens(app.keyring, seen.id, tokens) },
        ]);

      return;
    }

    if (outcome.error === "invalid_grant")
      return await markDead(app, seen, `the service answered ${describeOAuthError(outcome)}`);

    // For example invalid_client. The grant stays, since it works again once the OAuth app is
    // fixed.
    throw new PatchbayError(
      "service_refused",
      `The account's access could not be renewed: ${describeOAuthError(outcome)}.`,
      {
        suggestion: "An owner should check the OAuth app's client id and secret.",
      },
    );
  } catch (thrown) {
    await save(app, seen, keptOnFailure);
    throw thrown;
  }
}

/** Retries, since the new refresh token exists nowhere else. A concurrent reconnection wins. */
async function save(
  { db, tasks }: Pick<Platform, "db" | "tasks">,
  seen: GrantRow,
  columns: PgUpdateSetSource<typeof grants>,
): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await tasks.retryDuringOutage(() =>
        db
          .update(grants)
          .set({ ...columns, ...NO_LEASE })
          .where(isUnchanged(seen)),
      );
      return;
    } catch (thrown) {
      if (attempt === SAVE_ATTEMPTS) throw thrown;
      await Bun.sleep(1_000 * attempt);
    }
  }
}

async function markDead(
  app: Pick<Platform, "publicUrl" | "db" | "log" | "bus">,
  seen: GrantRow,
  reason: string,
): Promise<void> {
  const deadReason = shorten(reason, 300);
  app.log.warn(
    { grant: seen.id, provider: seen.provider },
    `An account needs reconnecting: ${deadReason}`,
  );

  const accounts = await changeScene(
    app.db,
    { id: seen.orgId, orgId: seen.orgId },
    "org",
    async (tx) => {
      const [marked] = await tx
        .update(grants)
        .set({ deadReason, ...NO_LEASE })
        .where(isUnchanged(seen))
        .returning();
      const rows = marked ? await tx.select().from(assets).where(eq(assets.grantId, seen.id)) : [];

      return Promise.all(
        rows.map(async (row) => {
          const checkError = needsReconnect(app, row, { deadReason }).toJSON();
          const health = { status: "red", reason: checkError.message } as const;

          // Raising the version stops a running health check from overwriting this.
          await tx
            .update(assets)
            .set({ health, checkError, checkFailures: 1, version: row.version + 1 })
            .where(eq(assets.id, row.id));

          return { row, health };
        }),
      );
    },
  );

  for (const { row, health } of accounts) announceHealth(app, row, health);
}

function isUnchanged({ id, version }: GrantRow): SQL | undefined {
  return and(eq(grants.id, id), eq(grants.version, version));
}
