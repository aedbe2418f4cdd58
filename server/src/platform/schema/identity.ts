import { type AnyPgColumn, index, integer, pgTable, text } from "drizzle-orm/pg-core";
import { momentOfInsert } from "./columns";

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
    createdAt: momentOfInsert(),
  },
  (table) => [index().on(table.sceneId, table.id)],
);
