import { PatchbayError, quote } from "../lib/errors";
import type { ProviderSetup } from "../lib/provider-setup";
import { routeGlobalFetch } from "../lib/scope/provider-scope";
import { registerFolder } from "./load-folder";
import { readServersFile } from "./mcp";
import { OPTIONAL_PROVIDERS } from "./optional";
import { ProviderRegistry, type RegistrySettings } from "./registry";
import type { UnifiedProvider } from "./unified";
import { providePatchbay } from "./virtual-modules";

interface Settings extends Omit<RegistrySettings, "mcpServers"> {
  enabled?: string[];
  mcpServersFile?: string;
  providersDir?: string;
}

/** The built-in providers with the optional ones that are enabled, the `further` ones, and those of the operator's folder. */
export async function openRegistry(
  { enabled = [], mcpServersFile, providersDir, ...settings }: Settings,
  further: UnifiedProvider[] = [],
): Promise<ProviderRegistry> {
  routeGlobalFetch();

  const mcpServers = mcpServersFile ? await readServersFile(mcpServersFile) : undefined;
  const registry = new ProviderRegistry({ ...settings, mcpServers });

  for (const id of new Set(enabled))
    registry.registerUnified(await makeOptional(id, registry.setup));

  for (const id of Object.keys(OPTIONAL_PROVIDERS)) {
    const variable = `PATCHBAY_${id.toUpperCase()}_DIR`;

    if (registry.setup.read(variable) && !enabled.includes(id))
      registry.setup.note(`${variable} is set, but PATCHBAY_ENABLE does not name ${id}.`);
  }

  for (const provider of further) registry.registerUnified(provider);
  if (providersDir) await registerFolder(registry, providersDir);

  const unknown = settings.disabled?.find(
    (id) => !registry.turnedOff.includes(id) && !Object.hasOwn(OPTIONAL_PROVIDERS, id),
  );
  if (unknown)
    throw new PatchbayError(
      "invalid_setup",
      `PATCHBAY_DISABLE names ${quote(unknown)}, which is no provider.`,
    );

  return registry;
}

async function makeOptional(id: string, setup: ProviderSetup): Promise<UnifiedProvider> {
  if (!Object.hasOwn(OPTIONAL_PROVIDERS, id)) {
    throw new PatchbayError(
      "invalid_setup",
      `PATCHBAY_ENABLE names ${quote(id)}, which is no optional provider. They are: ${Object.keys(OPTIONAL_PROVIDERS).join(", ")}.`,
    );
  }

  // The operator's definitions may be code, in a folder with no node_modules.
  providePatchbay();

  return (await OPTIONAL_PROVIDERS[id]()).default(setup);
}
