import { pgTable, text } from "drizzle-orm/pg-core";
import { momentOfInsert } from "./columns";

/** The servers that are alive. Work held by any other has been abandoned. */
export const servers = pgTable("servers", {
  id: text().primaryKey(),
  seenAt: momentOfInsert(),
});
