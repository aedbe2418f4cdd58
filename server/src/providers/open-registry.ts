import { messageOf, quote, setupError } from "../lib/errors";
import type { ProviderSetup } from "../lib/provider-setup";
import { routeGlobalFetch } from "../lib/scope/provider-scope";
import { importFolder, type ProviderFile } from "./load-folder";
import { readServersFile } from "./mcp";
import { hasOAuth } from "./oauth-definition";
import { OPTIONAL_PROVIDERS } from "./optional";
import { ProviderRegistry, type RegistrySettings } from "./registry";
import type { UnifiedProvider } from "./unified";
import { providePatchbay } from "./virtual-modules";

interface Settings extends Omit<RegistrySettings, "mcpServers" | "ownIds"> {
  enabled?: string[];
  mcpServersFile?: string;
  providersDir?: string;
  readVariable?: ProviderSetup["read"];
  isCheck?: boolean;
}

/** The built-in providers, the enabled optional ones, the `further` ones, and those of the operator's folder. */
export async function openRegistry(
  settings: Settings,
  further: UnifiedProvider[] = [],
): Promise<ProviderRegistry> {
  const { registry, files } = await loadRegistry(settings, further);

  const errors = files.flatMap(({ file, error }) => (error ? `${file}: ${error}` : []));
  if (errors.length > 0) throw setupError(errors.join("\n"));

  const unknown = settings.disabled?.find(
    (id) => !registry.turnedOff.includes(id) && !Object.hasOwn(OPTIONAL_PROVIDERS, id),
  );
  if (unknown) throw setupError(`PATCHBAY_DISABLE names ${quote(unknown)}, which is no provider.`);

  return registry;
}

/** Like `openRegistry`, but reports a bad file of the operator's folder instead of throwing. */
export async function loadRegistry(
  {
    enabled = [],
    mcpServersFile,
    providersDir,
    readVariable,
    isCheck = false,
    ...settings
  }: Settings,
  further: UnifiedProvider[] = [],
): Promise<{ registry: ProviderRegistry; files: ProviderFile[] }> {
  routeGlobalFetch();

  const notes: string[] = [];
  const setup: ProviderSetup = {
    read: (name) => readVariable?.(name),
    note: (text) => void notes.push(text),
    isCheck,
  };

  // The operator's ids are needed first, so that a provider that they replace is never set up.
  const files = providersDir ? await importFolder(providersDir, setup) : [];
  const ownIds = [...further, ...files.flatMap(({ provider }) => provider ?? [])].map(
    ({ id }) => id,
  );

  const mcpServers = mcpServersFile ? await readServersFile(mcpServersFile) : undefined;
  const registry = new ProviderRegistry({ ...settings, mcpServers, ownIds }, notes);

  for (const id of new Set(enabled)) {
    if (ownIds.includes(id) && Object.hasOwn(OPTIONAL_PROVIDERS, id)) registry.noteReplaced(id);
    else registry.registerUnified(await makeOptional(id, setup));
  }

  for (const id of Object.keys(OPTIONAL_PROVIDERS)) {
    const variable = `PATCHBAY_${id.toUpperCase()}_DIR`;

    if (setup.read(variable) && ![...enabled, ...ownIds].includes(id))
      setup.note(`${variable} is set, but PATCHBAY_ENABLE does not name ${id}.`);
  }

  for (const provider of further) registry.registerOwn(provider);

  // Those with OAuth of their own come first, since others may share it.
  files.sort((a, b) => Number(hasOAuth(b.provider)) - Number(hasOAuth(a.provider)));

  return { registry, files: files.map((file) => register(registry, file)) };
}

function register(registry: ProviderRegistry, entry: ProviderFile): ProviderFile {
  try {
    if (entry.provider) registry.registerOwn(entry.provider);

    return entry;
  } catch (thrown) {
    return { file: entry.file, error: messageOf(thrown) };
  }
}

async function makeOptional(id: string, setup: ProviderSetup): Promise<UnifiedProvider> {
  if (!Object.hasOwn(OPTIONAL_PROVIDERS, id)) {
    throw setupError(
      `PATCHBAY_ENABLE names ${quote(id)}, which is no optional provider. They are: ${Object.keys(OPTIONAL_PROVIDERS).join(", ")}.`,
    );
  }

  // The operator's definitions may be code, in a folder with no node_modules.
  providePatchbay();

  return (await OPTIONAL_PROVIDERS[id]()).default(setup);
}
