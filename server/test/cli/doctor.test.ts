import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/scratch";
import { doctor } from "./run-doctor";

test("before the first start it makes nothing, and a wrong setting is an error", async () => {
  const dataDir = join(scratchFolder(), "data");

  expect(await doctor({ PATCHBAY_DATA_DIR: dataDir })).toMatchObject({ code: 0, troubles: [] });
  expect(existsSync(dataDir)).toBe(false);
  const { code, stdout, troubles } = await doctor({ PORT: "many", PATCHBAY_RATE_LIMIT: "few" });

  expect([code, troubles]).toEqual([1, ["fault Settings", "fault Settings"]]);
  expect(stdout).toMatch(/PATCHBAY_RATE_LIMIT.*\n.*PORT/);
});
