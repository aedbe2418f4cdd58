import { existsSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import {
  dependenciesOf,
  hasDevDependencies,
  installError,
  installPackages,
  LOCKFILE,
  ROOT,
  readStamp,
  STAMP,
} from "../lib/install/packages";
import type { ProviderFactory } from "./unified";

const FOLDER = join(ROOT, "server/optional");

const STAGING_PREFIX = ".installing-";

/** The built-in providers that are off unless `PATCHBAY_ENABLE` names them. One that is off is never imported. */
export const OPTIONAL_PROVIDERS = Object.fromEntries(
  ["answers", "formfill", "jobs", "optout", "tyrpay", "zkp2p"].map((id) => [id, () => load(id)]),
);

async function load(id: string): Promise<{ default: ProviderFactory }> {
  await installOptional(id);

  // A computed path, so that a user's tsc does not follow it to packages that are not installed.
  return import(join(FOLDER, id, "index.ts"));
}

export function needsInstall(id: string): boolean {
  const folder = join(FOLDER, id);
  const hasDependencies = Object.keys(dependenciesOf(folder)).length > 0;

  return hasDependencies && !hasDevDependencies() && !isCurrent(folder);
}

/** Gives the provider a node_modules of its own, if it needs one. */
export async function installOptional(id: string): Promise<void> {
  const folder = join(FOLDER, id);
  const modules = join(folder, "node_modules");
  const staging = join(folder, `${STAGING_PREFIX}${crypto.randomUUID()}`);

  // node_modules goes and comes by renaming, so an interrupted install leaves no half of it.
  try {
    // Even with the development dependencies, which an outdated one would hide.
    if (existsSync(modules) && !isCurrent(folder)) {
      renameSync(modules, staging);
      await remove(staging);
    }
    if (!needsInstall(id)) return;

    await mkdir(staging);
    await installPackages(`the packages of ${id}`, dependenciesOf(folder), staging);
    await Bun.write(join(staging, "node_modules", STAMP), stampOf(folder));
    renameSync(join(staging, "node_modules"), modules);
  } catch (cause) {
    await remove(staging);

    // Of several servers that install at once, the first to finish serves them all.
    if (needsInstall(id)) throw installError(`install the packages of ${id}`, cause, id);
  }

  // Any other belongs to an install that was killed, or that is no longer needed.
  for (const name of readdirSync(folder))
    if (name.startsWith(STAGING_PREFIX)) await remove(join(folder, name));
}

function stampOf(folder: string): string {
  const wanted = JSON.stringify(dependenciesOf(folder)) + readFileSync(LOCKFILE, "utf8");

  return Bun.hash(wanted).toString(16);
}

function isCurrent(folder: string): boolean {
  return readStamp(folder) === stampOf(folder);
}

/** It fails while another server still writes there, which then removes the rest. */
function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true }).catch(() => {});
}
