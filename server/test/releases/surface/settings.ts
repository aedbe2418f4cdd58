/** The environment variables that a checkout reads. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Variables } from "./install";

/** Such as PATCHBAY_GITHUB_BASE_URL. The server finds these by pattern, so it reads only those that are set. */
const PER_PROVIDER = /^PATCHBAY_[A-Z0-9]+_([A-Z]+_URL|CLIENT_ID|CLIENT_SECRET)$/;

/** Only a running test of a provider reads these, so they are looked for in the source. */
const OF_TEST_KIT = /\bPATCHBAY_TEST_MODEL\w*/g;

function* textsOf(root: string, pattern: string): Generator<string> {
  for (const file of new Bun.Glob(pattern).scanSync(root))
    if (!file.includes(".test.")) yield readFileSync(join(root, file), "utf8");
}

export function documentedSettings(root: string): string[] {
  return [...textsOf(root, "docs/**/*.md")].flatMap((text) => text.match(/\bPATCHBAY_\w+/g) ?? []);
}

export function testKitSettings(root: string): string[] {
  return [...textsOf(root, "server/src/**/*.ts")]
    .map((text) => text.replace(/\/\*.*?\*\/|^\s*\/\/.*?$/gms, ""))
    .flatMap((code) => code.match(OF_TEST_KIT) ?? []);
}

/** A value for each that is found by pattern. The server refuses to start if a provider has no such address. */
export function perProviderValues(names: string[], serviceUrl: string): Variables {
  return Object.fromEntries(
    names
      .filter((name) => PER_PROVIDER.test(name))
      .map((name) => [name, name.endsWith("_URL") ? serviceUrl : "made-up"]),
  );
}

export function compareSettings(released: string[], today: string[]): string[] {
  return released
    .filter((name) => !today.includes(name))
    .map((name) => `the setting ${name} is no longer read`);
}
