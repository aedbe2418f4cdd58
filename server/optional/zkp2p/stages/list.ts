/** From the reply that contains the transactions to a row for each. */
import { parseJson, shorten } from "patchbay";
import { type SiteReply, textOf } from "../exchange";
import { atIndex } from "../placeholders";
import { HtmlDocument } from "../select/html";
import { JsonDocument } from "../select/json";
import { ACROSS_LINES, capturedBy } from "../select/pattern";
import { selectValue } from "../select/value";
import { StageFailure } from "../stage-failure";
import type { Template } from "../template";

export type Columns = Record<string, string>;

export interface Row {
  /** Stable across lists, whatever the transaction's position. */
  key: string;
  columns: Columns;
}

type Extraction = Template["metadata"]["transactionsExtraction"];
type Cell = (selector: string) => string | undefined;

const MOST_ROWS = 500;
const LONGEST_CELL = 200;

export function isListedByXPath(extraction: Extraction): boolean {
  return Object.values(extraction.transactionXPathSelectors).some(Boolean);
}

export function columnsKeyOf(
  extraction: Extraction,
): "transactionXPathSelectors" | "transactionJsonPathSelectors" {
  return isListedByXPath(extraction) ? "transactionXPathSelectors" : "transactionJsonPathSelectors";
}

export function listTransactions({ metadata }: Template, reply: SiteReply): Row[] {
  const extraction = metadata.transactionsExtraction;
  const columnsKey = columnsKeyOf(extraction);
  const rowsOf = isListedByXPath(extraction) ? rowsOfHtml : rowsOfJson;

  const rows = rowsOf(extraction, preprocess(metadata, reply))
    .slice(0, MOST_ROWS)
    .map((cell) => readColumns(extraction[columnsKey], cell));

  if (rows.length > 0 && rows.every((columns) => Object.keys(columns).length === 0))
    throw notListed(columnsKey, "none of them selects anything");

  return withKeys(rows);
}

/** What `proofMetadataSelectors` select, by selector. Real templates have some that select nothing. */
export function readMetadata({ metadata }: Template, reply: SiteReply, index: number): Columns {
  const text = preprocess(metadata, reply);

  return Object.fromEntries(
    metadata.proofMetadataSelectors.flatMap(({ type, value }) => {
      const selector = { type, value: atIndex(value, index) };
      const found = selectValue(selector, text);

      return found === undefined ? [] : [[selector.value, shorten(found, LONGEST_CELL)]];
    }),
  );
}

export function preprocess({ preprocessRegex }: Template["metadata"], reply: SiteReply): string {
  const text = textOf(reply);
  if (!preprocessRegex) return text;

  const inner = capturedBy(preprocessRegex, text, ACROSS_LINES);

  // A browser wraps bare JSON in a page to show it, and some patterns only take that off again.
  if (inner === undefined && parseJson(text) !== undefined) return text;

  if (inner === undefined) {
    throw new StageFailure("preprocess", {
      path: ["metadata", "preprocessRegex"],
      problem: "it finds nothing in the reply",
      mend: SIGNED_OUT_OR_CHANGED,
    });
  }

  // What was cut out of a JSON string still has that string's escapes.
  const unescaped = parseJson(inner) ?? parseJson(`"${inner}"`);

  return typeof unescaped === "string" ? unescaped : inner;
}

function rowsOfJson({ transactionJsonPathListSelector: list }: Extraction, text: string): Cell[] {
  const document = JsonDocument.parse(text);
  if (!document) throw notListed("transactionJsonPathSelectors", "the reply is not JSON");

  let items = list ? document.select(list) : [document.root];
  if (items.length === 0) throw notListed("transactionJsonPathListSelector", "it selects nothing");
  if (list && items.length === 1 && Array.isArray(items[0].value))
    items = document.select("$[*]", items[0]);

  return items.map((item) => (selector) => document.textAt(selector, item));
}

function rowsOfHtml({ transactionXPathListSelector: list }: Extraction, text: string): Cell[] {
  const document = new HtmlDocument(text);

  // An empty table looks the same as a wrong page, so both are errors.
  const items = list ? document.select(list) : [undefined];
  if (items.length === 0) throw notListed("transactionXPathListSelector", "it selects nothing");

  return items.map((item) => (selector) => document.textAt(selector, item));
}

function readColumns(selectors: Columns, cell: Cell): Columns {
  return Object.fromEntries(
    Object.entries(selectors).flatMap(([name, selector]) => {
      const text = selector && cell(selector);

      return text ? [[name, shorten(text, LONGEST_CELL)]] : [];
    }),
  );
}

/** Duplicates are numbered from the oldest, so that a new one at the top changes no existing key. */
function withKeys(rows: Columns[]): Row[] {
  const counts = new Map<string, number>();

  const keyed = rows.toReversed().map((columns) => {
    const key = columns.paymentId ?? Bun.hash(JSON.stringify(columns)).toString(36);
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);

    return { key: count === 1 ? key : `${key}~${count}`, columns };
  });

  return keyed.reverse();
}

const SIGNED_OUT_OR_CHANGED =
  "The login may have lapsed, or the site has changed and the template needs fixing.";

function notListed(key: string, problem: string): StageFailure {
  return new StageFailure("list transactions", {
    path: ["metadata", "transactionsExtraction", key],
    problem,
    mend: SIGNED_OUT_OR_CHANGED,
  });
}
