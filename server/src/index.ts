/** The composition root: config → platform → features → edges. */

import type { AccountsContext } from "./accounts/context";
import { forgetOldDeviceCalls } from "./accounts/devices/delivery";
import { refreshIdleGrants } from "./accounts/oauth/refresh";
import { forgetOldAuthorizations } from "./assets/authorization/store";
import { adoptEnvironment } from "./assets/environment-accounts";
import { startBackgroundChecks } from "./assets/health/background";
import { CheckTurns } from "./assets/health/turns";
import { forgetOldCalls } from "./calls/log/retention";
import { ReadLog } from "./calls/log/write-behind";
import { sweepCalls } from "./calls/recovery";
import { chatCallObserver } from "./chat/run/call-events";
import { startChatWorker } from "./chat/run/worker";
import { forgetOldEvents } from "./chat/store/event-retention";
import { forgetUnusedFiles } from "./files/stored-files";
import { forgetExpiredAccess } from "./identity/expiry";
import { openIdentity } from "./identity/install";
import type { Config } from "./platform/config";
import { drain } from "./platform/lifecycle/drain";
import { writeOperatorFile } from "./platform/lifecycle/operator-file";
import { heartbeatMs } from "./platform/lifecycle/presence";
import { openPlatform } from "./platform/platform";
import { openRegistry } from "./providers/open-registry";
import type { UnifiedProvider } from "./providers/unified";
import { listen } from "./routes/listener";
import type { App, Route } from "./routes/route";
import { createRouter } from "./routes/router";
import { BrowserPool } from "./runtime/browser/pool";
import { ConnectionPool } from "./runtime/connections/pool";
import { type Resolver, systemResolver } from "./runtime/outbound/guard";
import { ToolsetCache } from "./tools/toolset/cache";

/** The callbacks of services that fit no standard. Each is the default export of `routes/auth-<id>.ts`. */
export const OWN_CALLBACKS: Route[] = [];

const HOUR_MS = 3_600_000;

export interface ServerOptions {
  providers?: UnifiedProvider[];
  callbacks?: Route[];
  resolve?: Resolver;
  standIn?: AccountsContext["standIn"];
  /** It serves one command and stops, so it takes up no chats and no checks. */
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
  const { providers = [], callbacks = OWN_CALLBACKS, resolve = systemResolver, standIn } = options;
  await using cleanup = new AsyncDisposableStack();

  const registry = await openRegistry(config, providers);

  const listener = listen(config);
  cleanup.defer(() => listener.close());

  const platform = await openPlatform(config, config.publicUrl ?? listener.url, cleanup);
  const base: AccountsContext = {
    ...(await openIdentity(platform, () =>
      platform.tasks.run("take accounts from the environment", () => adoptEnvironment(base)),
    )),
    registry,
    resolve,
    standIn,
    browsers: new BrowserPool(platform),
    refreshes: new Map(),
    imports: new Map(),
  };
  const connections = new ConnectionPool(base);
  const app: App = {
    ...base,
    connections,
    callObserver: chatCallObserver(base),
    readLog: new ReadLog(base),
    screens: new Map(),
    checkTurns: new CheckTurns(),
    toolsets: new ToolsetCache(base, connections),
  };

  for (const note of registry.notes) app.log.warn(note);

  await adoptEnvironment(app);
  await app.tasks.repeat("sweep the open calls", heartbeatMs(config.limits), () => sweepCalls(app));
  if (!options.isPassing) await startBackgroundWork(app);

  const router = createRouter(app, callbacks);

  listener.serve(async (request, env) => {
    using _hold = app.holds.take("request");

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

async function startBackgroundWork(app: App): Promise<void> {
  const { tasks, db } = app;

  await startChatWorker(app);
  if (app.config.backgroundChecks) await startBackgroundChecks(app);

  void tasks.repeat("refresh idle grants", HOUR_MS, () => refreshIdleGrants(app));
  void tasks.repeat("remove old calls", HOUR_MS, () => forgetOldCalls(app));
  void tasks.repeat("remove old events", HOUR_MS, () => forgetOldEvents(app));
  void tasks.repeat("forget what has expired", HOUR_MS, async () => {
    await forgetExpiredAccess(db);
    await forgetOldAuthorizations(db);
    await forgetOldDeviceCalls(db);
    await forgetUnusedFiles(db);
  });
}
