import { createSetupLink } from "../access/sign-up";
import { startServer } from "../index";
import { ensurePrebuilt } from "../lib/install/prebuilt";
import { currentScope } from "../lib/scope/provider-scope";
import { readConfig } from "../platform/config";
import { newSecret } from "../platform/ids";
import { limitHeapGrowth } from "../platform/lifecycle/garbage";
import type { Log } from "../platform/log";
import { startDemo } from "./demo";
import { hearStopSignals } from "./stop-signals";

/** Serves until it is told to stop. */
export async function serve(options: { demo: boolean }): Promise<void> {
  const config = readConfig(process.env);
  const { first: stopRequested, hurry } = hearStopSignals();

  using demo = options.demo ? startDemo() : undefined;
  const madeUpToken = demo && !config.adminToken ? newSecret("pba") : undefined;
  config.adminToken ??= madeUpToken;

  if (demo) config.allowedHosts.push(demo.host);

  const server = await startServer(config, { providers: demo ? [demo.provider] : [] });
  surviveStrayErrors(server.app.log);
  if (!config.databaseUrl) limitHeapGrowth(server.app.tasks);

  const walkthrough = await demo?.prepare(server, madeUpToken);
  const setupLink = await createSetupLink(server.app);

  // The link comes last, since the demo's commands would scroll it off the screen.
  const lines = [
    `Patchbay is serving on ${server.url}`,
    walkthrough,
    setupLink
      ? `\nOpen this link to become the first owner. It works once, for a day:\n\n  ${setupLink}\n`
      : `\nOpen the console:\n\n  ${server.app.publicUrl}\n`,
  ];
  console.log(lines.filter(Boolean).join("\n"));

  // It may need a download, which neither the API nor the first visit should wait for. It logs its failure.
  ensurePrebuilt().catch(() => {});

  await stopRequested;
  await server.drain(hurry.signal);

  hurry.abort();
  await server.stop();
}

/**
 * A provider that throws from a timer, or forgets to await, must not end everyone's calls.
 * The error's message is not logged, since it may hold secrets that are unknown here.
 */
function surviveStrayErrors(log: Log): void {
  const report = (thrown: unknown): void => {
    const frames =
      thrown instanceof Error
        ? thrown.stack?.split("\n").filter((line) => /^\s+at /.test(line))
        : undefined;
    const kind = thrown instanceof Error ? thrown.name : typeof thrown;

    log.error(
      { provider: currentScope()?.providerId, kind, frames },
      "An error was thrown outside any call",
    );
  };

  process.on("uncaughtException", report);
  process.on("unhandledRejection", report);
}
