/** The rules of docs/architecture.md that depend on where an import leads. Biome finds cycles. */
import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../support/scratch";

const SOURCE = join(ROOT, "server/src");

/** From the top. A file may import its own folder and lower rows, but no other folder of its row. */
const LAYERS = [
  ["cli"],
  ["testing"],
  ["index"],
  ["routes", "mcp"],
  ["chat"],
  ["calls"],
  ["tools"],
  ["assets"],
  ["runtime"],
  ["accounts"],
  ["files", "events"],
  ["access"],
  ["identity"],
  ["platform"],
];

/** What providers are written against. It stands below every layer. */
const PROVIDER_API = ["providers", "public", "job-provider", "lib"];

const layerOf = (path) => path.split(/[/.]/)[0].replace("test-utils", "testing");
const rankOf = (layer) =>
  PROVIDER_API.includes(layer) ? LAYERS.length : LAYERS.findIndex((row) => row.includes(layer));

function violations(file, code) {
  const from = layerOf(file);
  if (rankOf(from) < 0) return [`${file} is in no layer`];

  return [...code.matchAll(/^(?:import|export|\})[^"\n]*from "(\.[^"]*)"|\bimport\("(\.[^"]*)"/gm)]
    .map((match) => join(dirname(file), match[1] ?? match[2]))
    .filter((target) => {
      const to = layerOf(target);
      if (to === from || target.startsWith("..")) return false;

      if (from === "lib") return to !== "job-provider";

      return !PROVIDER_API.includes(to) && rankOf(to) <= rankOf(from);
    })
    .map((target) => `${file} imports ${target}`);
}

const sources = [...new Bun.Glob("**/*.ts").scanSync(SOURCE)]
  .filter((file) => !file.endsWith(".test.ts"))
  .map((file) => [file, readFileSync(join(SOURCE, file), "utf8")]);

test("imports point down the layers, type imports included", () => {
  expect(sources.length).toBeGreaterThan(300);
  expect(sources.flatMap(([file, code]) => violations(file, code))).toEqual([]);
});

test.each([
  ["tools/a.ts", 'import type { A } from "../calls/a";'],
  ["routes/a.ts", 'import {\n  a,\n} from "../mcp/a";'],
  ["providers/a.ts", 'const a = await import("../platform/a");'],
  ["lib/a.ts", 'export { a } from "../providers/base";'],
  ["unheard-of/a.ts", ""],
])("%s may not hold %j", (file, code) => {
  expect(violations(file, code)).toHaveLength(1);
});

test("only the call log writes the table of calls", () => {
  const writers = sources.filter(([, code]) =>
    /\.(insert|update|delete)\(calls\)|(into|update) calls\b/.test(code),
  );

  expect(new Set(writers.map(([file]) => dirname(file)))).toEqual(new Set(["calls/log"]));
});
