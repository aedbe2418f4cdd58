import {
  type AnyPgColumn,
  boolean,
  index,
  integer,
  pgTable,
  primaryKey,
  text,
} from "drizzle-orm/pg-core";
import { timestampNow, timestamptz } from "./columns";
import { personOwner } from "./people";

export const scenes = pgTable(
  "scenes",
  {
    id: text().primaryKey(),
    /** Null for an organisation. */
    parentId: text().references((): AnyPgColumn => scenes.id, { onDelete: "cascade" }),
    name: text().notNull(),
    /** Goes up with every change to what the scene's toolset is built from. */
    revision: integer().notNull().default(0),
    createdAt: timestampNow(),
  },
  (table) => [index().on(table.parentId)],
);

/** A reference to a scene. The row is deleted with it. */
export const sceneOwner = () =>
  text()
    .notNull()
    .references(() => scenes.id, { onDelete: "cascade" });

export const sceneTokens = pgTable(
  "scene_tokens",
  {
    id: text().primaryKey(),
    sceneId: sceneOwner(),
    name: text().notNull(),
    hash: text().notNull().unique(),
    readOnly: boolean().notNull().default(false),
    /** Whether MCP serves it the compact tool list. Null decides by the number of tools. */
    compact: boolean(),
    createdBy: personOwner(),
    expiresAt: timestamptz(),
    revokedAt: timestamptz(),
    lastUsedAt: timestamptz(),
    createdAt: timestampNow(),
  },
  (table) => [index().on(table.sceneId, table.id)],
);

export type TokenRow = typeof sceneTokens.$inferSelect;

export const ROLES = ["owner", "member"] as const;

export type Role = (typeof ROLES)[number];

export const members = pgTable(
  "members",
  {
    orgId: sceneOwner(),
    personId: personOwner(),
    role: text({ enum: ROLES }).notNull(),
    createdAt: timestampNow(),
  },
  (table) => [primaryKey({ columns: [table.orgId, table.personId] }), index().on(table.personId)],
);

/** One-time links. Using one deletes it. */
export const links = pgTable(
  "links",
  {
    id: text().primaryKey(),
    kind: text({ enum: ["setup", "invitation", "reset"] }).notNull(),
    hash: text().notNull().unique(),
    /** Whom it is about, or who created it if it is an invitation. */
    personId: personOwner(),
    orgId: text().references(() => scenes.id, { onDelete: "cascade" }),
    role: text({ enum: ROLES }),
    email: text(),
    expiresAt: timestamptz().notNull(),
  },
  (table) => [index().on(table.orgId)],
);

export type LinkRow = typeof links.$inferSelect;
