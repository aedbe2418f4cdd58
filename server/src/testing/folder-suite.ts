/** The test file through which `patchbay test` gives the shared suite to a folder's providers. */
import type { Environment } from "../platform/config";
import { loadRegistry } from "../providers/open-registry";
import { describeSharedSuite } from "./shared-suite";

/** The suite's server gets only the variables that providers ask for, and so never the real database. */
const env: Environment = {};

const { registry, files } = await loadRegistry({
  providersDir: process.env.PATCHBAY_PROVIDERS,
  readVariable(name): string | undefined {
    env[name] = process.env[name]?.trim() || undefined;

    return env[name];
  },
});

for (const { file, error } of files) if (error) throw new Error(`${file}: ${error}`);

describeSharedSuite(
  registry.list().filter(({ id }) => files.some(({ provider }) => provider?.id === id)),
  env,
);
