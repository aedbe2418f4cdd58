/** The composition root: config → platform → features → edges. */
import type { AccountsContext } from "./accounts/context";
import { startChatWorker } from "./chat/worker";
import { routeGlobalFetch } from "./lib/provider-scope";
import type { Config } from "./platform/config";
import { openPlatform } from "./platform/platform";
import { HEARTBEAT_MS } from "./platform/presence";
import { registerFolder } from "./providers/load-folder";
import { ProviderRegistry } from "./providers/registry";
import type { UnifiedProvider } from "./providers/unified";
import { listen } from "./routes/listener";
import type { App } from "./routes/route";
import { createRouter } from "./routes/router";
import { endAbandonedCalls } from "./tools/abandoned-calls";
import { ConnectionPool } from "./tools/connection-pool";
import { ToolsetCache } from "./tools/toolset-cache";

export interface Server {
  url: string;
  app: App;
  stop(): Promise<void>;
}

/** Starts a whole server. If any part fails to start, the parts before it are closed again. */
export async function startServer(
  config: Config,
  extraProviders: UnifiedProvider[] = [],
): Promise<Server> {
  await using cleanup = new AsyncDisposableStack();

  routeGlobalFetch();
  const registry = new ProviderRegistry();
  for (const provider of extraProviders) registry.registerUnified(provider);
  if (config.providersDir) await registerFolder(registry, config.providersDir);

  const listener = listen(config);
  cleanup.defer(() => listener.close());

  const base: AccountsContext = { ...(await openPlatform(config, cleanup)), registry };
  const connections = new ConnectionPool(base);
  const app: App = { ...base, connections, toolsets: new ToolsetCache(base, connections) };

  await app.tasks.repeat("end abandoned calls", HEARTBEAT_MS, () => endAbandonedCalls(app));
  await startChatWorker(app);

  listener.serve(createRouter(app).fetch);
  cleanup.defer(() => listener.serve());

  const started = cleanup.move();

  return { url: listener.url, app, stop: () => started.disposeAsync() };
}
