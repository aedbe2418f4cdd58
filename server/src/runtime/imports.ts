/** Storage for `importOnce`, with which a provider caches something costly per account version. */

import { and, eq, lte } from "drizzle-orm";
import type { Account } from "../accounts/accounts";
import { pack, unpack } from "../platform/crypto/packing";
import type { Db } from "../platform/db/database";
import { assets } from "../platform/db/schema/assets";
import { accountImports } from "../platform/db/schema/files";

/** Returns the stored import for this version of the account, or runs `make` and stores its result. */
export async function loadOrImport(
  db: Db,
  { asset, version }: Account,
  format: string,
  make: () => Promise<string>,
): Promise<string> {
  const [kept] = await db
    .select()
    .from(accountImports)
    .where(
      and(
        eq(accountImports.accountAssetId, asset.id),
        eq(accountImports.accountVersion, version),
        eq(accountImports.format, format),
      ),
    );
  if (kept) return (await unpack(kept.packed)).toString();

  const text = await make();
  const values = { accountVersion: version, format, packed: await pack(text) };

  await db.transaction(async (tx) => {
    // The account may have been removed meanwhile.
    const [row] = await tx.select().from(assets).where(eq(assets.id, asset.id)).for("key share");
    if (!row) return;

    await tx
      .insert(accountImports)
      .values({ accountAssetId: asset.id, ...values })
      .onConflictDoUpdate({
        target: accountImports.accountAssetId,
        set: values,
        setWhere: lte(accountImports.accountVersion, version),
      });
  });

  return text;
}
