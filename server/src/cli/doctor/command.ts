import { messageOf } from "../../lib/errors";
import { installCommandLine } from "../../lib/install/packages";
import { type Config, readConfig } from "../../platform/config";
import type { Inspection } from "../../platform/db/inspect";
import { openRegistry } from "../../providers/open-registry";
import { needsInstall } from "../../providers/optional";
import { oneLine, printable } from "../printable";
import { checkDatabase, checkKeys, inspect } from "./database";
import { checkDataFolder, checkDiskSpace } from "./files";
import { type Finding, fault, ok, warning } from "./finding";
import { checkPort, checkPublicUrl, checkRedis, findRunning } from "./network";
import { checkBrowser, checkOAuthApps, checkSettings } from "./settings";

/** Says what is wrong with an install, and changes nothing. */
export async function doctorCommand(): Promise<number> {
  let hasError = false;

  /** A check that throws is reported as a `fault`, and the other checks still run. */
  async function report(
    subject: string,
    check: () => Finding[] | Promise<Finding[]>,
  ): Promise<void> {
    const findings = await Promise.try(check).catch((thrown: unknown) => [
      fault(errorText(thrown)),
    ]);

    for (const { level, text } of findings) {
      console.log(`${level.padEnd(8)} ${subject.padEnd(12)} ${printable(oneLine(text))}`);
      hasError ||= level === "fault";
    }
  }

  let config: Config;

  try {
    config = readConfig(process.env);
  } catch (thrown) {
    const lines = `${errorText(thrown)} The other checks need the settings.`.split("\n");
    await report("Settings", () => lines.map(fault));

    return 1;
  }

  const running = await findRunning(config);
  let stored: Inspection | undefined;

  await report("Settings", () => checkSettings(config));
  await report("Data folder", () => checkDataFolder(config));
  await report("Disk", () => checkDiskSpace(config));

  await report("Database", async () => {
    const inspected = await inspect(config);
    if ("level" in inspected) return [inspected];

    stored = inspected;

    return checkDatabase(config, inspected);
  });

  await report("Keys", () => checkKeys(config, stored));
  await report("Redis", () => checkRedis(config));
  await report("Server", () => checkPort(config, running));
  await report("Public URL", () => checkPublicUrl(config, running));

  await report("Browser", () => checkBrowser(config));

  // Opening one whose packages are missing would install them.
  const missing = config.enabled.filter(needsInstall);
  const enabled = config.enabled.filter((id) => !missing.includes(id));
  const opening = openRegistry({ ...config, enabled });

  if (missing.length > 0)
    await report("Packages", async () => [
      warning(
        `Not yet installed for ${missing.join(", ")}. The next start installs them, or run: ${installCommandLine(...missing)}`,
      ),
    ]);

  await report("Providers", async () => [ok(`All ${(await opening).list().length} load.`)]);

  const registry = await opening.catch(() => undefined);
  if (registry) await report("OAuth apps", () => checkOAuthApps(config, registry, stored));

  return hasError ? 1 : 0;
}

/** A failed query's own message is the query, and its cause says what went wrong. */
function errorText(thrown: unknown): string {
  return messageOf(thrown instanceof Error && "query" in thrown ? thrown.cause : thrown);
}
