/** What each release offered, as `npm run release` wrote it to `recorded/<version>/`. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(import.meta.dir, "../../..");
export const RECORDED = join(import.meta.dir, "recorded");

export interface Release {
  version: string;
  folder: string;
  read<T>(part: string): T;
}

export function releases(): Release[] {
  const versions = readdirSync(RECORDED).filter((name) => !name.startsWith("."));
  if (versions.length === 0) throw new Error(`No release is recorded in ${RECORDED}.`);

  return versions.sort(Bun.semver.order).map((version) => ({
    version,
    folder: join(RECORDED, version),
    read: (part) => JSON.parse(readFileSync(join(RECORDED, version, `${part}.json`), "utf8")),
  }));
}

export function refuseReleasedFixture(migration: string): void {
  const release = releases().find(
    ({ read }) => `${migration}.backup` in read<object>("frozen-files"),
  );

  if (release)
    throw new Error(
      `${migration} was released in ${release.version}, so its fixture is never written again. Add a migration first.`,
    );
}

/** JSON with a line for each entry down to `depth`, which is small and still shows well in a diff. */
export function toLines(value: unknown, depth: number): string {
  if (depth === 0 || typeof value !== "object" || value === null || Array.isArray(value))
    return JSON.stringify(value);

  const lines = Object.entries(value)
    .filter(([, each]) => each !== undefined)
    .map(([key, each]) => `${JSON.stringify(key)}:${toLines(each, depth - 1)}`);

  return lines.length > 0 ? `{\n${lines.join(",\n")}\n}` : "{}";
}
