import { afterAll, beforeAll } from "bun:test";
import { spawn, spawnSync } from "node:child_process";
import { chownSync, existsSync, readdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import postgres from "postgres";
import { describeWith } from "../needs";
import { scratchFolder } from "../scratch";
import { freePort, until } from "../wait";

/** Debian keeps the server's programs off the PATH. */
function findPrograms() {
  const debian = "/usr/lib/postgresql";
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => b - a) : [];
  const candidates = [
    Bun.which("initdb"),
    ...versions.map((version) => join(debian, version, "bin/initdb")),
  ];
  const initdb = candidates.find((path) => path && existsSync(path));

  return initdb && dirname(realpathSync(initdb));
}

const programs = findPrograms();

export const describeWithPostgres = (title, body) =>
  describeWith("PostgreSQL", programs, title, body);

const NOBODY = 65534;

/** One server for the group of tests that calls this. */
export function usePostgres() {
  const server = {};

  beforeAll(async () => void Object.assign(server, await startPostgres()));
  afterAll(() => server.stop());

  return server;
}

/** Tests do without `fsync`. A benchmark must not. */
export async function startPostgres({ isDurable = false } = {}) {
  const folder = scratchFolder();
  const port = freePort();

  // PostgreSQL refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) chownSync(folder, NOBODY, NOBODY);
  const options = { ...user, cwd: folder, env: { LC_ALL: "C" } };

  const initArgs = ["-D", folder, "-U", "test", "-A", "trust", "-E", "UTF8", "--no-sync"];
  const init = spawnSync(join(programs, "initdb"), initArgs, options);
  if (init.status !== 0) throw new Error(`initdb failed: ${init.error ?? init.stderr}`);

  const serverArgs = ["-D", folder, "-p", String(port), "-h", "127.0.0.1", "-k", ""];
  if (!isDurable) serverArgs.push("-F");
  let server = null;
  let exited = null;

  const urlOf = (database) => `postgres://test@127.0.0.1:${port}/${database}`;

  async function query(url, text) {
    const sql = postgres(url, { max: 1, onnotice() {} });

    return sql.unsafe(text).finally(() => sql.end());
  }

  /** After a kill it refuses to start until the last of its old processes has gone. */
  const start = () =>
    until(() => {
      if (!server || server.exitCode !== null || server.signalCode !== null) {
        server = spawn(join(programs, "postgres"), serverArgs, { ...options, stdio: "ignore" });
        exited = new Promise((resolve) => server.on("exit", resolve));
      }

      return query(urlOf("postgres"), "select 1").catch(() => false);
    }, "PostgreSQL to start");

  await start();
  let count = 0;

  return {
    query,
    start,

    /** SIGKILL for the server and for each of its own processes. */
    async kill() {
      const others = "select pid from pg_stat_activity where pid <> pg_backend_pid()";
      const children = await query(urlOf("postgres"), others);

      server.kill("SIGKILL");

      for (const { pid } of children) {
        try {
          process.kill(pid, "SIGKILL");
        } catch (error) {
          if (error.code !== "ESRCH") throw error;
        }
      }

      await exited;
    },

    /** For a callback that cannot wait. */
    querySync: (url, text) => spawnSync(join(programs, "psql"), ["-X", "-c", text, url]),

    dump: (url) =>
      spawnSync(join(programs, "pg_dump"), [url], { encoding: "utf8", maxBuffer: 2 ** 28 }).stdout,

    /** Runs a statement in a transaction that stays open, with its locks, until the given function is called. */
    async holdLocks(url, text) {
      const sql = postgres(url, { max: 1 });
      await sql.unsafe(`begin; ${text}`);

      return () => sql.end({ timeout: 0 });
    },

    /** The settings for servers that share a new, empty database. */
    async newDatabase() {
      const name = `patchbay_${++count}`;
      await query(urlOf("postgres"), `create database ${name}`);

      return {
        DATABASE_URL: urlOf(name),
        PATCHBAY_SECRET_KEYS: crypto.getRandomValues(new Uint8Array(32)).toBase64(),
      };
    },

    async stop() {
      server.kill("SIGQUIT");
      await exited;
    },
  };
}
