import { json, pgTable, text } from "drizzle-orm/pg-core";
import { timestampNow } from "./columns";

/** The servers that are alive. Work assigned to any other server has been abandoned. */
export const servers = pgTable("servers", {
  id: text().primaryKey(),
  /** Its keys. The first is the one that it encrypts with. */
  keyIds: json().$type<string[]>().notNull(),
  seenAt: timestampNow(),
});
