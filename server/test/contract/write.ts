// `npm run contract`
import { rmSync } from "node:fs";
import { join } from "node:path";
import { removeScratch } from "../support/scratch";
import { CONTRACT, generateFiles } from "./files";

const files = await generateFiles().finally(removeScratch);

rmSync(join(CONTRACT, "examples"), { recursive: true, force: true });
for (const [path, text] of Object.entries(files)) await Bun.write(join(CONTRACT, path), text);

console.log(`Wrote ${Object.keys(files).length} files to ios-contract/.`);
process.exit(0);
