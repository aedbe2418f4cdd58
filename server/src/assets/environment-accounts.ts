/** Creates accounts in the first organisation from the server's environment variables. */

import { eq, sql } from "drizzle-orm";
import { ACCOUNT_CHANGED, tryToOpen } from "../accounts/accounts";
import { sealFields } from "../accounts/secrets/vault";
import { announceAsset } from "../events/scene-events";
import { changeScene, findScene } from "../identity/scene-store";
import { messageOf } from "../lib/errors";
import { canonicalJson } from "../lib/json";
import type { Keyring } from "../platform/crypto/keyring";
import type { Db } from "../platform/db/database";
import {
  type AssetRow,
  assets,
  environmentAccounts,
  UNCHECKED,
} from "../platform/db/schema/assets";
import { install } from "../platform/db/schema/people";
import { newId } from "../platform/ids";
import type { Platform } from "../platform/platform";
import { baseUrlOf } from "../providers/addresses";
import { ACCOUNT_TYPE, isActive, requireAssetType } from "../providers/definition";
import type { UnifiedProvider } from "../providers/unified";
import { insertAccount } from "./asset-store";
import type { AssetsContext } from "./context";
import { type FormValues, formError, readForm } from "./forms/forms";

interface EnvironmentAccount extends FormValues {
  provider: UnifiedProvider;
  variable: string;
  name?: string;
}

/** Creates or updates each account without contacting its service. Idempotent, on any server. */
export async function adoptEnvironment(
  app: Pick<AssetsContext, "config" | "db" | "keyring" | "log" | "bus" | "registry">,
): Promise<void> {
  const found = app.registry
    .list()
    .filter(isActive)
    .flatMap((provider) => findAccounts(app, provider));
  if (found.length === 0) return;

  const [{ firstOrgId }] = await app.db.select().from(install);
  const org = firstOrgId ? await findScene(app.db, firstOrgId) : undefined;
  if (!org) return;

  for (const account of found) {
    // This locks the organisation, so servers that start together take turns.
    const row = await changeScene(app.db, org, "org", (tx) =>
      upsertAccount(app, tx, org.id, account),
    );
    if (!row) continue;

    app.bus.publish(ACCOUNT_CHANGED, row.id);
    announceAsset(app, row, row.version === 1 ? "added" : "updated");
  }
}

/** Other programs use these variables too, so an unusable value is a warning and not an error. */
function findAccounts(
  { config, log }: Pick<Platform, "config" | "log">,
  provider: UnifiedProvider,
): EnvironmentAccount[] {
  const orWarn = <T>(subject: string, find: () => T[]): T[] => {
    try {
      return find();
    } catch (thrown) {
      log.warn(`${subject} gives no ${provider.name} account: ${messageOf(thrown)}`);
      return [];
    }
  };

  const declared = orWarn("The environment", () => {
    const context = { read: config.readVariable, baseUrl: baseUrlOf(provider) };

    return provider.environment?.(context) ?? [];
  });

  return declared.flatMap(({ variable, name, fields, stored }) =>
    orWarn(variable, (): EnvironmentAccount[] => {
      if (stored) return [{ provider, variable, name, ...stored }];

      const form = requireAssetType(provider, ACCOUNT_TYPE).crud?.create?.fields ?? [];
      const { values, errors } = readForm(form, fields);
      if (errors.size > 0) throw formError(errors);

      return [{ provider, variable, name, ...values }];
    }),
  );
}

/** Returns the row if it was created or changed. An account that a person removed is not recreated. */
async function upsertAccount(
  app: Pick<Platform, "config" | "keyring">,
  tx: Db,
  orgId: string,
  account: EnvironmentAccount,
): Promise<AssetRow | undefined> {
  const { provider, variable, fields, secrets } = account;
  const source = `${provider.id}/${variable}`;

  const [known] = await tx
    .select({ row: assets })
    .from(environmentAccounts)
    .leftJoin(assets, eq(assets.id, environmentAccounts.assetId))
    .where(eq(environmentAccounts.source, source));

  if (known) return known.row ? updateAccount(app.keyring, tx, known.row, account) : undefined;

  const id = newId("ast");
  const row = await insertAccount(tx, orgId, provider.id, {
    id,
    name: account.name ?? `${provider.name} (${variable})`,
    // Startup must not contact the service. Viewing the account triggers an earlier check.
    nextCheckAt: new Date(Date.now() + app.config.limits.checkIntervalMs),
    ...sealFields(app.keyring, id, fields, secrets),
  });
  await tx.insert(environmentAccounts).values({ source, assetId: id });

  return row;
}

/** Replaces all fields but the name together, so the key is never sent to an address a person set. */
async function updateAccount(
  keyring: Keyring,
  tx: Db,
  row: AssetRow,
  account: FormValues,
): Promise<AssetRow | undefined> {
  const fields = { ...account.fields, name: row.fields.name };
  const stored = [row.fields, tryToOpen(keyring, row).secrets];
  if (canonicalJson(stored) === canonicalJson([fields, account.secrets])) return undefined;

  const [updated] = await tx
    .update(assets)
    .set({
      ...UNCHECKED,
      ...sealFields(keyring, row.id, fields, account.secrets),
      version: row.version + 1,
      updatedAt: sql`now()`,
    })
    .where(eq(assets.id, row.id))
    .returning();

  return updated;
}
