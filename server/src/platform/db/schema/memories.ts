import { index, pgTable, text } from "drizzle-orm/pg-core";
import { assets } from "./assets";

/** What provider code keeps for an account. The id is a digest of the account and the key. */
export const accountMemories = pgTable(
  "account_memories",
  {
    id: text().primaryKey(),
    accountAssetId: text()
      .notNull()
      .references(() => assets.id, { onDelete: "cascade" }),
    key: text().notNull(),
    sealedValue: text().notNull(),
  },
  (table) => [index().on(table.accountAssetId)],
);
