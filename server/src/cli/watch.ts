/** `serve --watch`: the server runs in a child process, so each restart loads all code afresh. */
import { watch } from "node:fs";
import { setupError } from "../lib/errors";
import { readConfig } from "../platform/config";
import { providerFiles } from "../providers/load-folder";
import { BUILT_IN_FOLDER, isCheckout, MAIN, OPTIONAL_FOLDER } from "./places";

/** An editor writes a file in several steps, and a tool may write several files. */
const SETTLE_MS = 150;

const IGNORED = /(^|[/\\])(\.|node_modules([/\\]|$))|\.(test|spec)\.\w+$|~$/;

export async function serveAndWatch({ demo }: { demo: boolean }): Promise<number> {
  const { providersDir } = readConfig(process.env);
  const folders = [
    providersDir ?? [],
    isCheckout() ? [BUILT_IN_FOLDER, OPTIONAL_FOLDER] : [],
  ].flat();

  if (folders.length === 0) throw setupError("There is nothing to watch. Set PATCHBAY_PROVIDERS.");

  const start = (): Bun.Subprocess => command(["serve", ...(demo ? ["--demo"] : [])], "inherit");
  const stopRequested = new Promise<"stop">((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve("stop"));
  });

  // It throws if that is not a folder, with a clearer message than `watch` would give.
  if (providersDir) providerFiles(providersDir);
  let change = Promise.withResolvers<"change">();

  for (const folder of folders) {
    watch(folder, { recursive: true }, (_event, name) => {
      if (!IGNORED.test(name ?? "")) change.resolve("change");
    });
  }

  let server = start();
  console.log(`Watching ${folders.join(" and ")}`);

  while ((await Promise.race([stopRequested, change.promise])) === "change") {
    await Bun.sleep(SETTLE_MS);
    change = Promise.withResolvers();

    if (await isSound(providersDir)) {
      console.log("A provider changed. Restarting the server.");
      await stop(server);
      server = start();
    }
  }

  return stop(server);
}

/** If the saved code has an error, the running server is left as it is. */
async function isSound(folder: string | undefined): Promise<boolean> {
  const hasOutside = folder !== undefined && providerFiles(folder).length > 0;
  const check = command(["check", hasOutside ? folder : BUILT_IN_FOLDER], "pipe");
  const report = await new Response(check.stdout).text();

  if ((await check.exited) === 0) return true;

  console.error(`${report}The server was not restarted. Fix that, and save again.`);

  return false;
}

function stop(server: Bun.Subprocess): Promise<number> {
  server.kill("SIGTERM");

  return server.exited;
}

function command<T extends "inherit" | "pipe">(
  args: string[],
  stdout: T,
): Bun.Subprocess<"ignore", T> {
  return Bun.spawn([process.execPath, "--no-install", MAIN, ...args], {
    stdin: "ignore",
    stdout,
    stderr: "inherit",
  });
}
