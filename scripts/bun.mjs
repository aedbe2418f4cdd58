#!/usr/bin/env node
// The pinned Bun, for a machine that has only Node: `node scripts/bun.mjs add some-package`.
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { root, runBun } from "./toolchain.mjs";

/** Each has databases and browsers of its own, so memory runs out before cores do. */
const MAX_TEST_WORKERS = 4;

/** `test` leaves these files out, and `test --slow` runs them alone. A filter finds both kinds. */
const SLOW_SUFFIX = ".slow.test.ts";

const [command = "--help", ...args] = process.argv.slice(2);

if (command === "test") {
  // One more than the cores, since tests spend a third of their time waiting.
  const workers = Math.min(availableParallelism() + 1, MAX_TEST_WORKERS);
  const options = args.filter((arg) => arg !== "--slow");
  const hasFilter = options.some((arg) => !arg.startsWith("-"));
  const suite = args.includes("--slow") ? SLOW_SUFFIX : `--path-ignore-patterns=**/*${SLOW_SUFFIX}`;
  // A worker keeps its modules, since loading them takes a second for each file. The slowest files go first.
  const wholeSuite = [
    `--parallel=${workers}`,
    "--no-isolate",
    "--timings=test/timings.json",
    suite,
  ];

  // Tests run from server/, where bunfig.toml sets their preload. Many start a database.
  runBun(
    [command, "--timeout=90000", ...(hasFilter ? [] : wholeSuite), ...options],
    join(root, "server"),
  );
} else {
  runBun([command, ...args]);
}
