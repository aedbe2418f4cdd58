/** What a prover does with a reply: it reveals the parts that the redactions select, and matches on those alone. */
import type { ResponseRedaction } from "../../_zktls/prover";
import { decoderFor, type SiteReply } from "../exchange";
import { fill } from "../placeholders";
import { HtmlDocument } from "../select/html";
import { JsonDocument, type Span } from "../select/json";
import { findPattern, LOOSE } from "../select/pattern";
import { StageFailure } from "../stage-failure";
import type { Part, Path } from "../template";

export interface Checked {
  /** In the order of the reply. */
  revealed: string[];
  /** What the named groups found. */
  fields: Record<string, string>;
}

const FIX = "This is not a payment that the template accepts, or the site has changed.";

export function checkReply(
  part: Part,
  partPath: Path,
  reply: SiteReply,
  values: Record<string, string>,
): Checked {
  // One character per byte, as in the prover. That is why non-ASCII text looks garbled in templates.
  const body = Buffer.from(reply.bytes).toString("latin1");

  const spans = part.responseRedactions.flatMap((redaction, place) => {
    const found = locate(body, redaction, values);
    if (found.length > 0) return found;

    const path = [...partPath, "responseRedactions", place];
    throw new StageFailure("apply redactions", {
      path,
      problem: "it selects nothing in the reply",
      mend: FIX,
    });
  });

  const decoder = decoderFor(reply);
  const pieces = spans.length > 0 ? merge(spans) : [[0, body.length]];
  let revealed = pieces.map(([start, end]) => decoder.decode(reply.bytes.subarray(start, end)));

  const text = revealed.join("");
  const fields: Checked["fields"] = {};

  for (const [place, { type, value, hash }] of part.responseMatches.entries()) {
    const groups = match(type, fill(value, values), type === "jsonPath" ? body : text);

    if (!groups) {
      const isHidden = match(type, fill(value, values), decoder.decode(reply.bytes));

      throw new StageFailure("check matches", {
        path: [...partPath, "responseMatches", place],
        problem: `${value} is not in ${isHidden ? "what the redactions reveal, though it is elsewhere in the reply" : "the reply"}`,
        mend: FIX,
      });
    }

    for (const [name, found] of Object.entries(groups)) {
      if (!found) continue;

      fields[name] = hash ? `sha256:${Bun.SHA256.hash(found, "hex")}` : found;
      if (hash) revealed = revealed.map((piece) => piece.replaceAll(found, fields[name]));
    }
  }

  return { revealed, fields };
}

/** The named groups, if it matches. */
function match(
  type: Part["responseMatches"][number]["type"],
  value: string,
  text: string,
): Record<string, string | null> | undefined {
  if (type === "regex") return findPattern(value, text, LOOSE)?.getNamedGroups();

  const holds =
    type === "contains" ? text.includes(value) : JsonDocument.parse(text)?.select(value).length;

  return holds ? {} : undefined;
}

/** Each selector looks inside what the one before it found. */
function locate(
  body: string,
  { xPath, jsonPath, regex }: ResponseRedaction,
  values: Record<string, string>,
): Span[] {
  let spans: Span[] = [[0, body.length]];

  const narrow = (find: (text: string) => Span[]): void => {
    spans = spans.flatMap(([from, to]) =>
      find(body.slice(from, to)).map(([start, end]): Span => [from + start, from + end]),
    );
  };

  if (xPath)
    narrow((text) =>
      new HtmlDocument(text).spansAt(fill(xPath, values), jsonPath ? "inner" : "outer"),
    );
  if (jsonPath) narrow((text) => JsonDocument.parse(text)?.spansAt(fill(jsonPath, values)) ?? []);

  if (regex) {
    narrow((text) => {
      const found = findPattern(fill(regex, values), text, LOOSE);

      return found ? [[found.start(), found.end()]] : [];
    });
  }

  return spans;
}

function merge(spans: Span[]): Span[] {
  const merged: Span[] = [];

  for (const [start, end] of spans.toSorted(([a], [b]) => a - b)) {
    const last = merged.at(-1);

    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }

  return merged;
}
