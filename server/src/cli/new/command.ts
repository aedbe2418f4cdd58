import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { PatchbayError, quote } from "../../lib/errors";
import { ROOT } from "../../lib/install/packages";
import { ProviderRegistry } from "../../providers/registry";
import { type Options, UsageError } from "../arguments";
import { BUILT_IN_FOLDER, outsideFolder } from "../places";
import { AUTH_KINDS, type Plan, providerSource } from "./provider-source";
import { testSource } from "./test-source";

/** Writes a provider and its test. It overwrites nothing. */
export async function newCommand(
  id: string,
  { auth: wanted = "key", dir }: Options,
): Promise<void> {
  const auth = AUTH_KINDS.find((kind) => kind === wanted);
  if (!auth) throw new UsageError(`--auth is one of ${AUTH_KINDS.join(", ")}.`);

  const outside = outsideFolder(dir);
  const folder = join(outside ?? BUILT_IN_FOLDER, id);
  checkId(id, folder);

  const plan: Plan = { id, name: id[0].toUpperCase() + id.slice(1), auth };
  const [source, test] = [join(folder, "index.ts"), join(folder, `${id}.test.ts`)];

  mkdirSync(folder, { recursive: true });
  writeFileSync(source, providerSource(plan));
  writeFileSync(test, testSource(plan));

  const further = outside ? addEditorSettings(outside) : await register(id, [source, test]);
  const place = shellWord(relative(".", outside ?? ".") || ".");

  const steps = outside
    ? [`patchbay test ${place}`, `PATCHBAY_PROVIDERS=${place} patchbay serve --watch`]
    : [`npm test -- providers/${id} shared-suite`, "npm start -- --watch"];

  console.log(
    [
      "Wrote:",
      ...[source, test, ...further].map((file) => `  ${relative(".", file)}`),
      "Next:",
      ...steps.map((step) => `  ${step}`),
    ].join("\n"),
  );
}

function checkId(id: string, folder: string): void {
  const refuse = (reason: string): never => {
    throw new PatchbayError("invalid_request", `${quote(id)} cannot be the id: ${reason}.`);
  };

  // The rest of a tool's 64 characters are for its verb and noun.
  if (!/^[a-z][a-z0-9]{0,31}$/.test(id))
    refuse("use up to 32 lower-case letters and digits, with no hyphen or underscore");
  if (id === "patchbay" || new ProviderRegistry().find(id)) refuse("a built-in provider has it");
  if (existsSync(folder) || existsSync(`${folder}.ts`)) refuse(`${folder} exists already`);
}

/** The folder has no node_modules, so an editor is told where the types are. */
function addEditorSettings(folder: string): string[] {
  const file = join(folder, "tsconfig.json");
  if (existsSync(file)) return [];

  const settings = {
    extends: join(ROOT, "tsconfig.json"),
    compilerOptions: {
      typeRoots: [join(Bun.resolveSync("bun-types/package.json", ROOT), "../..")],
    },
    include: ["**/*.ts"],
    exclude: ["node_modules"],
  };
  writeFileSync(file, `${JSON.stringify(settings, null, 2)}\n`);

  return [file];
}

/** Adds the two lines to the registry. The formatter then puts the import in its place. */
async function register(id: string, written: string[]): Promise<string[]> {
  const file = join(BUILT_IN_FOLDER, "registry.ts");

  const source = readFileSync(file, "utf8")
    .replace(/^import /m, `import ${id}Provider from "./${id}";\n$&`)
    .replace(
      /(^ +)this\.registerUnified\(.*\n(?= *\})/m,
      `$&$1this.registerUnified(${id}Provider);\n`,
    );
  writeFileSync(file, source);

  const format = [process.execPath, "x", "--bun", "biome", "check", "--write", file, ...written];
  await Bun.spawn(format, { cwd: ROOT, stdout: "ignore", stderr: "ignore" }).exited;

  return [file];
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
