/** The files that stored data depends on: migrations, their snapshots and journal entries, and fixtures. */
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";

/** SHA-256 by name. A name has no folder, so a file may move as long as its bytes stay. */
export type Hashes = Record<string, string>;

const PATTERNS = [
  "server/migrations/*.sql",
  "server/migrations/meta/*_snapshot.json",
  "server/test/**/stored-data/fixtures/*",
];

const sha256 = (data: string | Buffer): string => Bun.SHA256.hash(data, "hex");

export function readFrozenFiles(root: string): Hashes {
  const files = PATTERNS.flatMap((pattern) => [...new Bun.Glob(pattern).scanSync(root)].sort());
  const { entries }: { entries: { tag: string }[] } = JSON.parse(
    readFileSync(join(root, "server/migrations/meta/_journal.json"), "utf8"),
  );

  return Object.fromEntries([
    ...files.map((file) => [basename(file), sha256(readFileSync(join(root, file)))]),
    ...entries.map((entry, index) => [
      `entry ${index} of _journal.json`,
      sha256(JSON.stringify(entry)),
    ]),
  ]);
}

export function compareFrozenFiles(released: Hashes, today: Hashes): string[] {
  return Object.entries(released)
    .filter(([name, hash]) => today[name] !== hash)
    .map(
      ([name]) =>
        `${name} was ${today[name] ? "changed" : "removed"}. Restore it, and add a migration instead`,
    );
}
