import { beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { readHeader } from "../../src/platform/backup/read-file";
import { restoreBackup } from "../../src/platform/backup/restore";
import { readConfig } from "../../src/platform/config";
import { scratchFolder } from "../support/scratch";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { expectWhole } from "./expect-whole";
import { makeFixture } from "./make";

/** The sign-in library demands this table, for mails that Patchbay never sends. */
const NEVER_WRITTEN = ["verifications"];

async function restoreAndUse(file, facts, place) {
  const env = { ...place, PATCHBAY_SECRET_KEYS: facts.key };
  const { header } = await restoreBackup(readConfig(env), file, () => {});

  await expectWhole(env, facts, header.createdAt);
}

describe("a fixture that is made now", () => {
  const file = join(scratchFolder(), "fresh.backup");
  let facts = {};

  beforeAll(async () => {
    facts = await makeFixture(file);
  });

  test("has a row in every table", async () => {
    const { tables } = await readHeader(file);

    expect(
      tables.filter(({ rows }) => rows === 0).map(({ name }) => name),
      "Fill each new table in stored-data/make.ts, use it in expect-whole.ts, and run `npm run fixture`.",
    ).toEqual(NEVER_WRITTEN);
  });

  describeWithPostgres("on the embedded database", () => {
    const postgres = usePostgres();

    test("opens whole on PostgreSQL", async () => {
      await restoreAndUse(file, facts, await postgres.newDatabase());
    });
  });
});
