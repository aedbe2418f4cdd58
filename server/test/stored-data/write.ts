// `npm run fixture`
import { join } from "node:path";
import { knownMigrations } from "../../src/platform/db/migrations";
import { releases } from "../releases/records";
import { removeScratch } from "../support/scratch";
import { makeFixture } from "./make";
import { FIXTURES } from "./world";

const { name } = knownMigrations().at(-1);
const release = releases().find(({ read }) => `${name}.backup` in read("frozen-files"));

if (release) {
  console.error(
    `${name} was released in ${release.version}, so its fixture is never written again. Add a migration first.`,
  );
  process.exit(1);
}

const facts = await makeFixture(join(FIXTURES, `${name}.backup`)).finally(removeScratch);

await Bun.write(join(FIXTURES, `${name}.json`), `${JSON.stringify(facts, null, 2)}\n`);

console.log(`Wrote ${name}.backup and ${name}.json to server/test/stored-data/fixtures/.`);
process.exit(0);
