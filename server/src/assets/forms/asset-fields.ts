import { and, eq, or } from "drizzle-orm";
import { accountIdOf } from "../../accounts/secrets/vault";
import { hasFile } from "../../files/stored-files";
import type { Scene } from "../../identity/scene-store";
import type { ConfigFieldDefinition } from "../../lib/form-fields";
import type { JsonObject } from "../../lib/json";
import type { Db } from "../../platform/db/database";
import { assets } from "../../platform/db/schema/assets";
import { visibleIn } from "../asset-store";
import { formError, type ReadForm } from "./forms";

/**
 * Validates the fields that refer to an uploaded file or to another asset (by id, external id or
 * name), and replaces each asset reference with its external id. Throws if the form has any error.
 * Returns `accountId`, or else the account of the first referenced asset of this provider.
 */
export async function resolveAssetFields(
  db: Db,
  { scene, provider }: { scene: Scene; provider: { id: string } },
  form: ConfigFieldDefinition[],
  { values: { fields }, errors }: ReadForm,
  accountId: string | undefined,
  before: JsonObject = {},
): Promise<string | undefined> {
  let account = accountId;

  for (const { id, label, type } of form) {
    if (fields[id] === undefined || fields[id] === before[id]) continue;
    const value = String(fields[id]);

    if (type.kind === "file" && !(await hasFile(db, scene.orgId, value))) {
      errors.set(id, `${label} must be the id of a file that was uploaded to this organisation.`);
    }

    if (type.kind !== "asset") continue;

    const named = or(eq(assets.id, value), eq(assets.externalId, value), eq(assets.name, value));
    const found = await db
      .select()
      .from(assets)
      .where(and(visibleIn(scene), eq(assets.type, type.assetType.replace("_", "/")), named));

    const inAccount = found.filter(
      (row) =>
        row.provider !== provider.id ||
        !account ||
        [accountIdOf(row), row.accountAssetId].includes(account),
    );
    const byId = inAccount.filter((row) => row.id === value || row.externalId === value);
    const matches = byId.length > 0 ? byId : inAccount;

    if (matches.length === 1) {
      fields[id] = matches[0].externalId;
      if (matches[0].provider === provider.id) account ??= accountIdOf(matches[0]);
    } else if (matches.length > 1) {
      errors.set(id, `${label} could be any of: ${matches.map((row) => row.id).join(", ")}.`);
    } else {
      errors.set(
        id,
        found.length > 0
          ? `${label} belongs to another account.`
          : `${label} must be one that is pinned in this scene.`,
      );
    }
  }

  if (errors.size > 0) throw formError(errors);

  return account;
}
