import { index, integer, json, pgTable, text, unique } from "drizzle-orm/pg-core";
import type { ErrorBody } from "../../../lib/errors";
import { timestampNow, timestamptz } from "./columns";
import { sceneOwner } from "./identity";
import { personOwner } from "./people";

/** An organisation's own registration with a service. */
export const oauthApps = pgTable(
  "oauth_apps",
  {
    id: text().primaryKey(),
    orgId: sceneOwner(),
    provider: text().notNull(),
    clientId: text().notNull(),
    sealedSecret: text(),
  },
  (table) => [unique("oauth_apps_one_each").on(table.orgId, table.provider)],
);

/** The one stored copy of a person's tokens at a service. Several accounts may share it. */
export const grants = pgTable(
  "grants",
  {
    id: text().primaryKey(),
    orgId: sceneOwner(),
    /** The provider that has the endpoints. */
    provider: text().notNull(),
    clientId: text().notNull(),
    /** The service's id for the person. Null when the service does not say. */
    subject: text(),
    /** Who first signed in. Not a reference: the grant stays when they leave. */
    connectedBy: text().notNull(),
    sealedTokens: text().notNull(),
    /** The endpoints and the registration, where they were discovered. */
    sealedDiscovery: text(),
    /** Goes up whenever the tokens change. */
    version: integer().notNull().default(1),
    expiresAt: timestamptz(),
    refreshedAt: timestampNow(),
    /** Why the service no longer honours it. */
    deadReason: text(),
    /** The server that is refreshing it, and when that server's lease ends. */
    leaseServerId: text(),
    leaseUntil: timestamptz(),
    createdAt: timestampNow(),
  },
  (table) => [
    unique("grants_one_each").on(table.provider, table.clientId, table.subject, table.orgId),
    index().on(table.orgId),
  ],
);

export type GrantRow = typeof grants.$inferSelect;

/** One attempt to connect an account by signing in at its service. */
export const authorizations = pgTable(
  "authorizations",
  {
    id: text().primaryKey(),
    sceneId: sceneOwner(),
    personId: personOwner(),
    /** The provider of the account that is being connected. */
    provider: text().notNull(),
    method: text({ enum: ["oauth", "device_code"] }).notNull(),
    clientId: text().notNull(),
    scopes: json().$type<string[]>().notNull(),
    /** The account that is being reconnected. */
    assetId: text(),
    returnTo: text(),
    /** Each works once, and is then cleared. */
    stateHash: text().unique(),
    codeHash: text(),
    /** The PKCE verifier and then the callback's parameters, or the device code. */
    sealedFlow: text(),
    sealedDiscovery: text(),
    pollSeconds: integer(),
    nextPollAt: timestamptz(),
    status: text({ enum: ["pending", "connected", "failed"] })
      .notNull()
      .default("pending"),
    connectedAssetId: text(),
    /** After a failure: the account to name in `shareWith` on the next attempt. */
    shareWith: text(),
    error: json().$type<ErrorBody>(),
    expiresAt: timestamptz().notNull(),
    createdAt: timestampNow(),
  },
  (table) => [index().on(table.expiresAt)],
);

export type AuthorizationRow = typeof authorizations.$inferSelect;
