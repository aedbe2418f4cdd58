import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CONSOLE_TYPES, CONTRACT, generateFiles } from "./files";

const read = (path) => readFileSync(join(CONTRACT, path), "utf8");
const examples = readdirSync(join(CONTRACT, "examples"));

test("the files are those that `npm run contract` writes now", async () => {
  const files = await generateFiles();

  expect(
    [
      "openapi.json",
      "Patchbay.swift",
      CONSOLE_TYPES,
      ...examples.map((name) => `examples/${name}`),
    ].sort(),
  ).toEqual(Object.keys(files).sort());
  for (const [path, text] of Object.entries(files))
    expect(`${path}\n${read(path)}`).toBe(`${path}\n${text}`);
});
