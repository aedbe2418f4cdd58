/** The ways in which a service may spell a secret back. */

/** A shorter secret may be an ordinary word, as the stand-in keys of local servers are. */
export const SHORTEST_DISTINCT = 12;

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

/** One escape of a URL, JSON or HTML, or a line break, since long values get wrapped. */
const ESCAPE =
  /%[0-7][\da-f]|(?:%[89a-f][\da-f]){2,4}|\\u[\da-f]{4}|\\x[\da-f]{2}|\\["'\\/nrt]|&#x[\da-f]{1,5};|&#\d{1,6};|&(?:amp|lt|gt|quot|apos);|[\r\n]/gi;

/** A secret in the encodings that cannot be undone without knowing where it starts, and the common others. */
export function spellingsOf(secret: string): string[] {
  const hex = Buffer.from(secret).toString("hex");

  const escaped = escapesOf(secret);
  const base64 = escaped.flatMap((text) =>
    [0, 1, 2].map((offset) => base64Core(Buffer.from(text), offset)),
  );

  const spellings = [
    ...escaped.flatMap(escapesOf),
    Bun.escapeHTML(secret),
    // Hosts and header names come back in another case. A short key in another case is a word.
    ...(secret.length >= SHORTEST_DISTINCT ? [secret.toLowerCase(), secret.toUpperCase()] : []),
    hex,
    hex.toUpperCase(),
    ...base64,
    ...base64.map((text) => text.replaceAll("+", "-").replaceAll("/", "_")),
  ];

  // A secret may itself hold something that looks like an escape.
  return [...new Set([...spellings, ...spellings.map(unescapeOnce)])];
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

/** Takes off one layer of escapes, of whatever mix. */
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
