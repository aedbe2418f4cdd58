import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { restoreBackup } from "../../src/platform/backup/restore";
import { readConfig } from "../../src/platform/config";
import { knownMigrations } from "../../src/platform/db/migrations";
import { emptyDataDir } from "../support/empty-data";
import { expectReadable, expectWhole } from "./expect-whole";
import { FIXTURES } from "./world";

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
