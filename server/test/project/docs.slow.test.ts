import { expect, test } from "bun:test";
import { join } from "node:path";
import { ROOT, scratchFolder } from "../support/scratch";
import { PAGES, serveProvider, snippetsOf } from "./doc-pages";

const snippets = PAGES.flatMap(snippetsOf);
const [smallestProvider] = snippetsOf("docs/reference/providers.md");

async function compile(sources) {
  const config = {
    extends: join(ROOT, "tsconfig.json"),
    compilerOptions: {
      typeRoots: [join(ROOT, "node_modules")],
    },
    include: ["*.ts"],
  };

  const files = Object.fromEntries(sources.map((code, index) => [`snippet${index}.ts`, code]));
  const folder = scratchFolder({ ...files, "tsconfig.json": JSON.stringify(config) });
  const tsc = Bun.spawn([process.execPath, "x", "--bun", "tsc", "-p", folder], { cwd: ROOT });

  return { output: await tsc.stdout.text(), code: await tsc.exited };
}

test("every TypeScript snippet compiles", async () => {
  expect(snippets.length).toBeGreaterThan(5);
  expect(await compile(snippets)).toEqual({ output: "", code: 0 });
});

test("a typed tool's schema types its handler, so a misspelt argument does not compile", async () => {
  expect(
    (await compile([smallestProvider.replace("({ harbour, days }", "({ harbor, days }")])).output,
  ).toContain("Property 'harbor' does not exist");
});

test("every provider in the reference registers from a folder with no node_modules", async () => {
  const providers = [
    "docs/reference/providers.md",
    "docs/reference/oauth.md",
    "docs/reference/assets.md",
  ]
    .flatMap(snippetsOf)
    .filter((code) => code.includes("export default"));

  await using server = await serveProvider(
    Object.fromEntries(providers.map((code, index) => [`p${index}/index.ts`, code])),
  );
  const ids = (await server.get("/api/providers")).items.map(({ id }) => id);

  expect(providers.length).toBeGreaterThan(3);
  for (const code of providers)
    expect(ids).toContain(/export default .*?id: "(\w+)"/s.exec(code)[1]);
});
