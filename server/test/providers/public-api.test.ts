import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../../package.json";
import { ROOT, scratchFolder } from "../support/scratch";

const ENTRIES = Object.keys(manifest.exports).map((path) => `patchbay${path.slice(1)}`);
const SUBPATHS = ENTRIES.filter((name) => !["patchbay", "patchbay/test"].includes(name));

async function run(args, cwd) {
  const child = Bun.spawn(args, { cwd, stderr: "pipe" });
  const [out, err] = await Promise.all([child.stdout.text(), child.stderr.text()]);

  return { output: out + err, code: await child.exited };
}

describe("the entry points", () => {
  test("package.json exports every file of public/, and each names what it exports", () => {
    const files = readdirSync(join(ROOT, "server/src/public"));

    expect(SUBPATHS.toSorted()).toEqual(files.map((f) => `patchbay/${f.slice(0, -3)}`).sort());

    for (const file of Object.values(manifest.exports))
      expect(readFileSync(join(ROOT, file), "utf8")).not.toMatch(/^export (type )?\*/m);
  });

  test("optionalMcp is exported beside connectMcp", async () => {
    for (const name of ["patchbay", "patchbay/mcp"])
      expect((await import(name)).optionalMcp).toBeFunction();
  });

  test("a folder with no node_modules can import every subpath", async () => {
    const folder = scratchFolder({
      "tides.ts": `import { defineUnifiedProvider } from "patchbay";
        ${SUBPATHS.map((name, index) => `import * as m${index} from "${name}";`).join("\n")}
        console.log(JSON.stringify([${SUBPATHS.map((_, index) => `Object.keys(m${index}).sort()`)}]));
        export default defineUnifiedProvider({
          id: "tides", name: "Tides", icon: "cube", color: "1B6CA8", auth: { type: "none" }, assetTypes: [],
        });`,
    });
    const main = join(ROOT, "server/src/cli/main.ts");
    const names = await Array.fromAsync(SUBPATHS, async (name) =>
      Object.keys(await import(name)).sort(),
    );

    const { output, code } = await run([process.execPath, "--no-install", main, "check"], folder);

    expect(output).toContain(JSON.stringify(names));
    expect(code).toBe(0);
  });

  test('importing "patchbay" loads only small libraries, and no optional provider', async () => {
    const script = `await import("patchbay"); console.log(Object.keys(require.cache).join("\\n"));`;

    const { output } = await run([process.execPath, "-e", script], ROOT);
    const packages = output.match(/(?<=node_modules\/)(@[^/]+\/)?[^/.][^/]*(?!.*node_modules)/g);

    expect([...new Set(packages)].sort()).toEqual(["@ai-sdk/provider", "jsonc-parser", "zod"]);
    expect(output).not.toContain("server/optional");
  });
});

describe("what a provider in the checkout may import", () => {
  const GUIDE = ["base", "unified"]
    .map((name) => `../${name}`)
    .concat(
      ["job-provider", "lib/account-assets", "lib/browse", "lib/typed-tool", "lib/mcp/connect"].map(
        (name) => `../../${name}`,
      ),
    );

  const ALLOWED = {
    "src/providers/acme/index.ts": [
      ...GUIDE.flatMap((path) => [path, `${path}.js`]),
      ...["zod", "patchbay", "patchbay/mcp", "./tools", "./deep/part"],
    ],
    "src/providers/acme/deep/part.ts": ["../tools", "../../base", "patchbay"],
    "src/providers/acme/acme.test.ts": ["../../test-utils.js"],
    "optional/acme/index.ts": ["patchbay/browser", "./tools", "../_zktls/prover"],
    "optional/acme/deep/part.ts": ["../tools", "../../_zktls/prover"],
  };

  const REFUSED = {
    "src/providers/acme/bad.ts": ["../../lib/errors", "../../index", "../registry", "../s3/tools"],
    "src/providers/acme/deep/bad.ts": ["../../../lib/json", "../../github"],
    "optional/acme/bad.ts": ["../../src/lib/errors", "../../src/public", "../jobs/tools"],
    "optional/acme/deep/bad.ts": ["../../../src/providers/base", "../../jobs"],
  };

  test("the linter passes the public API and the guide's paths, and refuses the rest", async () => {
    const { vcs, $schema, ...settings } = await Bun.file(join(ROOT, ".biome.json")).json();
    const files = Object.entries({ ...ALLOWED, ...REFUSED }).map(([file, paths]) => [
      `server/${file}`,
      paths.map((path, index) => `export { a${index} } from "${path}";\n`).join(""),
    ]);
    const folder = scratchFolder({
      ...Object.fromEntries(files),
      "biome.json": JSON.stringify(settings),
    });

    const biome = [process.execPath, join(ROOT, "node_modules/.bin/biome")];
    const { output } = await run([...biome, "lint", "--reporter=github", "server"], folder);
    const reported = [...output.matchAll(/noRestrictedImports,file=.*?server\/(.+?),line=(\d+)/g)];

    expect(reported.map(([, file, line]) => `${file}:${line}`).sort()).toEqual(
      Object.entries(REFUSED)
        .flatMap(([file, paths]) => paths.map((_, index) => `${file}:${index + 1}`))
        .sort(),
    );
  });

  test("the guide's paths give nothing that an outsider lacks", async () => {
    const offered = await import("patchbay");

    for (const path of GUIDE) {
      const module = await import(join(ROOT, "server/src/providers/acme", path));

      expect(Object.keys(module).filter((name) => offered[name] !== module[name])).toEqual([]);
    }
  });
});
