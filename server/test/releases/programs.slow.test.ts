/** Every release's docs code and examples, compiled and loaded as an operator's own files would be. */
import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/scratch";
import { ROOT, releases } from "./records";
import { Install } from "./surface/install";
import { packagePaths } from "./surface/read-exports";

const idOf = (code) => /export default .*?\bid: "(\w+)"/s.exec(code)?.[1];

async function compile(folder) {
  const paths = Object.entries(await packagePaths(ROOT)).map(([path, file]) => [path, [file]]);
  const config = {
    extends: join(ROOT, "tsconfig.json"),
    compilerOptions: { typeRoots: [join(ROOT, "node_modules")], paths: Object.fromEntries(paths) },
    include: [join(folder, "**/*.ts")],
  };

  const project = scratchFolder({ "tsconfig.json": JSON.stringify(config) });
  const tsc = Bun.spawn([process.execPath, "x", "--bun", "tsc", "-p", project], { cwd: ROOT });

  return { output: await tsc.stdout.text(), code: await tsc.exited };
}

/** Two pages may show providers with one id, and those cannot share a folder. */
function withUniqueIds(providers) {
  const groups = [];

  for (const code of providers) {
    const group = groups.find((each) => !each.has(idOf(code)));

    if (group) group.set(idOf(code), code);
    else groups.push(new Map([[idOf(code), code]]));
  }

  return groups;
}

describe.each(releases())("the programs of $version", ({ folder, read }) => {
  const [docs, examples] = [join(folder, "programs/docs"), join(folder, "programs/examples")];
  const blocks = readdirSync(docs)
    .sort()
    .map((name) => readFileSync(join(docs, name), "utf8"));

  test("compile", async () => {
    expect(await compile(join(folder, "programs"))).toEqual({ output: "", code: 0 });
  });

  test("register from a folder with no node_modules", async () => {
    await using install = new Install(ROOT);
    const groups = withUniqueIds(blocks.filter(idOf));
    expect(groups[0].size).toBeGreaterThan(5);

    for (const group of groups) {
      const files = Object.fromEntries([...group].map(([id, code]) => [`${id}.ts`, code]));
      const { code, output } = await install.run(["check", scratchFolder(files)]);

      expect(code, output).toBe(0);
      for (const id of group.keys()) expect(output).toContain(id);
    }
  });

  test("pass the tests that the docs show for them", async () => {
    await using install = new Install(ROOT);
    const tests = blocks.filter((code) => code.includes('from "patchbay/test"'));
    expect(tests).not.toEqual([]);

    for (const testCode of tests) {
      const [, id] = /providerId: "(\w+)"/.exec(testCode);
      const provider = blocks.find((code) => idOf(code) === id);
      const files = { [`${id}.ts`]: provider, [`${id}.test.ts`]: testCode };
      const { code, output } = await install.run(["test", scratchFolder(files)]);

      expect(code, output).toBe(0);
      expect(output).toContain(`${id}.test.ts`);
    }
  });

  test("load as the definitions of the optional providers", async () => {
    await using install = new Install(ROOT);
    const ids = read("optional-providers").filter((id) => readdirSync(examples).includes(id));
    expect(ids).not.toEqual([]);

    const { code, output } = await install.run(["check"], {
      PATCHBAY_ENABLE: ids.join(","),
      ...Object.fromEntries(
        ids.map((id) => [`PATCHBAY_${id.toUpperCase()}_DIR`, join(examples, id, "definitions")]),
      ),
    });

    expect(code, output).toBe(0);
  });
});
