import { boolean, index, pgTable, text } from "drizzle-orm/pg-core";
import { moment, momentOfInsert } from "./columns";

// The first four tables have the columns that better-auth expects.

export const people = pgTable("people", {
  id: text().primaryKey(),
  name: text().notNull(),
  email: text().notNull().unique(),
  emailVerified: boolean().notNull().default(false),
  image: text(),
  createdAt: momentOfInsert(),
  updatedAt: momentOfInsert(),
});

/** The column of every row that lives and dies with a person. */
export const personOwner = () =>
  text()
    .notNull()
    .references(() => people.id, { onDelete: "cascade" });

export const sessions = pgTable(
  "sessions",
  {
    id: text().primaryKey(),
    userId: personOwner(),
    /** Of no use by itself: a client must present it signed, and the signing secret is sealed. */
    token: text().notNull().unique(),
    ipAddress: text(),
    userAgent: text(),
    expiresAt: moment().notNull(),
    createdAt: momentOfInsert(),
    updatedAt: momentOfInsert(),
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
    accessTokenExpiresAt: moment(),
    refreshTokenExpiresAt: moment(),
    scope: text(),
    createdAt: momentOfInsert(),
    updatedAt: momentOfInsert(),
  },
  (table) => [index().on(table.userId)],
);

export const verifications = pgTable(
  "verifications",
  {
    id: text().primaryKey(),
    identifier: text().notNull(),
    value: text().notNull(),
    expiresAt: moment().notNull(),
    createdAt: momentOfInsert(),
    updatedAt: momentOfInsert(),
  },
  (table) => [index().on(table.identifier)],
);

/** One row, made by the first start. */
export const install = pgTable("install", {
  id: text().primaryKey(),
  /** Exists before anyone has signed up, so that the admin token has somebody to act as. */
  firstOwnerId: text()
    .notNull()
    .references(() => people.id),
  /** The first that the first owner made. Not a reference: when it is deleted, no other takes its place. */
  firstOrgId: text(),
  sealedSessionSecret: text().notNull(),
});
