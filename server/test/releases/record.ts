// `npm run release`, or `npm run release -- <checkout>`: records what a release offers.
import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { RECORDED, ROOT, toLines } from "./records";
import { readCommands } from "./surface/commands";
import { readFrozenFiles } from "./surface/frozen-files";
import { readPrograms } from "./surface/programs";
import { readExports } from "./surface/read-exports";
import { readServer } from "./surface/read-server";
import { documentedSettings } from "./surface/settings";

const root = resolve(process.argv[2] ?? ROOT);
const { version }: { version: string } = await Bun.file(join(root, "package.json")).json();
const folder = join(RECORDED, version);

if (existsSync(folder)) {
  console.error(
    `${version} is recorded already, and a record is never written again. Raise the version in package.json.`,
  );
  process.exit(1);
}

// Each optional provider has a page, and the server refuses to enable one that it does not have.
const optionalProviders = [...new Bun.Glob("docs/**/optional/*.md").scanSync(root)]
  .map((page) => basename(page, ".md"))
  .filter((id) => id !== "README")
  .sort();
if (optionalProviders.length === 0) throw new Error("No optional provider's page was found.");

const server = await readServer(root, { settings: documentedSettings(root), optionalProviders });

const files = {
  "exports.json": toLines(await readExports(root), 3),
  "routes.json": toLines(server.routes, 3),
  "tools.json": toLines(server.tools, 2),
  "optional-providers.json": JSON.stringify(optionalProviders),
  "settings.json": JSON.stringify(server.settings, null, 1),
  "metrics.json": toLines(server.metrics, 1),
  "commands.json": toLines(await readCommands(root), 1),
  "frozen-files.json": toLines(readFrozenFiles(root), 1),
};

for (const [name, text] of Object.entries(files)) await Bun.write(join(folder, name), `${text}\n`);
for (const [name, code] of Object.entries(readPrograms(root)))
  await Bun.write(join(folder, "programs", name), code);

console.log(`Recorded ${version} in ${folder}. Commit it.`);
process.exit(0);
