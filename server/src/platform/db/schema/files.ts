import { index, integer, pgTable, text } from "drizzle-orm/pg-core";
import { assets } from "./assets";
import { timestampNow } from "./columns";
import { sceneOwner } from "./identity";

/** Uploads for forms and for tools' arguments. Their scene is the organisation. */
export const storedFiles = pgTable(
  "stored_files",
  {
    id: text().primaryKey(),
    sceneId: sceneOwner(),
    /** The key that `packed` is encrypted with. */
    sealedKey: text().notNull(),
    packed: text().notNull(),
    createdAt: timestampNow(),
  },
  (table) => [index().on(table.sceneId)],
);

/** What `importOnce` has kept for an account. */
export const accountImports = pgTable("account_imports", {
  accountAssetId: text()
    .primaryKey()
    .references(() => assets.id, { onDelete: "cascade" }),
  accountVersion: integer().notNull(),
  format: text().notNull(),
  packed: text().notNull(),
});
