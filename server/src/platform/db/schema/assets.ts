import { sql } from "drizzle-orm";
import {
  type AnyPgColumn,
  boolean,
  index,
  integer,
  json,
  pgTable,
  text,
  unique,
} from "drizzle-orm/pg-core";
import type { Health } from "../../../job-provider";
import type { ErrorBody } from "../../../lib/errors";
import type { JsonObject } from "../../../lib/json";
import { timestampNow, timestamptz } from "./columns";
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
    /** Goes up with every edit. A client built from an older version is replaced. */
    version: integer().notNull().default(1),
    // The live state, as last fetched. A check changes neither `version` nor `updatedAt`.
    health: json().$type<Health>(),
    preview: json().$type<JsonObject>(),
    fetchedAt: timestamptz(),
    checkError: json().$type<ErrorBody>(),
    /** How many fetches in a row have failed. */
    checkFailures: integer().notNull().default(0),
    nextCheckAt: timestamptz().notNull().defaultNow(),
    /** Something has just changed it, so it is checked before others that are due. */
    isUrgent: boolean().notNull().default(false),
    createdAt: timestampNow(),
    updatedAt: timestampNow(),
  },
  (table) => [
    index().on(table.sceneId, table.id),
    // Organisation-wide assets and accounts are few, and are read without scanning a scene's pins.
    index("assets_of_org").on(table.sceneId, table.id).where(sql`${table.scope} = 'org'`),
    index("assets_accounts").on(table.sceneId, table.id).where(sql`${table.type} like '%/account'`),
    index().on(table.accountAssetId),
    index().on(table.grantId),
    index().on(table.type, table.nextCheckAt),
    unique("assets_pinned_once")
      .on(table.sceneId, table.type, table.accountAssetId, table.externalId)
      .nullsNotDistinct(),
  ],
);

/** Accounts created from environment variables. A row outlives its account, so a removed one is not recreated. */
export const environmentAccounts = pgTable("environment_accounts", {
  /** `provider/VARIABLE`. */
  source: text().primaryKey(),
  assetId: text().references(() => assets.id, { onDelete: "set null" }),
});

/** The live state of an asset whose credential or settings have changed. */
export const UNCHECKED = {
  health: null,
  preview: null,
  fetchedAt: null,
  checkError: null,
  checkFailures: 0,
  nextCheckAt: sql`now()`,
  isUrgent: true,
};

export type AssetRow = typeof assets.$inferSelect;
