import { json, pgTable, text } from "drizzle-orm/pg-core";
import { momentOfInsert } from "./columns";

/** The servers that are alive. Work held by any other has been abandoned. */
export const servers = pgTable("servers", {
  id: text().primaryKey(),
  /** The keys that it has, the sealing one first. */
  keyIds: json().$type<string[]>().notNull(),
  seenAt: momentOfInsert(),
});
