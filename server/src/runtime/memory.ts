/** Implements `accountMemory`: an encrypted key-value store for each account. */

import { and, eq, sql } from "drizzle-orm";
import type { Account } from "../accounts/accounts";
import { PatchbayError, quote } from "../lib/errors";
import type { AccountMemory } from "../lib/scope/provider-scope";
import { formatCount, storable } from "../lib/text/text";
import { accountMemories } from "../platform/db/schema/memories";
import { digest } from "../platform/ids";
import type { Platform } from "../platform/platform";

const MAX_VALUE_LENGTH = 1_000_000;

export function memoryOf(
  { db, keyring }: Pick<Platform, "db" | "keyring">,
  account: Account | undefined,
): AccountMemory {
  if (!account) throw new PatchbayError("provider_error", "accountMemory needs an account.");

  const accountAssetId = account.asset.id;
  const idOf = (key: string): string => digest(`${accountAssetId} ${key}`);

  /** Returns the value that is stored afterwards. */
  async function write<T>(key: string, value: T, replaces: boolean): Promise<T> {
    if ((JSON.stringify(value)?.length ?? Number.POSITIVE_INFINITY) > MAX_VALUE_LENGTH) {
      throw new PatchbayError(
        "provider_error",
        `The memory ${quote(key)} must be JSON of at most ${formatCount(MAX_VALUE_LENGTH)} characters.`,
      );
    }

    const id = idOf(key);
    const sealedValue = keyring.seal(id, value);

    const [row] = await db
      .insert(accountMemories)
      .values({ id, accountAssetId, key: storable(key), sealedValue })
      .onConflictDoUpdate({ target: accountMemories.id, set: replaces ? { sealedValue } : { id } })
      .returning();

    return keyring.open<T>(id, row.sealedValue);
  }

  return {
    async get<T>(key: string): Promise<T | undefined> {
      const [row] = await db
        .select()
        .from(accountMemories)
        .where(eq(accountMemories.id, idOf(key)));

      return row && keyring.open<T>(row.id, row.sealedValue);
    },
    async list<T>(prefix: string): Promise<T[]> {
      const rows = await db
        .select()
        .from(accountMemories)
        .where(
          and(
            eq(accountMemories.accountAssetId, accountAssetId),
            sql`starts_with(${accountMemories.key}, ${storable(prefix)})`,
          ),
        )
        .orderBy(sql`${accountMemories.key} collate "C"`);

      return rows.map(({ id, sealedValue }) => keyring.open<T>(id, sealedValue));
    },
    set: async (key, value) => void (await write(key, value, true)),
    setOnce: (key, value) => write(key, value, false),
    delete: async (key) =>
      void (await db.delete(accountMemories).where(eq(accountMemories.id, idOf(key)))),
  };
}
