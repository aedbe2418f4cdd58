import { boolean, index, pgTable, text } from "drizzle-orm/pg-core";
import { assets } from "./assets";
import { moment } from "./columns";
import { personOwner } from "./people";

/** A phone or a browser that runs tools. Each is an account of its provider, and has that asset's id. */
export const devices = pgTable("devices", {
  id: text()
    .primaryKey()
    .references(() => assets.id, { onDelete: "cascade" }),
  personId: personOwner(),
  /** The whole organisation may use it, and not its owner alone. */
  isShared: boolean().notNull(),
  tokenHash: text().notNull().unique(),
  /** Null while its stream is closed. */
  seenAt: moment(),
});

export type DeviceRow = typeof devices.$inferSelect;

/** A call on its way to a device and back. It has the call's id, and lives only as long as that waits. */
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
    /** Until when it may be picked up, and until when answered. */
    pickUpBy: moment().notNull(),
    expiresAt: moment().notNull(),
  },
  (table) => [index().on(table.deviceId)],
);
