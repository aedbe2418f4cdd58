import { beforeAll, describe, expect, test } from "bun:test";
import { newDataDir } from "../support/patchbay";
import { ROOT, releases } from "./records";
import { compareCommands, readCommands } from "./surface/commands";
import { compareExports } from "./surface/compare-exports";
import { compareFrozenFiles, readFrozenFiles } from "./surface/frozen-files";
import { compareMetrics } from "./surface/metrics";
import { readExports } from "./surface/read-exports";
import { readServer } from "./surface/read-server";
import { compareRoutes } from "./surface/routes";
import { compareSettings } from "./surface/settings";
import { compareTools } from "./surface/tools";

const RELEASES = releases();
const ADVICE = "A released program would break. See docs/reference/compatibility.md.";

const ofAll = (part) => [...new Set(RELEASES.flatMap(({ read }) => read(part)))];

function testKept(what, part, compare, readToday) {
  let today = null;

  for (const { version, read } of RELEASES) {
    test(`${version}'s ${what} are kept`, async () => {
      today ??= readToday();

      expect(compare(read(part), await today), ADVICE).toEqual([]);
    });
  }
}

testKept("exported names and types", "exports", compareExports, () => readExports(ROOT));
testKept("commands and flags", "commands", compareCommands, () => readCommands(ROOT));
testKept("migrations and fixtures", "frozen-files", compareFrozenFiles, () =>
  readFrozenFiles(ROOT),
);

describe("on a running server", () => {
  let server = {};

  beforeAll(async () => {
    server = await readServer(ROOT, {
      settings: ofAll("settings"),
      optionalProviders: ofAll("optional-providers"),
      dataDir: await newDataDir(),
    });
  });

  testKept("routes", "routes", compareRoutes, () => server.routes);
  testKept("providers, asset types and tools", "tools", compareTools, () => server.tools);
  testKept("settings", "settings", compareSettings, () => server.settings);
  testKept("metrics", "metrics", compareMetrics, () => server.metrics);
});
