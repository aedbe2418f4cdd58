import {
  type AnyPgColumn,
  boolean,
  index,
  integer,
  pgTable,
  primaryKey,
  text,
} from "drizzle-orm/pg-core";
import { moment, momentOfInsert } from "./columns";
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
    createdAt: momentOfInsert(),
  },
  (table) => [index().on(table.parentId)],
);

/** The column of every row that lives and dies with a scene. */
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
    /** Its form of MCP. Null leaves it to the number of tools. */
    compact: boolean(),
    createdBy: personOwner(),
    expiresAt: moment(),
    revokedAt: moment(),
    lastUsedAt: moment(),
    createdAt: momentOfInsert(),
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
    createdAt: momentOfInsert(),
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
    /** Whom it is about, or for an invitation who made it. */
    personId: personOwner(),
    orgId: text().references(() => scenes.id, { onDelete: "cascade" }),
    role: text({ enum: ROLES }),
    email: text(),
    expiresAt: moment().notNull(),
  },
  (table) => [index().on(table.orgId)],
);

export type LinkRow = typeof links.$inferSelect;
