/** The encodings in which a service may echo a secret. */

/** A shorter secret may be an ordinary word, like the placeholder keys of local servers. */
export const MIN_DISTINCT_LENGTH = 12;

const NAMED_ESCAPES: Record<string, string> = {
  "&amp;": "&",
  "&lt;": "<",
  "&gt;": ">",
  "&quot;": '"',
  "&apos;": "'",
  "\\n": "",
  "\\r": "",
  "\n": "",
  "\r": "",
  "\\t": "\t",
};

/** Matches a URL, JSON or HTML escape, or a line break, since long values get wrapped. */
const ESCAPE =
  /%[0-7][\da-f]|(?:%[89a-f][\da-f]){2,4}|\\u[\da-f]{4}|\\x[\da-f]{2}|\\["'\\/nrt]|&#x[\da-f]{1,5};|&#\d{1,6};|&(?:amp|lt|gt|quot|apos);|[\r\n]/gi;

/** A secret's common encodings, including those such as base64 that cannot be decoded in mid-text. */
export function encodingsOf(secret: string): string[] {
  const hex = Buffer.from(secret).toString("hex");

  const escaped = escapesOf(secret);
  const base64 = escaped.flatMap((text) =>
    [0, 1, 2].map((offset) => base64Core(Buffer.from(text), offset)),
  );

  const encodings = [
    ...escaped.flatMap(escapesOf),
    Bun.escapeHTML(secret),
    // Hosts and header names may change case. A short secret would then match ordinary words.
    ...(secret.length >= MIN_DISTINCT_LENGTH ? [secret.toLowerCase(), secret.toUpperCase()] : []),
    hex,
    hex.toUpperCase(),
    ...base64,
    ...base64.map((text) => text.replaceAll("+", "-").replaceAll("/", "_")),
  ];

  // A secret may itself contain something that looks like an escape.
  return [...new Set([...encodings, ...encodings.map(unescapeOnce)])];
}

function escapesOf(text: string): string[] {
  return [
    text,
    JSON.stringify(text).slice(1, -1),
    encodeURIComponent(text.toWellFormed()),
    new URLSearchParams({ "": text }).toString().slice(1),
  ];
}

/**
 * The base64 characters that depend on the secret alone, when it starts `offset` bytes into a
 * group. That is how it looks inside a longer value, such as a Basic header.
 */
function base64Core(bytes: Buffer, offset: number): string {
  const encoded = Buffer.concat([Buffer.alloc(offset), bytes]).toString("base64");

  return encoded.slice(Math.ceil((offset * 8) / 6), Math.floor(((offset + bytes.length) * 8) / 6));
}

/** Decodes one layer of escapes, of any mix of kinds. */
export function unescapeOnce(text: string): string {
  return text.replace(ESCAPE, meaningOf);
}

/** For each position in `unescapeOnce(text)`, and its end, the position in `text` that it came from. */
export function sourcePositions(text: string): Uint32Array {
  const positions = new Uint32Array(text.length + 1);
  let read = 0;
  let written = 0;

  for (const match of text.matchAll(ESCAPE)) {
    while (read < match.index) positions[written++] = read++;

    const { length } = meaningOf(match[0]);
    positions.fill(read, written, written + length);
    written += length;
    read += match[0].length;
  }

  while (read <= text.length) positions[written++] = read++;

  return positions;
}

function meaningOf(sequence: string): string {
  const named = NAMED_ESCAPES[sequence.toLowerCase()];
  if (named !== undefined) return named;

  if (sequence[0] === "%") return Buffer.from(sequence.replaceAll("%", ""), "hex").toString();
  if (sequence.length === 2) return sequence[1];

  const isDecimal = /^&#\d/.test(sequence);
  const digits = sequence.replace(/^(\\[ux]|&#x?)/i, "");

  return String.fromCodePoint(Number.parseInt(digits, isDecimal ? 10 : 16));
}
