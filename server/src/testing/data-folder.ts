/** Data folders for tests. Creating the embedded database takes seconds, so one is kept and copied. */
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import manifest from "../../../package.json";
import { startServer } from "../index";
import { readConfig } from "../platform/config";
import { MIGRATIONS } from "../platform/db/database";
import { digest } from "../platform/ids";

export async function fillDataFolder(folder: string): Promise<void> {
  cpSync(await template(), folder, { recursive: true });
}

async function template(): Promise<string> {
  const { uid } = userInfo();
  const journal = readFileSync(join(MIGRATIONS.migrationsFolder, "meta/_journal.json"), "utf8");
  const version = digest(JSON.stringify([uid, manifest.dependencies, journal])).slice(0, 16);
  const folder = join(tmpdir(), `patchbay-template-${version}`);

  if (!existsSync(folder)) await create(folder);

  if (uid !== -1 && statSync(folder).uid !== uid)
    throw new Error(`${folder} belongs to another user. Remove it, or set TMPDIR.`);

  return folder;
}

/** Built in a temporary folder and then renamed, since several test runs may create it at once. */
async function create(folder: string): Promise<void> {
  const draft = mkdtempSync(`${folder}-`);

  try {
    const env = { PORT: "0", PATCHBAY_DATA_DIR: draft, PATCHBAY_LOG_LEVEL: "silent" };
    await (await startServer(readConfig(env))).stop();

    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
