import { boolean, index, integer, json, pgTable, text } from "drizzle-orm/pg-core";
import { moment, momentOfInsert } from "./columns";
import { sceneOwner, sceneTokens } from "./identity";
import { personOwner } from "./people";

/** Clients that registered themselves. One that is named by a metadata document has no row. */
export const mcpClients = pgTable("mcp_clients", {
  id: text().primaryKey(),
  name: text().notNull(),
  redirectUris: json().$type<string[]>().notNull(),
  secretHash: text(),
  /** Until a person lets it in, it is only a stranger's word, and may be forgotten. */
  wasAllowed: boolean().notNull().default(false),
  createdAt: momentOfInsert(),
});

/** What a person consented to, until it expires. A spent one is kept, so that its return is noticed. */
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
  /** The grant that it made. */
  tokenId: text().references(() => sceneTokens.id, { onDelete: "cascade" }),
  /** It came again, from its own client and with the right verifier. */
  wasReplayed: boolean().notNull().default(false),
  expiresAt: moment().notNull(),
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
    /** A spent refresh token is kept, so that its return is noticed. */
    spentAt: moment(),
    expiresAt: moment().notNull(),
  },
  (table) => [index().on(table.tokenId)],
);

export type McpSecretRow = typeof mcpSecrets.$inferSelect;
