import { prebuild } from "../lib/install/prebuilt";
import { readConfig } from "../platform/config";
import { installOptional, OPTIONAL_PROVIDERS } from "../providers/optional";
import { UsageError } from "./arguments";

/** Does now what a first start would, for a server that will have no network or may not write. */
export async function installCommand(named: string[]): Promise<void> {
  const ids = named.length > 0 ? named : readConfig(process.env).enabled;
  const known = Object.keys(OPTIONAL_PROVIDERS);

  const unknown = ids.find((id) => !known.includes(id));
  if (unknown !== undefined)
    throw new UsageError(`"${unknown}" is no optional provider. They are: ${known.join(", ")}.`);

  for (const id of ids) await installOptional(id);
  await prebuild();

  console.log(`Ready: ${["console", "logos", ...ids].join(", ")}.`);
}
