/**
 * Packages that only one part needs: the console's build, or an optional provider. The part names
 * them in its dependencies.json. They are devDependencies in package.json, so that one lockfile
 * pins them, and a user's install leaves them out.
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../../../package.json";
import { messageOf, type PatchbayError, setupError, systemCodeOf } from "../errors";

export const ROOT = join(import.meta.dir, "../../../..");

export const LOCKFILE = join(ROOT, "bun.lock");

/** A file in node_modules that says what was installed there. scripts/toolchain.mjs writes the root's. */
export const STAMP = ".patchbay-installed";

const PROGRESS_EVERY_MS = 5_000;

export function readStamp(folder: string): string | undefined {
  const file = join(folder, "node_modules", STAMP);

  return existsSync(file) ? readFileSync(file, "utf8") : undefined;
}

/** Then every part's packages are in the root's node_modules already. */
export function hasDevDependencies(): boolean {
  return readStamp(ROOT)?.endsWith("development") ?? false;
}

/** The packages that the folder's dependencies.json names, with their versions. */
export function dependenciesOf(folder: string): Record<string, string> {
  const file = join(folder, "dependencies.json");
  const names: string[] = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : [];
  const versions: Record<string, string> = {
    ...manifest.dependencies,
    ...manifest.devDependencies,
  };

  return Object.fromEntries(names.map((name) => [name, versions[name]]));
}

/** Installs packages in the folder `into`, at the lockfile's versions, with progress on stderr. */
export async function installPackages(
  what: string,
  dependencies: Record<string, string>,
  into: string,
): Promise<void> {
  const locked = await Bun.file(LOCKFILE).text();

  // Given the lockfile with these as its roots, Bun resolves nothing anew, and drops the other entries.
  const lock = { ...(Bun.JSONC.parse(locked) as object), workspaces: { "": { dependencies } } };
  await Bun.write(join(into, "package.json"), JSON.stringify({ dependencies }));
  await Bun.write(join(into, "bun.lock"), JSON.stringify(lock));

  const startedAt = performance.now();
  const elapsed = (): string => `${Math.round((performance.now() - startedAt) / 1000)} s`;
  console.error(`Installing ${what}…`);

  const child = Bun.spawn([process.execPath, "install", "--omit=peer", "--ignore-scripts"], {
    cwd: into,
    stdio: ["ignore", "ignore", "pipe"],
  });
  // First, so that it has stopped writing when its folder is removed.
  const kill = (): void => child.kill("SIGKILL");
  process.prependListener("exit", kill);

  const progress = setInterval(
    () => console.error(`Still installing ${what} (${elapsed()})…`),
    PROGRESS_EVERY_MS,
  );
  const [output, code] = await Promise.all([new Response(child.stderr).text(), child.exited]);
  clearInterval(progress);
  process.off("exit", kill);

  if (child.signalCode) throw new Error(`the install was interrupted by ${child.signalCode}`);
  if (code !== 0) {
    // It reports each package that failed, and mostly for one reason.
    const reason = /^error: (.+)/m.exec(output)?.[1] ?? output.trim();

    throw new Error(`the install from the npm registry failed (${reason})`);
  }

  const hashes = (await Bun.file(join(into, "bun.lock")).text()).match(/"sha\d+-[^"]+"/g) ?? [];
  if (hashes.some((hash) => !locked.includes(hash)))
    throw new Error("bun.lock does not match package.json");

  console.error(`Installed ${what} in ${elapsed()}.`);
}

export function installCommandLine(...ids: string[]): string {
  return ["node", `"${join(ROOT, "scripts/patchbay.mjs")}"`, "install", ...ids].join(" ");
}

/** Names the cause, and the command that tries again. */
export function installError(action: string, cause: unknown, ...ids: string[]): PatchbayError {
  const isReadOnly = ["EACCES", "EPERM", "EROFS"].includes(systemCodeOf(cause) ?? "");
  const when = isReadOnly ? `As a user who can write to ${ROOT}` : "When that is fixed";

  return setupError(
    `Could not ${action}: ${messageOf(cause)}\n${when}, run: ${installCommandLine(...ids)}`,
  );
}
