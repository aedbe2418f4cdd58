import { boolean, index, pgTable, text } from "drizzle-orm/pg-core";
import { assets } from "./assets";
import { timestamptz } from "./columns";
import { personOwner } from "./people";

/** A phone or a browser that runs tools. Each is an account of its provider, and has that asset's id. */
export const devices = pgTable("devices", {
  id: text()
    .primaryKey()
    .references(() => assets.id, { onDelete: "cascade" }),
  personId: personOwner(),
  /** The whole organisation may use it, not only its owner. */
  isShared: boolean().notNull(),
  tokenHash: text().notNull().unique(),
  /** Null while its stream is closed. */
  seenAt: timestamptz(),
});

export type DeviceRow = typeof devices.$inferSelect;

/** A call on its way to a device and back. It has the call's id, and exists only while the call waits. */
export const deviceCalls = pgTable(
  "device_calls",
  {
    id: text().primaryKey(),
    deviceId: text()
      .notNull()
      .references(() => devices.id, { onDelete: "cascade" }),
    tool: text().notNull(),
    status: text({ enum: ["pending", "delivered", "answered"] }).notNull(),
    /** The arguments, and then the result. */
    sealedPayload: text().notNull(),
    /** The deadlines for picking it up, and for answering it. */
    pickUpBy: timestamptz().notNull(),
    expiresAt: timestamptz().notNull(),
  },
  (table) => [index().on(table.deviceId)],
);
