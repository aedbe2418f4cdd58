/** Reads one YAML, JSON or code file, and records the line of each part. */
import { extname } from "node:path";
import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { messageOf } from "../errors";
import { decodeTextFile, parseJsonc } from "../text/text-file";

export interface Source {
  value: unknown;
  /** The line of that part, or else of its nearest parent. */
  lineOf(path: PropertyKey[]): number;
}

/** A file that could not be read at all. */
export class Unreadable extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

const LARGEST_BYTES = 1024 * 1024;

export async function readSource(path: string): Promise<Source> {
  try {
    const file = Bun.file(path);
    if (file.size > LARGEST_BYTES) throw new Unreadable("The file is larger than 1 MB.");

    const text = decodeTextFile(await file.bytes(), "The file");
    if (text.trim() === "") throw new Unreadable("The file is empty. Fill it in, or remove it.");

    const extension = extname(path).toLowerCase();
    if (extension === ".json") return readJson(text);

    if (/^\.ya?ml$/.test(extension)) return await readYaml(text);

    return {
      value: await readModule(path),
      lineOf: (steps) => nearestLine(text, steps, (keys) => offsetInCode(text, keys)),
    };
  } catch (thrown) {
    if (thrown instanceof Unreadable) throw thrown;

    const first: unknown = thrown instanceof AggregateError ? thrown.errors[0] : thrown;
    if (first instanceof BuildMessage) throw new Unreadable(first.message, first.position?.line);

    const message = first instanceof ResolveMessage ? first.message : messageOf(first);

    throw new Unreadable(message, Number(/\(line (\d+)/.exec(message)?.[1]) || undefined);
  }
}

function readJson(text: string): Source {
  return {
    value: parseJsonc(text, "The file"),
    lineOf(path): number {
      const root = parseTree(text, [], { allowTrailingComma: true });

      return nearestLine(text, path, (steps) => root && findNodeAtLocation(root, steps)?.offset);
    },
  };
}

async function readYaml(text: string): Promise<Source> {
  const { isMap, isNode, isScalar, parseAllDocuments } = await import("yaml");

  const documents = parseAllDocuments(text, { merge: true, prettyErrors: false });
  const [document, second] = documents.filter(
    ({ contents, errors }) => errors.length > 0 || !isScalar(contents) || contents.value !== null,
  );

  if (!document)
    throw new Unreadable("The file has nothing but comments. Fill it in, or remove it.");
  if (second)
    throw new Unreadable(
      "A second document begins here. Give it a file of its own.",
      lineAt(text, second.range[0]),
    );

  for (const { code, message, pos } of document.errors)
    throw new Unreadable(
      `It is not valid YAML: ${message}. ${yamlFix(code)}`,
      lineAt(text, pos[0]),
    );

  return {
    value: document.toJS(),
    lineOf: (path) =>
      nearestLine(text, path, (steps) => {
        const parent = document.getIn(steps.slice(0, -1), true);
        const node = isMap(parent)
          ? parent.items.find(({ key }) => String(key) === String(steps.at(-1)))?.key
          : document.getIn(steps, true);

        return isNode(node) ? node.range?.[0] : undefined;
      }),
  };
}

function yamlFix(code: string): string {
  if (code === "TAB_AS_INDENT") return "Indent with spaces.";
  if (code === "DUPLICATE_KEY") return "Remove one of the two.";

  return "Check the indentation, and put quotes around text that contains a colon, # or a brace.";
}

/** A guess, since code is run and not parsed: it finds each key in turn, and passes over a list's earlier items. */
function offsetInCode(text: string, steps: (string | number)[]): number | undefined {
  let offset: number | undefined;

  for (const [place, key] of steps.entries()) {
    if (typeof key === "number") continue;

    const item = steps[place - 1];
    const uses = text.matchAll(new RegExp(`(?<![\\w.])${RegExp.escape(key)}["']?\\s*[:=(]`, "g"));

    offset = [...uses].filter(({ index }) => index >= (offset ?? 0))[
      typeof item === "number" ? item : 0
    ]?.index;
    if (offset === undefined) return undefined;
  }

  return offset;
}

async function readModule(path: string): Promise<unknown> {
  const exported: Record<string, unknown> = await import(path);
  const values = "default" in exported ? [exported.default] : Object.values(exported);

  // Functions that are exported by name are the members of one definition.
  if (!("default" in exported) && values.some((value) => typeof value === "function"))
    return { ...exported };

  if (values.length !== 1)
    throw new Unreadable("It has no default export. Write export default before the definition.");

  return values[0];
}

function nearestLine(
  text: string,
  path: PropertyKey[],
  offsetOf: (steps: (string | number)[]) => number | undefined,
): number {
  const steps = path.map((step) => (typeof step === "number" ? step : String(step)));

  for (; steps.length > 0; steps.pop()) {
    const offset = offsetOf(steps);
    if (offset !== undefined) return lineAt(text, offset);
  }

  return 1;
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}
