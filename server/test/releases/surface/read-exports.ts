/** Reads what a checkout exports: the names from the loaded modules, and the types from the compiler. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import {
  isClassDeclaration,
  isInterfaceDeclaration,
  isTypeAliasDeclaration,
} from "typescript/ast/is";
import {
  API,
  type Checker,
  type Symbol as CompilerSymbol,
  type Program,
  SymbolFlags,
  type TypeParameter,
} from "typescript/async";
import { ShapeReader } from "./shape-reader";
import type { Exports } from "./type-shape";

interface EntryPoint {
  path: string;
  file: string;
  /** The promised names, where the file also exports names for the server's own use. */
  only?: string[];
}

/** What the docs tell a provider inside the checkout to import or add to. */
const GUIDE_PATHS: Record<string, string[] | undefined> = {
  "server/src/providers/base": undefined,
  "server/src/providers/unified": undefined,
  "server/src/job-provider": undefined,
  "server/src/lib/browse": undefined,
  "server/src/lib/account-assets": undefined,
  "server/src/test-utils": undefined,
  "server/src/providers/registry": ["ProviderRegistry"],
  "server/src/lib/mcp/connect": ["connectMcp", "optionalMcp"],
  "server/src/routes/own-callback": ["ownCallback"],
  "server/src/index": ["OWN_CALLBACKS"],
};

/** The file behind each import path of the package, such as "patchbay/test". */
export async function packagePaths(root: string): Promise<Record<string, string>> {
  const { exports }: { exports: Record<string, string> } = await Bun.file(
    join(root, "package.json"),
  ).json();

  return Object.fromEntries(
    Object.entries(exports)
      .filter(([, file]) => file.endsWith(".ts"))
      .map(([subpath, file]) => [`patchbay${subpath.slice(1)}`, join(root, file)]),
  );
}

export async function readExports(root: string): Promise<Exports> {
  return readEntryPoints(root, [
    ...Object.entries(await packagePaths(root)).map(([path, file]) => ({ path, file })),
    ...Object.entries(GUIDE_PATHS).map(([path, only]) => ({
      path,
      file: join(root, `${path}.ts`),
      only,
    })),
  ]);
}

/** One whose file is missing is left out, and the comparison then reports it. */
export async function readEntryPoints(root: string, entryPoints: EntryPoint[]): Promise<Exports> {
  const present = entryPoints.filter(({ file }) => existsSync(file));

  await using api = new API({ cwd: root });
  const { options } = await api.parseConfigFile(join(root, "tsconfig.json"));
  const program = await api.createProgram(
    present.map(({ file }) => file),
    options,
  );

  const { checker } = program.getProject();
  const reader = new ShapeReader(checker);
  const exports: Exports = { values: {}, types: {}, shapes: reader.shapes };

  for (const { path, file, only } of present) {
    // The compiler also lists a class that `export type` offers, which no program can construct.
    const loaded: object = await import(file);

    exports.values[path] = {};
    exports.types[path] = {};

    for (const [name, symbol] of await exportsOf(program, file)) {
      if (only && !only.includes(name)) continue;

      if (name in loaded)
        exports.values[path][name] = await reader.read(await checker.getTypeOfSymbol(symbol));

      if (symbol.flags & SymbolFlags.Type) {
        exports.types[path][name] = {
          typeParams: await reader.readTypeParameters(await typeParametersOf(checker, symbol)),
          type: await reader.read(await checker.getDeclaredTypeOfSymbol(symbol)),
        };
      }
    }
  }

  return exports;
}

async function exportsOf(program: Program, file: string): Promise<[string, CompilerSymbol][]> {
  const { checker } = program.getProject();
  const module = await checker.getSymbolOfSourceFile(file);
  const symbols = module ? await checker.getExportsOfModule(module) : [];

  return Array.fromAsync(
    symbols.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
    async (symbol): Promise<[string, CompilerSymbol]> => [
      symbol.name,
      symbol.flags & SymbolFlags.Alias ? await checker.getAliasedSymbol(symbol) : symbol,
    ],
  );
}

async function typeParametersOf(
  checker: Checker,
  symbol: CompilerSymbol,
): Promise<TypeParameter[]> {
  const nodes = await Array.fromAsync(symbol.declarations, (handle) => handle.resolve());
  const declared = nodes.flatMap((node) =>
    node &&
    (isInterfaceDeclaration(node) || isTypeAliasDeclaration(node) || isClassDeclaration(node))
      ? [...(node.typeParameters ?? [])]
      : [],
  );

  return (await checker.getTypeAtLocation(declared)).filter((type) => type.isTypeParameter());
}
