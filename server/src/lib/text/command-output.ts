import { StringDecoder } from "node:string_decoder";
import { formatCount } from "./text";

/** How much of its stream a `CommandOutput` keeps. */
export interface OutputLimits {
  /** How many characters are kept of the beginning, and of the end. */
  head: number;
  tail: number;
  /** A longer word is assumed not to be a secret, and may be split. */
  longestWord: number;
}

/**
 * Collects one output stream of a command. It keeps the beginning and the end, and passes all text
 * on as it comes. It splits only between words, because a secret that is cut in two cannot be
 * redacted.
 */
export class CommandOutput {
  private readonly decoder = new StringDecoder("utf8");
  private unsent = "";
  private head = "";
  private tail = "";
  private length = 0;

  constructor(
    private readonly limits: OutputLimits,
    private readonly onText: (text: string) => void,
  ) {}

  add(bytes: Uint8Array): void {
    const text = this.unsent + this.decoder.write(bytes);
    const whole = upToLastWord(text, this.limits.longestWord);

    this.unsent = text.slice(whole.length);
    this.keep(whole);
  }

  /** The kept text, with a marker where the middle was dropped. */
  finish(): string {
    this.keep(this.unsent + this.decoder.end());
    this.unsent = "";

    if (this.length <= this.limits.head + this.limits.tail) return this.head + this.tail;

    const head = upToLastWord(this.head, this.limits.longestWord);
    const tail = fromFirstWord(this.tail, this.limits.longestWord);
    const leftOut = formatCount(this.length - head.length - tail.length);

    return `${head}\n[${leftOut} characters were left out. To see all, send the output to a file.]\n${tail}`;
  }

  private keep(text: string): void {
    if (text === "") return;

    const room = this.limits.head - this.head.length;

    this.head += text.slice(0, room);
    this.tail = (this.tail + text.slice(room)).slice(-this.limits.tail);
    this.length += text.length;
    this.onText(text);
  }
}

/** At most `length` characters from the end, beginning with a whole word. */
export function lastWords(text: string, length: number): string {
  return text.length <= length ? text : fromFirstWord(text.slice(-length), length);
}

/** Without a first word that may have lost its beginning. */
function fromFirstWord(text: string, longestWord: number): string {
  return text.replace(new RegExp(`^\\S{0,${longestWord}}\\s?`), "");
}

/** Without a last word that may be unfinished, unless that is longer than any token. */
function upToLastWord(text: string, longestWord: number): string {
  const earliest = text.length - longestWord;

  for (let end = text.length; end >= earliest; end--) {
    if (end === 0 || /\s/.test(text[end - 1])) return text.slice(0, end);
  }

  return text;
}
