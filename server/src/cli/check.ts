import { relative } from "node:path";
import { messageOf, PatchbayError } from "../lib/errors";
import { readConfig } from "../platform/config";
import { ACCOUNT_TYPE, declaredTools } from "../providers/definition";
import { drawingOf, iconPathOf } from "../providers/logo-sources";
import { loadRegistry } from "../providers/open-registry";
import type { UnifiedProvider } from "../providers/unified";
import { adviceOn } from "../providers/validate/advice";
import { formatIssue } from "../providers/validate/tool";
import { folderToRead } from "./places";

/** Validates as a start would, but goes on after an error, and adds advice. It needs no data. */
export async function checkCommand(given: string | undefined): Promise<number> {
  const folder = folderToRead(given);
  const { addresses, enabled, mcpServersFile, readVariable } = readConfig(process.env);
  const { registry, files } = await loadRegistry({
    providersDir: folder,
    addresses,
    enabled,
    mcpServersFile,
    readVariable,
    isCheck: true,
  });

  const builtIn = registry
    .list()
    .filter(({ id }) => !folder || enabled.includes(id))
    .filter(({ id }) => !files.some(({ provider }) => provider?.id === id));
  if (folder && files.length + enabled.length === 0) throw noProviders(folder);

  for (const provider of builtIn) console.log(await describe(provider));

  for (const { file, provider, error } of files) {
    console.log(provider ? await describe(provider) : `✗ ${relative(".", file)}: ${error}`);
  }

  for (const note of registry.notes) console.log(`- ${note}`);

  return files.some(({ error }) => error) ? 1 : 0;
}

export function noProviders(folder: string): PatchbayError {
  return new PatchbayError(
    "not_found",
    `${folder} has no x.ts or x/index.ts. Name another folder, or begin one with: patchbay new <id>`,
    {
      suggestion:
        "For an optional provider's definitions, set PATCHBAY_ENABLE and its PATCHBAY_<ID>_DIR, and name no folder.",
    },
  );
}

async function describe(provider: UnifiedProvider): Promise<string> {
  const tools = declaredTools(provider);
  const types = provider.assetTypes.filter(({ id }) => id !== ACCOUNT_TYPE);

  const advice = tools.flatMap((tool) => [...adviceOn(tool)].map(formatIssue));
  await Promise.all([iconPathOf(provider), drawingOf(provider)]).catch((thrown: unknown) =>
    advice.push(`logo: ${messageOf(thrown)}, so it gets a monogram.`),
  );

  return [
    `✓ ${provider.id}: ${count(tools, "tool")}, ${count(types, "asset type")}`,
    ...advice.map((line) => `  - ${line}`),
  ].join("\n");
}

function count({ length }: unknown[], noun: string): string {
  return `${length} ${noun}${length === 1 ? "" : "s"}`;
}
