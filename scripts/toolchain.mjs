// Finds the pinned Bun, and in a checkout installs it and the locked dependencies first.
// This is the only code that runs on Node, so it uses nothing but Node's own modules.
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { constants, tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

const isWindows = process.platform === "win32";

const MAX_STAND_IN_BYTES = 100_000;

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(`patchbay: ${message}`);
  process.exit(1);
}

/** @returns {string} The package that holds Bun's binary for this machine. */
function binaryPackage() {
  const system = isWindows ? "windows" : process.platform;
  const processor = process.arch === "arm64" ? "aarch64" : process.arch;
  const isMusl = system === "linux" && !readFileSync("/proc/self/maps", "utf8").includes("libc.so");

  return `@oven/bun-${system}-${processor}${isMusl ? "-musl" : ""}`;
}

/**
 * The binary comes in a package for this machine. The `bun` package's install script, if it ran,
 * has moved it from there to take the place of a small stand-in.
 * @param {string} folder
 * @returns {string | undefined}
 */
function findBun(folder) {
  const wrapperFolders = createRequire(join(folder, "package.json")).resolve.paths("bun") ?? [];
  const binary = join(binaryPackage(), "bin", isWindows ? "bun.exe" : "bun");

  return wrapperFolders
    .flatMap((modules) => [
      join(modules, "bun", "bin", "bun.exe"),
      join(modules, "bun", "node_modules", binary),
      join(modules, binary),
    ])
    .find((file) => existsSync(file) && statSync(file).size > MAX_STAND_IN_BYTES);
}

/**
 * @param {string} what
 * @param {string} command
 * @param {string[]} args
 * @param {string} cwd
 */
function install(what, command, args, cwd) {
  console.error(`Installing ${what}…`);
  const shell = isWindows && command === "npm";
  const run = spawnSync(command, [...args, "--ignore-scripts"], { cwd, shell, encoding: "utf8" });

  if (run.status !== 0) {
    fail(`could not install ${what}.\n${run.error?.message ?? run.stderr.trim()}`);
  }
}

/**
 * The stamp holds a hash of what was asked for, then "production" or "development".
 * @param {boolean} needsDevDependencies
 */
function installWhenStale(needsDevDependencies) {
  const manifest = readFileSync(join(root, "package.json"), "utf8");
  const hash = createHash("sha256")
    .update(manifest)
    .update(readFileSync(join(root, "bun.lock")))
    .digest("hex");
  const stamp = join(root, "node_modules", ".patchbay-installed");
  const installed = existsSync(stamp) ? readFileSync(stamp, "utf8") : "";

  // A checkout that has the development dependencies keeps them, and keeps them up to date.
  const isDevelopment = needsDevDependencies || installed.endsWith("development");
  const wanted = `${hash} ${isDevelopment ? "development" : "production"}`;
  if (installed === wanted) return;

  // A Bun of its own does the install, because the install may replace the one in node_modules.
  const scratch = mkdtempSync(join(tmpdir(), "patchbay-bun-"));
  const removeScratch = () => rmSync(scratch, { recursive: true, force: true });
  process.on("exit", removeScratch);

  const version = JSON.parse(manifest).dependencies.bun;
  writeFileSync(join(scratch, "package.json"), "{}");
  install(`Bun ${version}`, "npm", ["install", `${binaryPackage()}@${version}`], scratch);

  // Bun would install a development dependency that is some library's optional peer, as TypeScript is.
  const omitted = isDevelopment ? [] : ["--omit=dev", "--omit=peer"];
  const what = isDevelopment ? "the dependencies, with those for development" : "the dependencies";
  install(what, requireBun(scratch), ["install", "--frozen-lockfile", ...omitted], root);

  writeFileSync(stamp, wanted);
  removeScratch();
}

/**
 * @param {string} folder
 * @returns {string}
 */
function requireBun(folder) {
  return (
    findBun(folder) ??
    fail(`${binaryPackage()} is not installed. Install again with optional dependencies on.`)
  );
}

/**
 * Runs Bun in this process's place: same streams, same signals, same exit code.
 * @param {string[]} args
 * @param {string} [cwd]
 * @param {{ needsDevDependencies?: boolean }} [options]
 */
export function runBun(args, cwd, { needsDevDependencies = true } = {}) {
  const isCheckout = !root.split(sep).includes("node_modules");
  if (isCheckout) installWhenStale(needsDevDependencies);

  // With no orphans, killing the launcher also ends the server, which frees its port and data.
  const env = { ...process.env, BUN_FEATURE_FLAG_NO_ORPHANS: "1" };
  const child = spawn(requireBun(root), args, { cwd, env, stdio: "inherit" });

  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => child.kill(signal));
  }

  // npm starts us through a shell that passes no signal on, so stopping npm only orphans us.
  if (process.env.npm_lifecycle_event) {
    const parent = process.ppid;

    // Only if it has had no signal yet, since a second one would cut its drain short.
    setInterval(() => process.ppid === parent || child.killed || child.kill("SIGTERM"), 250);
  }

  child.on("error", (error) => fail(`could not start Bun: ${error.message}`));
  child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}
