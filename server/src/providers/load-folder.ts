import { isUtf8 } from "node:buffer";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, setupError } from "../lib/errors";
import type { ProviderSetup } from "../lib/provider-setup";
import type { ProviderFactory, UnifiedProvider } from "./unified";
import { providePatchbay } from "./virtual-modules";

const SOURCE = /\.(ts|mts|js|mjs)$/;

/** Hidden files, shared code (`_client.ts`), tests, declarations and packages. */
const NOT_A_PROVIDER = /^[._]|\.(test|spec|d)\.\w+$|^node_modules$/;

/** One file of the operator's folder, with its provider or the reason why it has none. */
export type ProviderFile = { file: string; provider?: UnifiedProvider; error?: string };

/** Imports each `x.ts` and `x/index.ts` of a folder. They can import "patchbay" with no node_modules. */
export async function importFolder(folder: string, setup: ProviderSetup): Promise<ProviderFile[]> {
  providePatchbay();

  const files: ProviderFile[] = [];

  for (const file of providerFiles(folder)) {
    try {
      files.push({ file, provider: await importProvider(file, setup) });
    } catch (thrown) {
      files.push({ file, error: describeLoadFailure(thrown) });
    }
  }

  return files;
}

async function importProvider(file: string, setup: ProviderSetup): Promise<UnifiedProvider> {
  // Bun reads UTF-16 by its byte-order mark, but would silently garble a legacy code page.
  const bytes = await Bun.file(file).bytes();
  const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
  if (!isUtf16 && !isUtf8(bytes)) throw new Error("It is not UTF-8 text. Save it as UTF-8.");

  const exported: UnifiedProvider | ProviderFactory | undefined = (await import(file)).default;
  const provider = typeof exported === "function" ? await exported(setup) : exported;
  if (provider) return provider;

  throw new Error("It has no default export. Write export default defineUnifiedProvider({ … }).");
}

export function providerFiles(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw setupError(`PATCHBAY_PROVIDERS names ${folder}, which is not a folder.`);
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
