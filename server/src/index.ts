/** The composition root: config → platform → features → edges. */

import { startAccess } from "./access";
import { type Accounts, startAccounts } from "./accounts";
import { startAssets } from "./assets";
import { adoptEnvironment } from "./assets/environment-accounts";
import { startCalls } from "./calls";
import { startChats } from "./chat";
import { chatCallObserver } from "./chat/run/call-events";
import { startFiles } from "./files";
import { openIdentity } from "./identity";
import { mcpEndpoint } from "./mcp/endpoint";
import type { Config } from "./platform/config";
import { drain } from "./platform/lifecycle/drain";
import { writeOperatorFile } from "./platform/lifecycle/operator-file";
import { openPlatform, type Platform } from "./platform/platform";
import { openRegistry } from "./providers/open-registry";
import type { ProviderRegistry } from "./providers/registry";
import type { UnifiedProvider } from "./providers/unified";
import type { App } from "./routes/app";
import { listen } from "./routes/listener";
import type { Route } from "./routes/route";
import { createRouter } from "./routes/router";
import { type Runtime, startRuntime } from "./runtime";
import type { RuntimeContext } from "./runtime/context";
import { type Resolver, systemResolver } from "./runtime/outbound/guard";
import { ToolsetCache } from "./tools/toolset/cache";

/** The callbacks of services that fit no standard. Each is the default export of `routes/auth-<id>.ts`. */
export const OWN_CALLBACKS: Route[] = [];

export interface ServerOptions {
  providers?: UnifiedProvider[];
  callbacks?: Route[];
  resolve?: Resolver;
  standIn?: RuntimeContext["standIn"];
  /** It serves one command and stops, so it takes no background jobs. */
  isPassing?: boolean;
}

export interface Server {
  url: string;
  app: App;
  /** Refuses new work, and waits for what is under way. `stop` must follow. */
  drain(hurry?: AbortSignal): Promise<void>;
  /** Cuts off what is under way, and records that. */
  stop(): Promise<void>;
}

/** Starts a whole server. If any part fails to start, the parts before it are closed again. */
export async function startServer(config: Config, options: ServerOptions = {}): Promise<Server> {
  const { providers = [], callbacks = OWN_CALLBACKS, isPassing } = options;
  await using cleanup = new AsyncDisposableStack();

  const registry = await openRegistry(config, providers);

  const listener = listen(config);
  cleanup.defer(() => listener.close());

  const publicUrl = config.publicUrl ?? listener.url;
  const platform = await openPlatform(config, { publicUrl, isWorker: !isPassing }, cleanup);

  for (const note of registry.notes) platform.log.warn(note);

  const app = await startFeatures({ ...platform, registry }, options);
  const router = createRouter(app, callbacks);

  listener.serve(async (request, env) => {
    using _inFlight = app.inFlight.track("request");

    return await router.fetch(request, env);
  });
  cleanup.defer(() => listener.serve());

  if (!config.databaseUrl)
    cleanup.defer(
      writeOperatorFile(config.dataDir, { url: listener.url, token: app.operatorToken }),
    );

  const started = cleanup.move();

  return {
    url: listener.url,
    app,
    drain(hurry): Promise<void> {
      listener.serve();

      return drain(app, hurry);
    },
    stop: () => started.disposeAsync(),
  };
}

/** From the bottom layer up. Each feature creates its own state, and registers its own jobs. */
async function startFeatures(
  base: Platform & { registry: ProviderRegistry },
  { resolve = systemResolver, standIn }: ServerOptions,
): Promise<App> {
  const identity = await openIdentity(base, () =>
    base.tasks.run("take accounts from the environment", () => adoptEnvironment(base)),
  );

  startAccess(base);
  startFiles(base);

  const accounts: Accounts = startAccounts({
    ...base,
    confine: (...args) => runtime.confine(...args),
  });
  const runtime: Runtime = startRuntime({ ...base, accounts, resolve, standIn });
  const assets = await startAssets({ ...base, accounts, runtime });
  const toolsets = new ToolsetCache({ ...base, runtime });
  const calls = await startCalls({
    ...base,
    runtime,
    assets,
    toolsets,
    observer: chatCallObserver(base),
  });
  const chats = await startChats({ ...base, runtime, toolsets, calls });
  const mcp = mcpEndpoint({ ...base, ...identity, assets, toolsets, calls });

  return { ...base, ...identity, accounts, runtime, assets, toolsets, calls, chats, mcp };
}
