import { boolean, index, integer, json, pgTable, text } from "drizzle-orm/pg-core";
import { timestampNow, timestamptz } from "./columns";
import { sceneOwner, sceneTokens } from "./identity";
import { personOwner } from "./people";

/** Clients that registered themselves. One that is named by a metadata document has no row. */
export const mcpClients = pgTable("mcp_clients", {
  id: text().primaryKey(),
  name: text().notNull(),
  redirectUris: json().$type<string[]>().notNull(),
  secretHash: text(),
  /** Anyone can register, so a client may be deleted until a person has authorized it. */
  wasAllowed: boolean().notNull().default(false),
  createdAt: timestampNow(),
});

/** Authorization codes, with what the person consented to. A used one is kept, to detect a replay. */
export const mcpCodes = pgTable("mcp_codes", {
  hash: text().primaryKey(),
  clientId: text().notNull(),
  clientName: text().notNull(),
  redirectUri: text().notNull(),
  challenge: text().notNull(),
  sceneId: sceneOwner(),
  personId: personOwner(),
  readOnly: boolean().notNull(),
  tries: integer().notNull().default(0),
  /** The grant that it was exchanged for. */
  tokenId: text().references(() => sceneTokens.id, { onDelete: "cascade" }),
  /** It was used a second time, by its own client and with the right verifier. */
  wasReplayed: boolean().notNull().default(false),
  expiresAt: timestamptz().notNull(),
});

/** The access and refresh tokens of a grant. The grant itself is a scene token. */
export const mcpSecrets = pgTable(
  "mcp_secrets",
  {
    hash: text().primaryKey(),
    kind: text({ enum: ["access", "refresh"] }).notNull(),
    tokenId: text()
      .notNull()
      .references(() => sceneTokens.id, { onDelete: "cascade" }),
    clientId: text().notNull(),
    audience: text().notNull(),
    /** A used refresh token is kept, to detect its reuse. */
    spentAt: timestamptz(),
    expiresAt: timestamptz().notNull(),
  },
  (table) => [index().on(table.tokenId)],
);

export type McpSecretRow = typeof mcpSecrets.$inferSelect;
