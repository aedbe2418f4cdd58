#!/usr/bin/env node
// The pinned Bun, for a machine that has only Node: `node scripts/bun.mjs add some-package`.
import { join } from "node:path";
import { root, runBun } from "./toolchain.mjs";

const [command = "--help", ...args] = process.argv.slice(2);

// Tests run from server/, where bunfig.toml sets their preload. Many start a database.
if (command === "test") runBun([command, "--timeout=90000", ...args], join(root, "server"));
else runBun([command, ...args]);
