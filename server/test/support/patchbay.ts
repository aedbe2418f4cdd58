import { afterAll, beforeAll } from "bun:test";

import { join } from "node:path";
import { sql } from "drizzle-orm";
import { startServer } from "../../src/index";
import { readConfig } from "../../src/platform/config";
import { queryRows } from "../../src/platform/db/database";
import { fillDataFolder } from "../../src/testing/data-folder";
import { Client } from "./client";
import { ROOT, scratchFolder } from "./scratch";
import { until } from "./wait";

export const ADMIN_TOKEN = "test-admin-token";

const BASE_ENV = {
  PORT: "0",
  PATCHBAY_ADMIN_TOKEN: ADMIN_TOKEN,
  PATCHBAY_ALLOW_HOSTS: "127.0.0.1",
  // They would reach a test's service at moments that it cannot foresee. Tests of them turn them on.
  PATCHBAY_BACKGROUND_CHECKS: "false",
  // The console shows every provider's logo, and some of those are on other hosts.
  PATCHBAY_FETCH_LOGOS: "false",
  // It needs no account, so its tools would be in the list of every scene that a test makes.
  PATCHBAY_DISABLE: "polymarket",
  // Tests often run as root or in a container, where Chromium's sandbox does not start.
  PATCHBAY_BROWSER_SANDBOX: "false",
  // Stored fixtures grow old. Tests of retention turn it on.
  PATCHBAY_KEEP_CALLS_DAYS: "forever",
  PATCHBAY_KEEP_EVENTS_DAYS: "forever",
};

export async function newDataDir() {
  const folder = scratchFolder();
  await fillDataFolder(folder);

  return folder;
}

/** A whole server in this process, on a socket of its own. */
export async function startPatchbay({ env = {}, ...options } = {}) {
  const dataDir = env.PATCHBAY_DATA_DIR ?? (env.DATABASE_URL ? undefined : await newDataDir());
  const config = readConfig({
    ...BASE_ENV,
    PATCHBAY_LOG_LEVEL: "error",
    PATCHBAY_DATA_DIR: dataDir,
    ...env,
  });
  const server = await startServer({ ...config, checkSweepMs: 200 }, options);

  const query = (text) => queryRows(server.app.db, sql.raw(text));

  return Object.assign(new Client(server.url, ADMIN_TOKEN), {
    drain: server.drain,
    stop: server.stop,
    [Symbol.asyncDispose]: server.stop,
    app: server.app,
    dataDir,
    query,
    dump: () => dump(query),
  });
}

/** One server for a whole file. `options` may be a function, called after earlier `beforeAll` hooks. */
export function usePatchbay(options) {
  const patchbay = new Client();

  beforeAll(async () => {
    Object.assign(
      patchbay,
      await startPatchbay(typeof options === "function" ? await options() : options),
    );
  });
  afterAll(() => patchbay.stop());

  return patchbay;
}

/** Every row of every table, as text. */
export async function dump(query) {
  const tables = await query(
    "select schemaname, tablename from pg_tables where schemaname not in ('pg_catalog', 'information_schema')",
  );

  const parts = [];
  for (const { schemaname, tablename } of tables) {
    const rows = await query(`select t::text as row from "${schemaname}"."${tablename}" t`);
    parts.push(...rows.map(({ row }) => row));
  }

  return parts.join("\n");
}

const processes = new Set();
process.on("exit", () => {
  for (const child of processes) child.kill("SIGKILL");
});

/**
 * A test's processes are too short-lived to gain from the optimising compilers. Without them, and with
 * transpiled modules cached, a start takes a third less CPU. Benchmarks run as a user's server does.
 */
const QUICK_START = process.env.NODE_ENV === "test" && {
  BUN_JSC_useFTLJIT: "0",
  BUN_JSC_useOMGJIT: "0",
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: join(ROOT, "node_modules/.cache/transpiled"),
};

const FROM_SOURCE = [process.execPath, "--no-install", join(ROOT, "server/src/cli/main.ts")];

/**
 * The `patchbay` command as a process of its own. `program` names an installed one, and `input` is
 * Bun's `stdin` or `terminal` option.
 */
export function runCommand(args, env = {}, files = {}, { program = FROM_SOURCE, ...input } = {}) {
  const child = Bun.spawn([...program, ...args], {
    cwd: scratchFolder(files),
    env: {
      PATH: process.env.PATH,
      ...(program === FROM_SOURCE && QUICK_START),
      ...BASE_ENV,
      ...env,
    },
    ...(!input.terminal && { stdout: "pipe", stderr: "pipe" }),
    ...input,
  });
  processes.add(child);

  const run = { stdout: "", stderr: "", child };

  const reading = (input.terminal ? [] : ["stdout", "stderr"]).map(async (name) => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) run[name] += text;
  });

  run.ended = Promise.all([child.exited, ...reading]).then(([code]) => ({
    code,
    stdout: run.stdout,
    stderr: run.stderr,
  }));

  return run;
}

/** A server as a process of its own, for tests that kill it or read what it prints. */
export async function spawnPatchbay(env, args = [], options = {}) {
  const run = runCommand(["serve", ...args], env, {}, options);

  const url = await until(() => {
    if (run.child.exitCode !== null) throw new Error(`The server did not start: ${run.stderr}`);

    return /serving on (\S+)\n/.exec(run.stdout)?.[1];
  }, "the server to start");

  const stop = (signal = "SIGTERM") => {
    run.child.kill(signal);

    return run.ended;
  };

  return Object.assign(new Client(url, ADMIN_TOKEN), {
    run,
    stop,
    [Symbol.asyncDispose]: () => stop("SIGKILL"),
  });
}
