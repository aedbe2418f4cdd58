/** Starts a checkout's server once, with everything turned on, and reads all that it offers. */
import { Install, TOKEN } from "./install";
import { type Metrics, readMetrics } from "./metrics";
import { type Routes, readRoutes } from "./routes";
import { perProviderValues, testKitSettings } from "./settings";
import { readTools, type Tools } from "./tools";

export interface ServerSurface {
  routes: Routes;
  tools: Tools;
  settings: string[];
  metrics: Metrics;
}

interface Expected {
  /** The settings to look for. Others are found too, except those that go by a pattern. */
  settings: string[];
  optionalProviders: string[];
  /** A data folder to use, which is seconds quicker than a new one. */
  dataDir?: string;
}

export async function readServer(root: string, expected: Expected): Promise<ServerSurface> {
  await using service = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: () => new Response(null, { status: 404 }),
  });
  await using install = new Install(root);

  const url = await install.serve({
    ...perProviderValues(expected.settings, service.url.origin),
    ...(expected.dataDir && { PATCHBAY_DATA_DIR: expected.dataDir }),
    PATCHBAY_ENABLE: expected.optionalProviders.join(","),
    PATCHBAY_METRICS_TOKEN: TOKEN,
    PATCHBAY_ALLOW_HOSTS: "127.0.0.1",
    PATCHBAY_MAX_MODEL_TOOLS: "4",
  });

  const surface = {
    routes: await readRoutes(url),
    tools: await readTools(url),
    metrics: await readMetrics(url),
  };

  // A client command has settings of its own. With no input, this one ends at once.
  await install.run(["mcp"], { PATCHBAY_URL: url, PATCHBAY_TOKEN: TOKEN });

  return {
    ...surface,
    settings: [...new Set([...install.settingsRead, ...testKitSettings(root)])].sort(),
  };
}
