// `npm run fixture`
import { join } from "node:path";
import { knownMigrations } from "../../src/platform/db/migrations";
import { refuseReleasedFixture } from "../releases/records";
import { removeScratch } from "../support/scratch";
import { makeFixture } from "./make";
import { FIXTURES } from "./world";

const { name } = knownMigrations().at(-1);
refuseReleasedFixture(name);

const facts = await makeFixture(join(FIXTURES, `${name}.backup`)).finally(removeScratch);

await Bun.write(join(FIXTURES, `${name}.json`), `${JSON.stringify(facts, null, 2)}\n`);

console.log(`Wrote ${name}.backup and ${name}.json to server/test/stored-data/fixtures/.`);
process.exit(0);
