/** The test file through which `patchbay test` gives the shared suite to a folder's providers. */
import type { Environment } from "../platform/config";
import { openRegistry } from "../providers/open-registry";
import { describeSharedSuite } from "./shared-suite";

/** The suite's server gets only the variables that providers ask for, and so never the real database. */
const env: Environment = {};

const builtIn = await openRegistry({});
const all = await openRegistry({
  providersDir: process.env.PATCHBAY_PROVIDERS,
  readVariable(name): string | undefined {
    env[name] = process.env[name]?.trim() || undefined;

    return env[name];
  },
});

describeSharedSuite(
  all.list().filter(({ id }) => !builtIn.find(id)),
  env,
);
