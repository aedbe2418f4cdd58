import { boolean, index, pgTable, text } from "drizzle-orm/pg-core";
import { timestampNow, timestamptz } from "./columns";

// The first four tables have the columns that better-auth expects.

export const people = pgTable("people", {
  id: text().primaryKey(),
  name: text().notNull(),
  email: text().notNull().unique(),
  emailVerified: boolean().notNull().default(false),
  image: text(),
  createdAt: timestampNow(),
  updatedAt: timestampNow(),
});

/** A reference to a person. The row is deleted with them. */
export const personOwner = () =>
  text()
    .notNull()
    .references(() => people.id, { onDelete: "cascade" });

export const sessions = pgTable(
  "sessions",
  {
    id: text().primaryKey(),
    userId: personOwner(),
    /** Useless by itself: a client must present it signed, and the signing secret is sealed. */
    token: text().notNull().unique(),
    ipAddress: text(),
    userAgent: text(),
    expiresAt: timestamptz().notNull(),
    createdAt: timestampNow(),
    updatedAt: timestampNow(),
  },
  (table) => [index().on(table.userId)],
);

/** How a person signs in. Only the password's hash is used. */
export const logins = pgTable(
  "logins",
  {
    id: text().primaryKey(),
    userId: personOwner(),
    accountId: text().notNull(),
    providerId: text().notNull(),
    password: text(),
    accessToken: text(),
    refreshToken: text(),
    idToken: text(),
    accessTokenExpiresAt: timestamptz(),
    refreshTokenExpiresAt: timestamptz(),
    scope: text(),
    createdAt: timestampNow(),
    updatedAt: timestampNow(),
  },
  (table) => [index().on(table.userId)],
);

export const verifications = pgTable(
  "verifications",
  {
    id: text().primaryKey(),
    identifier: text().notNull(),
    value: text().notNull(),
    expiresAt: timestamptz().notNull(),
    createdAt: timestampNow(),
    updatedAt: timestampNow(),
  },
  (table) => [index().on(table.identifier)],
);

/** One row, created on the first start. */
export const install = pgTable("install", {
  id: text().primaryKey(),
  /** Exists before anyone has signed up, so that the admin token has somebody to act as. */
  firstOwnerId: text()
    .notNull()
    .references(() => people.id),
  /** The first owner's first organisation. Not a reference: when it is deleted, no other replaces it. */
  firstOrgId: text(),
  sealedSessionSecret: text().notNull(),
});
