import { describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../test/support/scratch";
import { openRegistry } from "./open-registry";
import { OPTIONAL_PROVIDERS } from "./optional";
import { ProviderRegistry } from "./registry";

/** The folders of `root` whose provider the registry does not hold. */
async function unregisteredIn(root, registry) {
  const folders = readdirSync(root, { withFileTypes: true }).filter(
    (entry) => entry.isDirectory() && !/^(validate$|_)/.test(entry.name),
  );
  const problems = [];

  for (const { name } of folders) {
    const { default: provider } = await import(join(root, name, "index.ts"));

    // One that depends on the operator's settings is a function of them.
    const isRegistered =
      typeof provider === "function"
        ? registry.find(name)
        : provider && registry.find(name) === provider;

    if (!isRegistered) {
      problems.push(
        `${name}/ is not registered as "${name}". In registry.ts, import it and add this.registerUnified(${name}Provider).`,
      );
    }
  }

  return problems;
}

describe("the built-in providers", () => {
  test("all pass registration's checks", () => {
    expect(new ProviderRegistry().list().length).toBeGreaterThan(0);
  });

  test("every folder is registered, under its own name", async () => {
    // Without an app, a provider with an opt-in sign-in is held as a copy that lacks it.
    const oauthApps = new Map(readdirSync(import.meta.dir).map((id) => [id, { clientId: "any" }]));

    const registry = await openRegistry({ oauthApps, enabled: Object.keys(OPTIONAL_PROVIDERS) });

    expect(await unregisteredIn(import.meta.dir, registry)).toEqual([]);
    expect(await unregisteredIn(join(import.meta.dir, "../../optional"), registry)).toEqual([]);
  });

  test("an optional one is off until it is enabled, and a misspelt one stops the start", async () => {
    const ids = (await openRegistry({})).list().map(({ id }) => id);

    expect(ids.filter((id) => id in OPTIONAL_PROVIDERS)).toEqual([]);
    await expect(openRegistry({ enabled: ["optuot"] })).rejects.toThrow(
      'PATCHBAY_ENABLE names "optuot"',
    );
  });

  test("a folder that nobody registered is found", async () => {
    const root = scratchFolder({ "stray/index.ts": 'export default { id: "stray" };' });

    expect(await unregisteredIn(root, new ProviderRegistry())).toEqual([
      expect.stringContaining("stray/ is not registered"),
    ]);
  });
});
