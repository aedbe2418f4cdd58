#!/usr/bin/env node
// The `patchbay` command.
import { join } from "node:path";
import { root, runBun } from "./toolchain.mjs";

runBun(["--no-install", join(root, "server/src/cli/main.ts"), ...process.argv.slice(2)]);
