/**
 * JSONPath by RFC 9535, which runs no script. Results are offsets in the text, so numbers keep
 * their spelling.
 */
import { compile, type JSONPathQuery, type JSONValue } from "json-p3";
import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";
import { parseJson } from "patchbay";

export type Span = [start: number, end: number];

export interface JsonPart {
  value: JSONValue;
  node: Node;
}

/** Templates write `$.[0]`, which the RFC spells `$[0]`. */
export function compileJsonPath(path: string): JSONPathQuery {
  return compile(path.trim().replace(/(?<!\.)\.\[/g, "["));
}

export class JsonDocument {
  private constructor(
    private readonly text: string,
    readonly root: JsonPart,
  ) {}

  /** Undefined when the text is not JSON. */
  static parse(text: string): JsonDocument | undefined {
    const value = parseJson(text) as JSONValue | undefined;
    const node = value === undefined ? undefined : parseTree(text);

    return node && new JsonDocument(text, { value, node });
  }

  select(path: string, from: JsonPart = this.root): JsonPart[] {
    return compileJsonPath(path)
      .query(from.value)
      .nodes.flatMap(({ value, location }) => {
        const node = findNodeAtLocation(from.node, location);

        return node ? { value, node } : [];
      });
  }

  /** The text of the path's first match, unless that is null. */
  textAt(path: string, from?: JsonPart): string | undefined {
    const [first] = this.select(path, from);
    if (!first || first.value === null) return undefined;

    return typeof first.value === "string" ? first.value : this.text.slice(...spanOf(first.node));
  }

  /** A member of an object comes with its key, as the prover reveals it. */
  spansAt(path: string): Span[] {
    return this.select(path).map(({ node }) =>
      spanOf(node.parent?.type === "property" ? node.parent : node),
    );
  }
}

function spanOf({ offset, length }: Node): Span {
  return [offset, offset + length];
}
