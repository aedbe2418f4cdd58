/** An operator's folder of definitions, one to a file. */
import { readdirSync, statSync } from "node:fs";
import { extname, join, resolve, sep } from "node:path";
import type { ZodType } from "zod";
import { PatchbayError, quote, setupError } from "../errors";
import { formatPath } from "../json";
import type { ProviderSetup } from "../provider-setup";
import { type Finding, findingsOf, issueMessage } from "./findings";
import { readSource, type Source, Unreadable } from "./source";

export interface DefinitionKind<T> {
  /** The variable that names the folder, by convention `PATCHBAY_<ID>_DIR`. */
  variable: string;
  /** What one is called: "broker". */
  noun: string;
  /** Any of `.yml`, `.yaml`, `.json`, `.ts` and `.js`. Other files are left alone. */
  extensions: string[];
  schema: ZodType<T>;
  /** Rules that a schema does not express. `earlier` has those loaded so far, to find a clash. */
  check?(
    definition: T,
    file: { key: string; path: string; earlier: ReadonlyMap<string, T> },
  ): Finding[] | Promise<Finding[]>;
}

/** By key, which is a file's path in the folder without its extension. */
export class Definitions<T> extends Map<string, T> {
  constructor(private readonly kind: Pick<DefinitionKind<T>, "variable" | "noun">) {
    super();
  }

  /** The one that a tool's argument `field` names. The error lists the others. */
  require(key: string, field: string): T {
    const found = this.get(key);
    if (found) return found;

    const { noun, variable } = this.kind;

    if (this.size === 0) {
      throw new PatchbayError("not_configured", `This server has no ${noun} yet.`, {
        suggestion: `The operator can put one in the folder that ${variable} names.`,
      });
    }

    throw new PatchbayError("invalid_input", `There is no ${noun} ${quote(key)}.`, {
      field,
      suggestion: `Use one of: ${[...this.keys()].join(", ")}.`,
    });
  }
}

/** Hidden files, shared code (`_parts.ts`), tests and packages. */
const NOT_A_DEFINITION = /(^|\/)([._]|node_modules\/)|\.(test|spec|d)\.\w+$|^tsconfig\.json$/;

const DEFINITION_LIKE = /\.(ya?ml|jsonc?|[cm]?[jt]s)(\.txt)?$/i;

/**
 * Loads every file in the folder and its subfolders. Throws one error that gives each problem's
 * file, line and fix. With the variable unset, the result is empty.
 *
 * @example
 * const harbours = await loadDefinitions(setup, { variable: "PATCHBAY_TIDES_DIR", noun: "harbour", extensions: [".yml"], schema });
 */
export async function loadDefinitions<T>(
  setup: ProviderSetup,
  kind: DefinitionKind<T>,
): Promise<Definitions<T>> {
  const definitions = new Definitions<T>(kind);
  const given = setup.read(kind.variable);

  if (!given) {
    if (setup.isCheck) setup.note(`${kind.variable} names no folder, so no ${kind.noun} was read.`);

    return definitions;
  }

  const folder = resolve(given);
  const problems: string[] = [];

  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw setupError(`${kind.variable} names ${folder}, which is not a folder.`);

  const files = filesIn(folder);
  const isRead = (name: string): boolean => kind.extensions.includes(extname(name).toLowerCase());

  for (const name of files.filter(isRead)) {
    const path = join(folder, name);

    try {
      const source = await readSource(path);
      const key = name.slice(0, -extname(name).length);

      for (const finding of await add(definitions, kind, source, { key, path })) {
        if (finding.isWarning) setup.note(describe(path, source, finding));
        else problems.push(describe(path, source, finding));
      }
    } catch (thrown) {
      if (!(thrown instanceof Unreadable)) throw thrown;

      problems.push(`${placeOf(path, thrown.line)}: ${thrown.message}`);
    }
  }

  if (problems.length > 0) throw setupError(problems.join("\n"));

  if (definitions.size === 0)
    setup.note(`${folder} has no ${kind.noun}: no file ends in ${kind.extensions.join(" or ")}.`);
  else if (setup.isCheck)
    setup.note(`Each ${kind.noun} in ${folder} loads: ${[...definitions.keys()].join(", ")}.`);

  for (const name of files.filter(
    (each) => setup.isCheck && DEFINITION_LIKE.test(each) && !isRead(each),
  ))
    setup.note(
      `${join(folder, name)} was not read: it does not end in ${kind.extensions.join(" or ")}.`,
    );

  return definitions;
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => name.replaceAll(sep, "/"))
    .filter((name) => !NOT_A_DEFINITION.test(name))
    .sort();
}

async function add<T>(
  definitions: Definitions<T>,
  kind: DefinitionKind<T>,
  { value }: Source,
  file: { key: string; path: string },
): Promise<Finding[]> {
  if (definitions.has(file.key))
    return [
      { path: [], problem: "another file has the same name", mend: "Remove one of the two." },
    ];

  const parsed = kind.schema.safeParse(value, { error: issueMessage });
  if (!parsed.success) {
    // Once a value has the wrong type, its other errors are noise.
    const byPlace = Map.groupBy(parsed.error.issues.flatMap(findingsOf), ({ path }) =>
      formatPath(path),
    );

    return Array.from(byPlace.values(), ([first]) => first);
  }

  const findings = (await kind.check?.(parsed.data, { ...file, earlier: definitions })) ?? [];
  definitions.set(file.key, parsed.data);

  return findings;
}

function describe(file: string, source: Source, { path, problem, mend }: Finding): string {
  return `${placeOf(file, source.lineOf(path))}: ${formatPath(path) || "the file"}: ${problem}. ${mend}`;
}

function placeOf(file: string, line: number | undefined): string {
  return line ? `${file}:${line}` : file;
}
