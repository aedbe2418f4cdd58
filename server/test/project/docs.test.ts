import { expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PROVIDER_PAGE, providerPage } from "../../contract/provider-page";
import { NOTEBOOK_KEYS } from "../../examples/notebook/service";
import { ERROR_STATUS } from "../../src/lib/errors";
import { LIMITS } from "../../src/platform/config";
import { openRegistry } from "../../src/providers/open-registry";
import { OPTIONAL_PROVIDERS } from "../../src/providers/optional";
import { ROUTES } from "../../src/routes/table";
import { ROOT } from "../support/scratch";
import { PAGES, read } from "./doc-pages";

test("the guide has the key of the demo's unconnected account", () => {
  expect(read("docs/guide.md")).toContain(`\`${NOTEBOOK_KEYS.Club}\``);
});

test("every field of the Asset type is in the reference", () => {
  const [, body] = /interface Asset \{(.*?)^\}/ms.exec(read("server/src/lib/asset.ts"));
  const [, section] = /## The `Asset` type(.*?)^## /ms.exec(read("docs/reference/assets.md"));

  expect(section.match(/(?<=^\| `)\w+/gm)).toEqual(body.match(/(?<=^ {2})\w+/gm));
});

test("every route, error code and setting is in the docs", () => {
  const [api, configuration] = [
    read("docs/reference/api.md"),
    read("docs/reference/configuration.md"),
  ];
  const settings = read("server/src/platform/config.ts").match(
    /(?<=(read\(|\[)")[A-Z][A-Z_]{3,}(?=")/g,
  );

  // The generated reference documents most routes, and the page has the rest.
  const { paths } = JSON.parse(read("ios-contract/openapi.json"));
  const ungenerated = ROUTES.filter(
    ({ method, path }) => !paths[path.replace(/:(\w+)/g, "{$1}")]?.[method],
  );

  const names = [
    ...ungenerated.map(({ method, path }) => `${method.toUpperCase()} ${path}`),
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

test("every link to a section names one of that page's headings", () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );

  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#]*)#([^)]+)/g)].map(([, path, anchor]) => ({
      page,
      target: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );

  expect(links.length).toBeGreaterThan(5);
  expect(links.filter(({ target, anchor }) => !anchorsOf(target).includes(anchor))).toEqual([]);
});
