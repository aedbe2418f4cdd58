/** A checkout has every package, so an import that a user's install lacks would fail no other test. */
import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import manifest from "../../../package.json";
import { dependenciesOf } from "../../src/lib/install/packages";
import { OPTIONAL_PROVIDERS } from "../../src/providers/optional";
import { ROOT } from "../support/scratch";

const INSTALLED = [manifest.name, ...Object.keys(manifest.dependencies)];

/** The packages that a folder's sources load. Imports of types alone are not among them. */
function importsOf(folder) {
  const names = [...new Bun.Glob("**/*.{ts,tsx}").scanSync(join(ROOT, folder))]
    .filter((file) => !/\.(test|d)\.ts|node_modules/.test(file))
    .flatMap((file) =>
      new Bun.Transpiler({ loader: file.split(".").at(-1) }).scanImports(
        readFileSync(join(ROOT, folder, file)),
      ),
    )
    .filter(({ path }) => !/^(\.|bun:)/.test(path) && !isBuiltin(path))
    .map(({ path }) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]);

  return [...new Set(names)].sort();
}

const missingFrom = (list, names) => names.filter((name) => !list.includes(name));

test("the server and the examples load no development dependency", () => {
  const loaded = [...importsOf("server/src"), ...importsOf("server/examples")];

  expect(loaded).toContain("hono");
  expect(missingFrom(INSTALLED, loaded)).toEqual([]);
});

test.each(Object.keys(OPTIONAL_PROVIDERS))(
  "%s lists exactly the packages that it loads beyond Patchbay's own",
  (id) => {
    const folder = `server/optional/${id}`;
    const listed = dependenciesOf(join(ROOT, folder));

    expect(Object.keys(listed)).toEqual(missingFrom(INSTALLED, importsOf(folder)));
    expect(manifest.devDependencies).toMatchObject(listed);
  },
);

test("the console lists every package that it loads, since it is built apart from the server's", () => {
  const listed = dependenciesOf(join(ROOT, "server/web"));
  const loaded = importsOf("server/web");

  expect(loaded).toContain("react");
  expect(missingFrom(Object.keys(listed), loaded)).toEqual([]);
  expect({ ...manifest.dependencies, ...manifest.devDependencies }).toMatchObject(listed);
});

test("no script makes npm install the development dependencies for a git URL", () => {
  const triggers = ["build", "install", "postinstall", "preinstall", "prepack", "prepare"];

  expect(triggers.filter((name) => name in manifest.scripts)).toEqual([]);
  expect(manifest).not.toHaveProperty("workspaces");
});
