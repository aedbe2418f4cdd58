import { beforeAll, describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { readHeader } from "../../src/platform/backup/read-file";
import { restoreBackup } from "../../src/platform/backup/restore";
import { readConfig } from "../../src/platform/config";
import { knownMigrations } from "../../src/platform/db/migrations";
import { emptyDataDir } from "../support/empty-data";
import { scratchFolder } from "../support/scratch";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { expectReadable, expectWhole } from "./expect-whole";
import { makeFixture } from "./make";
import { FIXTURES } from "./world";

/** The sign-in library demands this table, for mails that Patchbay never sends. */
const NEVER_WRITTEN = ["verifications"];

const names = readdirSync(FIXTURES)
  .filter((name) => name.endsWith(".backup"))
  .map((name) => basename(name, ".backup"));

async function restoreAndUse(file, facts, place) {
  const env = { ...place, PATCHBAY_SECRET_KEYS: facts.key };
  const { header } = await restoreBackup(readConfig(env), file, () => {});

  await expectWhole(env, facts, header.createdAt);
}

test("the newest migration has a fixture", () => {
  expect(names, "Run `npm run fixture`, and commit what it writes.").toContain(
    knownMigrations().at(-1).name,
  );
});

test.each(names)("the data that was stored at %s opens whole", async (name) => {
  const file = join(FIXTURES, `${name}.backup`);
  await expectReadable(file);

  const facts = await Bun.file(join(FIXTURES, `${name}.json`)).json();
  await restoreAndUse(file, facts, { PATCHBAY_DATA_DIR: await emptyDataDir() });
});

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
