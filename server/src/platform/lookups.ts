/** The rows that every agent's request reads. */
import { and, eq, gt, type SQL, type SQLWrapper, sql } from "drizzle-orm";

import type { Db } from "./db/database";
import { scenes, sceneTokens, type TokenRow } from "./db/schema/identity";
import { mcpSecrets } from "./db/schema/mcp-sign-in";
import { createStreamLookups, type StreamLookups } from "./stream-lookups";
import { TokenLookup } from "./token-lookup";

export interface FoundToken {
  hash: string;
  token: TokenRow;
  scene: typeof scenes.$inferSelect;
}

/** Each goes by the hash of what the caller presents. */
export interface Lookups extends StreamLookups {
  sceneToken: TokenLookup<FoundToken>;
  /** One from an MCP client's sign-in, while it has not expired. */
  accessToken: TokenLookup<FoundToken & { audience: string }>;
}

export function createLookups(db: Db): Lookups {
  const ofToken = eq(scenes.id, sceneTokens.sceneId);

  return {
    ...createStreamLookups(db),

    sceneToken: byHash(
      db
        .select({ hash: sceneTokens.hash, token: sceneTokens, scene: scenes })
        .from(sceneTokens)
        .innerJoin(scenes, ofToken)
        .where(isAsked(sceneTokens.hash))
        .prepare("scene_tokens_by_hash"),
    ),

    accessToken: byHash(
      db
        .select({
          hash: mcpSecrets.hash,
          audience: mcpSecrets.audience,
          token: sceneTokens,
          scene: scenes,
        })
        .from(mcpSecrets)
        .innerJoin(sceneTokens, eq(sceneTokens.id, mcpSecrets.tokenId))
        .innerJoin(scenes, ofToken)
        .where(
          and(
            isAsked(mcpSecrets.hash),
            eq(mcpSecrets.kind, "access"),
            gt(mcpSecrets.expiresAt, sql`now()`),
          ),
        )
        .prepare("access_tokens_by_hash"),
    ),
  };
}

/** After a change on this server, so that it holds here from the next request on. */
export function forgetTokens({ sceneToken, accessToken }: Lookups): void {
  sceneToken.forget();
  accessToken.forget();
}

/** One parameter for any number of hashes, so that the statement is built once. */
function isAsked(column: SQLWrapper): SQL {
  return sql`${column} = any(string_to_array(${sql.placeholder("hashes")}, ','))`;
}

function byHash<Row extends { hash: string | null }>(query: {
  execute(values: { hashes: string }): Promise<Row[]>;
}): TokenLookup<Row> {
  return new TokenLookup((hashes) => query.execute({ hashes: hashes.join() }));
}
