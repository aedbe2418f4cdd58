import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/scratch";

const TEXTS = [
  "*.md",
  "{docs,ios-contract,scripts}/**",
  "server/{src,web,examples}/**/*.{ts,tsx,html}",
];

const FETCHERS = /\b(npx|bunx|pnpx|(npm|pnpm|yarn|bun) (global )?(i|install|add|exec|x|dlx))/;
const OPTIONS = /( --?[\w-]+)*/;
const NAME = / (--package=)?patchbay(?![\w/-]|\.\w)/;
const BY_NAME = new RegExp(FETCHERS.source + OPTIONS.source + NAME.source);

/** A command may be wrapped over lines, or be a list in an MCP client's settings. */
function fetchesByName(text) {
  return BY_NAME.test(text.replace(/"?args"?:/g, "").replace(/[\s"',[\\]+/g, " "));
}

test.each([
  ["npm install patchbay", true],
  ["Run `npm i -g patchbay@latest`.", true],
  ["Use npx\n  patchbay.", true],
  ["bun add -E patchbay", true],
  ['{ "command": "npx", "args": ["-y", "patchbay", "mcp"] }', true],
  ["npm install --global ./patchbay-0.1.0.tgz", false],
  ["npm install patchbay-0.1.0.tgz", false],
])("%j fetches the package by its name: %p", (text, expected) => {
  expect(fetchesByName(text)).toBe(expected);
});

test("no doc, command or console text does that, since the name on npm is not ours", () => {
  const files = TEXTS.flatMap((pattern) => [...new Bun.Glob(pattern).scanSync(ROOT)]);

  expect(files).toEqual(
    expect.arrayContaining(["README.md", "docs/reference/install.md", "server/web/app.tsx"]),
  );
  expect(files.filter((file) => fetchesByName(readFileSync(join(ROOT, file), "utf8")))).toEqual([]);
});
