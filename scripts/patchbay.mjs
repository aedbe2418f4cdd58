#!/usr/bin/env node
// The `patchbay` command.
import { join } from "node:path";
import { root, runBun } from "./toolchain.mjs";

// Bun sends 256 requests at once and queues the rest, so one hanging service would hold up all
// others. It reads this only as it starts. The server's own limits do the bounding.
process.env.BUN_CONFIG_MAX_HTTP_REQUESTS ||= "65535";

const args = ["--no-install", join(root, "server/src/cli/main.ts"), ...process.argv.slice(2)];

runBun(args, process.cwd(), { needsDevDependencies: false });
