import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { ROOT, scratchFolder } from "../support/scratch";

export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const read = (page) => readFileSync(join(ROOT, page), "utf8");
export const snippetsOf = (page) =>
  [...read(page).matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code]) => code);

export async function serveProvider(files, env) {
  const folders = {
    PATCHBAY_DATA_DIR: await newDataDir(),
    PATCHBAY_PROVIDERS: scratchFolder(files),
  };

  return spawnPatchbay({ ...folders, ...env });
}
