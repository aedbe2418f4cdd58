import { isUtf8 } from "node:buffer";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, PatchbayError } from "../lib/errors";
import * as patchbay from "../public";
import { hasOAuth } from "./oauth-definition";
import type { ProviderRegistry } from "./registry";
import type { UnifiedProvider } from "./unified";

const SOURCE = /\.(ts|mts|js|mjs)$/;

/** Hidden files, shared code (`_client.ts`), tests, declarations and packages. */
const NOT_A_PROVIDER = /^[._]|\.(test|spec|d)\.\w+$|^node_modules$/;

/** Registers each `x.ts` and `x/index.ts` of a folder. They can import "patchbay" with no node_modules. */
export async function registerFolder(registry: ProviderRegistry, folder: string): Promise<void> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new PatchbayError(
      "invalid_setup",
      `PATCHBAY_PROVIDERS names ${folder}, which is not a folder.`,
    );
  }

  Bun.plugin({
    name: "patchbay",
    setup: (build) =>
      void build.module("patchbay", () => ({ exports: { ...patchbay }, loader: "object" })),
  });

  const loaded: { file: string; provider: UnifiedProvider }[] = [];
  for (const file of providerFiles(folder)) {
    const module: { default: UnifiedProvider } = await blame(file, () => importSource(file));
    loaded.push({ file, provider: module.default });
  }

  // Those with OAuth of their own come first, since others may share it.
  loaded.sort((a, b) => Number(hasOAuth(b.provider)) - Number(hasOAuth(a.provider)));
  for (const { file, provider } of loaded)
    await blame(file, () => registry.registerUnified(provider));
}

/** Bun reads UTF-16 by its mark, but would garble the text of a legacy code page in silence. */
async function importSource(file: string): Promise<{ default: UnifiedProvider }> {
  const bytes = await Bun.file(file).bytes();
  const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
  if (!isUtf16 && !isUtf8(bytes)) throw new Error("It is not UTF-8 text. Save it as UTF-8.");

  return import(file);
}

async function blame<T>(file: string, work: () => Promise<T> | T): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    throw new PatchbayError("invalid_setup", `${file}: ${describeLoadFailure(thrown)}`);
  }
}

function providerFiles(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => !NOT_A_PROVIDER.test(name))
    .sort()
    .flatMap((name) => {
      const path = join(folder, name);

      return SOURCE.test(name)
        ? path
        : (["index.ts", "index.js"].map((index) => join(path, index)).find(existsSync) ?? []);
    });
}

function describeLoadFailure(thrown: unknown): string {
  const first: unknown = thrown instanceof AggregateError ? thrown.errors[0] : thrown;

  if (first instanceof BuildMessage) return `line ${first.position?.line}: ${first.message}`;

  if (!(first instanceof ResolveMessage)) return messageOf(first);

  return first.specifier === "zod"
    ? 'Import z from "patchbay", which needs no node_modules.'
    : first.message;
}
