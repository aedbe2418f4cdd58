/** Where a provider's code lives. */
import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { PatchbayError } from "../lib/errors";
import { ROOT } from "../lib/install/packages";

export const MAIN = join(import.meta.dir, "main.ts");

export const BUILT_IN_FOLDER = join(ROOT, "server/src/providers");

export const OPTIONAL_FOLDER = join(ROOT, "server/optional");

/** An installed package has no tests, and is not to be written to. */
export function isCheckout(): boolean {
  return existsSync(join(BUILT_IN_FOLDER, "job-registration.test.ts"));
}

/** The folder of external providers that a command works on. Undefined means the built-in ones. */
export function outsideFolder(given: string | undefined): string | undefined {
  const named = given ?? process.env.PATCHBAY_PROVIDERS?.trim();
  if (named) return resolve(named) === BUILT_IN_FOLDER ? undefined : resolve(named);

  const isAtHome = [ROOT, join(ROOT, "server"), BUILT_IN_FOLDER].includes(process.cwd());

  return isAtHome && isCheckout() ? undefined : process.cwd();
}

/** The same, for a folder that must exist. A mistyped argument is not blamed on the setting. */
export function folderToRead(given: string | undefined): string | undefined {
  if (given && !existsSync(given))
    throw new PatchbayError("not_found", `There is no folder ${resolve(given)}.`);

  if (given && !statSync(given).isDirectory())
    throw new PatchbayError(
      "invalid_request",
      `${given} is a file. Name its folder: ${dirname(given)}`,
    );

  return outsideFolder(given);
}
