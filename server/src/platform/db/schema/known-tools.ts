import { json, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { JsonSchema } from "../../../lib/schema/json-schema";
import { assets } from "./assets";

/** The parts of a tool that are compared to detect a change. */
export interface ToolVersion {
  title?: string;
  description: string;
  inputSchema: JsonSchema;
  readOnly: boolean;
  requiresApproval: boolean;
  destructive?: boolean;
}

/**
 * Each tool that its service may change, as it was first seen or last accepted. A row outlives its
 * tool, so that a tool cannot disappear and return changed without being noticed.
 */
export const knownTools = pgTable(
  "known_tools",
  {
    accountAssetId: text()
      .notNull()
      .references(() => assets.id, { onDelete: "cascade" }),
    /** A hash of the service's name for the tool, which may be of any length. */
    key: text().notNull(),
    /** A hash of the version before it was redacted. */
    digest: text().notNull(),
    version: json().$type<ToolVersion>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.accountAssetId, table.key] })],
);
