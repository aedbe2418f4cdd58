/** Remembers how an account's tools looked, and finds those that differ. */
import { and, eq, inArray } from "drizzle-orm";
import type { Account } from "../../accounts/accounts";
import type { Db } from "../../platform/db/database";
import { assets } from "../../platform/db/schema/assets";
import { knownTools, type ToolVersion } from "../../platform/db/schema/known-tools";
import { digest } from "../../platform/ids";
import type { ToolDeclaration } from "../../providers/base";
import { digestOf, versionOf } from "./fingerprints";

const ROWS_PER_QUERY = 100;

export interface KnownTool {
  digest: string;
  /** Redacted. */
  version: ToolVersion;
}

/** A tool that is not as it was first seen or last accepted. */
export interface ChangedTool {
  account: Account;
  name: string;
  key: string;
  before: KnownTool;
  after: KnownTool;
}

/** Tools that are new are remembered as they are. With none new, nothing is written. */
export async function findChangedTools(
  db: Db,
  account: Account,
  tools: ToolDeclaration[],
): Promise<ChangedTool[]> {
  let digests = await loadDigests(db, account);
  const unseen = tools.filter((tool) => !digests.has(keyOf(tool)));

  if (unseen.length > 0) {
    for (const batch of inBatches(unseen)) await remember(db, account, batch);

    // Another build may have stored them first, in another version.
    digests = await loadDigests(db, account);
  }

  const differing = tools.filter((tool) => digests.get(keyOf(tool)) !== digestOf(tool));
  const changes: ChangedTool[] = [];

  for (const batch of inBatches(differing)) changes.push(...(await compare(db, account, batch)));

  return changes;
}

export async function rememberChange(db: Db, { account, key, after }: ChangedTool): Promise<void> {
  await db
    .update(knownTools)
    .set(after)
    .where(and(eq(knownTools.accountAssetId, account.asset.id), eq(knownTools.key, key)));
}

async function loadDigests(db: Db, { asset }: Account): Promise<Map<string, string>> {
  const rows = await db
    .select({ key: knownTools.key, digest: knownTools.digest })
    .from(knownTools)
    .where(eq(knownTools.accountAssetId, asset.id));

  return new Map(rows.map((row) => [row.key, row.digest]));
}

function remember(db: Db, account: Account, tools: ToolDeclaration[]): Promise<void> {
  const accountAssetId = account.asset.id;
  const rows = tools.map((tool) => ({
    accountAssetId,
    key: keyOf(tool),
    ...toKnown(tool, account),
  }));

  return db.transaction(async (tx) => {
    // The account may have been removed while its service answered.
    const [owner] = await tx
      .select({ id: assets.id })
      .from(assets)
      .where(eq(assets.id, accountAssetId))
      .for("update");

    if (owner) await tx.insert(knownTools).values(rows).onConflictDoNothing();
  });
}

async function compare(db: Db, account: Account, tools: ToolDeclaration[]): Promise<ChangedTool[]> {
  const rows = await db
    .select({ key: knownTools.key, digest: knownTools.digest, version: knownTools.version })
    .from(knownTools)
    .where(
      and(
        eq(knownTools.accountAssetId, account.asset.id),
        inArray(knownTools.key, tools.map(keyOf)),
      ),
    );
  const known = new Map(rows.map(({ key, ...before }) => [key, before]));

  return tools.flatMap((tool) => {
    const key = keyOf(tool);
    const before = known.get(key);

    return before ? { account, name: tool.name, key, before, after: toKnown(tool, account) } : [];
  });
}

function keyOf({ sourceName, name }: ToolDeclaration): string {
  return digest(String(sourceName ?? name));
}

function toKnown(tool: ToolDeclaration, { redactor }: Account): KnownTool {
  const { title, description, inputSchema, ...marks } = versionOf(tool);

  return {
    digest: digestOf(tool),
    version: {
      title: redactor.json(title),
      description: redactor.text(description),
      inputSchema: redactor.json(inputSchema),
      ...marks,
    },
  };
}

function* inBatches<T>(items: T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += ROWS_PER_QUERY)
    yield items.slice(start, start + ROWS_PER_QUERY);
}
