import { type AnyPgColumn, index, integer, json, pgTable, text, unique } from "drizzle-orm/pg-core";
import type { JsonObject } from "../../lib/json";
import { momentOfInsert } from "./columns";
import { sceneOwner } from "./identity";
import { grants } from "./oauth";

export const assets = pgTable(
  "assets",
  {
    id: text().primaryKey(),
    sceneId: sceneOwner(),
    scope: text({ enum: ["org", "scene"] }).notNull(),
    provider: text().notNull(),
    /** `provider/type`. */
    type: text().notNull(),
    name: text().notNull(),
    description: text(),
    externalId: text().notNull(),
    parentExternalId: text(),
    accountAssetId: text().references((): AnyPgColumn => assets.id, { onDelete: "cascade" }),
    /** For an account that was connected by signing in. */
    grantId: text().references(() => grants.id),
    fields: json().$type<JsonObject>().notNull(),
    /** The names of the fields inside `sealedFields`, so that a list needs no key. */
    secretFields: json().$type<string[]>().notNull(),
    sealedFields: text(),
    /** Goes up with every edit. A client made from an older version is replaced. */
    version: integer().notNull().default(1),
    createdAt: momentOfInsert(),
    updatedAt: momentOfInsert(),
  },
  (table) => [
    index().on(table.sceneId, table.id),
    index().on(table.accountAssetId),
    index().on(table.grantId),
    unique("assets_pinned_once")
      .on(table.sceneId, table.type, table.accountAssetId, table.externalId)
      .nullsNotDistinct(),
  ],
);

export type AssetRow = typeof assets.$inferSelect;
