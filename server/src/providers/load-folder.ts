import { isUtf8 } from "node:buffer";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, PatchbayError } from "../lib/errors";
import { hasOAuth } from "./oauth-definition";
import type { ProviderRegistry } from "./registry";
import type { ProviderFactory, UnifiedProvider } from "./unified";
import { providePatchbay } from "./virtual-modules";

const SOURCE = /\.(ts|mts|js|mjs)$/;

/** Hidden files, shared code (`_client.ts`), tests, declarations and packages. */
const NOT_A_PROVIDER = /^[._]|\.(test|spec|d)\.\w+$|^node_modules$/;

/** What came of one file: the provider that it registered, or why it did not. */
export interface Loaded {
  file: string;
  provider?: UnifiedProvider;
  fault?: string;
}

/** Registers each `x.ts` and `x/index.ts` of a folder, and throws if any has a fault. */
export async function registerFolder(registry: ProviderRegistry, folder: string): Promise<void> {
  const faulty = (await loadFolder(registry, folder)).filter(({ fault }) => fault);

  if (faulty.length > 0)
    throw new PatchbayError(
      "invalid_setup",
      faulty.map(({ file, fault }) => `${file}: ${fault}`).join("\n"),
    );
}

/** Registers those that it can. They can import "patchbay" with no node_modules. */
export async function loadFolder(registry: ProviderRegistry, folder: string): Promise<Loaded[]> {
  providePatchbay();

  const imported: Loaded[] = [];
  for (const file of providerFiles(folder))
    imported.push(await attempt(file, () => makeProvider(registry, file)));

  // Those with OAuth of their own come first, since others may share it.
  imported.sort((a, b) => Number(hasOAuth(b.provider)) - Number(hasOAuth(a.provider)));

  return Array.fromAsync(imported, (loaded) =>
    loaded.fault ? loaded : attempt(loaded.file, () => register(registry, loaded.provider)),
  );
}

function register(
  registry: ProviderRegistry,
  provider: UnifiedProvider | undefined,
): UnifiedProvider {
  if (!provider)
    throw new Error("It has no default export. Write export default defineUnifiedProvider({ … }).");

  registry.registerUnified(provider);

  return provider;
}

async function makeProvider({ setup }: ProviderRegistry, file: string): Promise<UnifiedProvider> {
  const { default: exported } = await importSource(file);

  return typeof exported === "function" ? exported(setup) : exported;
}

/** Bun reads UTF-16 by its mark, but would garble the text of a legacy code page in silence. */
async function importSource(file: string): Promise<{ default: UnifiedProvider | ProviderFactory }> {
  const bytes = await Bun.file(file).bytes();
  const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
  if (!isUtf16 && !isUtf8(bytes)) throw new Error("It is not UTF-8 text. Save it as UTF-8.");

  return import(file);
}

async function attempt(
  file: string,
  work: () => Promise<UnifiedProvider> | UnifiedProvider,
): Promise<Loaded> {
  try {
    return { file, provider: await work() };
  } catch (thrown) {
    return { file, fault: describeLoadFailure(thrown) };
  }
}

export function providerFiles(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new PatchbayError(
      "invalid_setup",
      `PATCHBAY_PROVIDERS names ${folder}, which is not a folder.`,
    );
  }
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
