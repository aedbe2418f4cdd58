/** Reads text files from any editor or operating system. */
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import { PatchbayError } from "../errors";

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with LF.
 * `subject` begins the sentence of an error: "The description".
 */
export function decodeTextFile(bytes: Uint8Array, subject: string): string {
  const encoding = encodingOf(bytes);
  const text = decodeStrictly(bytes, encoding);

  if (text === undefined && encoding === "utf-8") {
    const lenient = new TextDecoder().decode(bytes);
    const place = placeOf(lenient, lenient.indexOf("\uFFFD"));

    throw unreadable(
      `${subject} is not UTF-8 (${place}): it seems to be in a legacy code page, such as Windows-1252. Save it as UTF-8.`,
    );
  }

  if (text === undefined) {
    throw unreadable(`${subject} begins as UTF-16, but is damaged or cut short. Save it as UTF-8.`);
  }

  if (text.includes("\0")) {
    throw unreadable(
      `${subject} contains NUL bytes, so it is UTF-32 or not text. Save it as UTF-8.`,
    );
  }

  return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
}

/** Parses JSON that may have comments and trailing commas. An error gives the line and column. */
export function parseJsonc(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The built-in parser is far quicker, but takes no comments and does not say where it stopped.
    return parseWithComments(text, subject);
  }
}

function parseWithComments(text: string, subject: string): unknown {
  if (text.trim() === "") throw unreadable(`${subject} is empty.`);

  const errors: ParseError[] = [];
  let value: unknown;

  try {
    value = parse(text, errors, { allowTrailingComma: true });
  } catch {
    throw unreadable(`${subject} is nested too deeply to be read.`);
  }

  // The copy sheds any prototype that a "__proto__" key has set.
  if (errors.length === 0) return structuredClone(value);

  const [{ error, offset }] = errors;
  const problem = /[“”‘’]/.test(text.charAt(offset))
    ? "a curly quote where a straight one belongs"
    : printParseErrorCode(error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase();

  throw unreadable(`${subject} is not valid JSON (${placeOf(text, offset)}): ${problem}.`);
}

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** Without a mark, UTF-16 shows in the zero byte of each ASCII character. */
function encodingOf(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";

  const sample = bytes.subarray(0, 512);
  const isOftenZero = (side: number): boolean =>
    sample.filter((byte, index) => byte === 0 && index % 2 === side).length > sample.length / 8;

  if (isOftenZero(1)) return "utf-16le";

  return isOftenZero(0) ? "utf-16be" : "utf-8";
}

function decodeStrictly(bytes: Uint8Array, encoding: Encoding): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function placeOf(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);

  return `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
}

function unreadable(message: string): PatchbayError {
  return new PatchbayError("invalid_request", message);
}
