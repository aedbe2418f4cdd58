import { test } from "bun:test";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { expectMainJob } from "./main-job";

test("on the embedded database, two S3 accounts are browsed, a model reads from the right one, and all outlives kill -9", async () => {
  const env = { PATCHBAY_DATA_DIR: await newDataDir() };

  await expectMainJob(() => spawnPatchbay(env));
});
