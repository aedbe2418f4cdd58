import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PROVIDER_PAGE, providerPage } from "../../contract/provider-page";
import { ERROR_STATUS } from "../../src/lib/errors";
import { LIMITS } from "../../src/platform/config";
import { openRegistry } from "../../src/providers/open-registry";
import { OPTIONAL_PROVIDERS } from "../../src/providers/optional";
import { ROUTES } from "../../src/routes/table";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { ROOT, scratchFolder } from "../support/scratch";
import { startService } from "../support/service";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const read = (page) => readFileSync(join(ROOT, page), "utf8");
const snippetsOf = (page) =>
  [...read(page).matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code]) => code);

const snippets = PAGES.flatMap(snippetsOf);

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
  const [first] = snippets;

  expect(
    (await compile([first.replace("({ harbour, days }", "({ harbor, days }")])).output,
  ).toContain("Property 'harbor' does not exist");
});

test("every provider in the guide registers from a folder with no node_modules", async () => {
  const providers = [
    "docs/reference/providers.md",
    "docs/reference/oauth.md",
    "docs/reference/assets.md",
  ]
    .flatMap(snippetsOf)
    .filter((code) => code.includes("export default"));
  const folder = scratchFolder(
    Object.fromEntries(providers.map((code, index) => [`p${index}/index.ts`, code])),
  );

  await using server = await spawnPatchbay({
    PATCHBAY_DATA_DIR: await newDataDir(),
    PATCHBAY_PROVIDERS: folder,
  });
  const ids = (await server.get("/api/providers")).items.map(({ id }) => id);

  expect(providers.length).toBeGreaterThan(3);
  for (const code of providers)
    expect(ids).toContain(/export default .*?id: "(\w+)"/s.exec(code)[1]);
});

test("the README's provider takes at most 20 lines, and works", async () => {
  using service = startService(() => ({ high: "06:12" }));
  const [code] = snippets;

  await using server = await spawnPatchbay({
    PATCHBAY_DATA_DIR: await newDataDir(),
    PATCHBAY_PROVIDERS: scratchFolder({ "tides.ts": code, "_shared.ts": "", "tides.test.ts": "" }),
    PATCHBAY_TIDES_BASE_URL: service.url,
  });

  const scene = await server.newScene();
  await scene.connect("tides", { api_key: "tides-key" });

  expect(code.trim().split("\n").length).toBeLessThanOrEqual(20);
  expect(await scene.result("tides_get_forecast", { harbour: "St Ives" })).toEqual({
    high: "06:12",
  });
  expect(service.requests).toMatchObject([
    {
      path: "/harbours/St%20Ives/tides",
      query: { days: "1" },
      headers: { authorization: "Bearer tides-key" },
    },
  ]);
});

test("every route, error code and setting is in the docs", () => {
  const [api, configuration] = [
    read("docs/reference/api.md"),
    read("docs/reference/configuration.md"),
  ];
  const settings = read("server/src/platform/config.ts").match(
    /(?<=(read\(|\[)")[A-Z][A-Z_]{3,}(?=")/g,
  );

  const names = [
    ...ROUTES.map(({ method, path }) => `${method.toUpperCase()} ${path}`),
    ...Object.keys(ERROR_STATUS),
  ];
  expect(names.filter((name) => !api.includes(`\`${name}\``))).toEqual([]);
  expect(settings.filter((name) => !configuration.includes(`\`${name}\``))).toEqual([]);

  for (const [name, value] of Object.values(LIMITS))
    expect(configuration).toContain(`\`${name}\` | ${value} |`);
});

test("the page of built-in providers is what npm run provider-page writes", async () => {
  const registry = await openRegistry({ enabled: Object.keys(OPTIONAL_PROVIDERS) });
  const unchecked = registry.list().filter(({ checks }) => !checks?.against);

  expect(unchecked.map(({ id }) => id)).toEqual([]);
  expect(readFileSync(PROVIDER_PAGE, "utf8")).toBe(await providerPage());
});

test("every link within the project leads somewhere", () => {
  const targets = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, path]) =>
      join(dirname(page), path),
    ),
  );

  expect(targets.length).toBeGreaterThan(5);
  expect(targets.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});
