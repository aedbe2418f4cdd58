import type { Asset } from "../../job-provider";
import type { JsonObject } from "../../lib/json";
import type { Keyring } from "../../platform/crypto/keyring";
import type { AssetRow } from "../../platform/db/schema/assets";
import { ACCOUNT_TYPE, codeType, storedType } from "../../providers/definition";

export type Secrets = Record<string, string>;

type StoredFields = Pick<AssetRow, "fields" | "secretFields" | "sealedFields">;

export function sealFields(
  keyring: Keyring,
  assetId: string,
  fields: JsonObject,
  secrets: Secrets,
): StoredFields {
  const secretFields = Object.keys(secrets);

  return {
    fields,
    secretFields,
    sealedFields: secretFields.length > 0 ? keyring.seal(assetId, secrets) : null,
  };
}

export function openSecrets(keyring: Keyring, row: Pick<AssetRow, "id" | "sealedFields">): Secrets {
  return row.sealedFields ? keyring.open(row.id, row.sealedFields) : {};
}

export function isAccountRow(row: AssetRow): boolean {
  return row.type === storedType(row.provider, ACCOUNT_TYPE);
}

/** `provider:ast_…` of the account that an asset belongs to, or that it is. */
export function accountIdOf(row: AssetRow): string | undefined {
  const assetId = isAccountRow(row) ? row.id : row.accountAssetId;

  return assetId ? `${row.provider}:${assetId}` : undefined;
}

/** The asset as provider code sees it. It includes secrets, so only its own provider may receive it. */
export function toProviderAsset(row: AssetRow, secrets: Secrets): Asset {
  return {
    id: row.id,
    type: codeType(row.type),
    name: row.name,
    external_id: row.externalId,
    accountId: accountIdOf(row),
    parentId: row.parentExternalId ?? undefined,
    health: row.health ? { ...row.health, stale: row.checkFailures > 0 } : undefined,
    fields: { ...row.fields, ...secrets },
  };
}
