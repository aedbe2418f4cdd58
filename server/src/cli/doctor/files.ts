import { accessSync, constants, existsSync, statfsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { formatCount } from "../../lib/text/text";
import type { Config } from "../../platform/config";
import { keyFileOf } from "../../platform/crypto/keys";
import { type Finding, fault, ok, warning } from "./finding";

const MB = 1024 * 1024;
const LEAST_MB = 100;
const LITTLE_MB = 1_000;

export function checkDataFolder(config: Config): Finding[] {
  const { dataDir, databaseUrl } = config;
  if (databaseUrl) return [ok("With DATABASE_URL none is needed.")];

  const nearest = nearestExisting(dataDir);
  if (!statSync(nearest).isDirectory())
    return [fault(`${nearest} is a file. Set PATCHBAY_DATA_DIR to a folder.`)];

  const closed = [nearest, join(dataDir, "database")].filter(existsSync).find(isClosed);
  if (closed)
    return [fault(`This user cannot write to ${closed}. Run as its owner, or use chown.`)];

  if (nearest !== dataDir) return [ok(`The first start will create ${dataDir}.`)];

  const exposed = Object.entries({ 700: dataDir, 600: keyFileOf(config) })
    .filter(([, path]) => isOpenToOthers(path))
    .map(([mode, path]) => warning(`Other users have access to ${path}. Use chmod ${mode} on it.`));

  return exposed.length > 0 ? exposed : [ok(`${dataDir} is writable and private.`)];
}

export function checkDiskSpace({ dataDir, databaseUrl }: Config): Finding[] {
  if (databaseUrl) return [ok("The data is on PostgreSQL's disk, which is not seen from here.")];

  const { bavail, bsize } = statfsSync(nearestExisting(dataDir));
  const freeMb = Math.floor((bavail * bsize) / MB);
  const free = `${formatCount(freeMb)} MB are free.`;
  if (freeMb >= LITTLE_MB) return [ok(free)];

  const text = `${free} Make room, or move the data folder (PATCHBAY_DATA_DIR) to a larger disk.`;

  return [freeMb < LEAST_MB ? fault(text) : warning(text)];
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

function isClosed(folder: string): boolean {
  try {
    accessSync(folder, constants.R_OK | constants.W_OK | constants.X_OK);

    return false;
  } catch {
    return true;
  }
}

/** Windows has no such bits. */
function isOpenToOthers(path: string): boolean {
  return process.platform !== "win32" && existsSync(path) && (statSync(path).mode & 0o077) !== 0;
}
