import type { ErrorBody } from "../../lib/errors";
import { mapStrings } from "../../lib/json";
import { shorten, storable } from "../../lib/text/text";
import { encodingsOf, sourcePositions, unescapeOnce } from "./encodings";

export const REDACTED = "[redacted]";

/** Shorter strings occur by chance in any text. */
const MIN_SECRET_LENGTH = 4;

/** How many nested escapes are undone: enough for a URL, in a JSON string, in another. */
const ESCAPE_LAYERS = 3;

const MAX_ERROR_LENGTH = 2_000;

/** The most secrets that `learn` keeps. Those given to the constructor are never dropped. */
const MAX_LEARNT_SECRETS = 32;

type Span = [start: number, end: number];

type Search = (finder: Finder, text: string) => Span[];

const findWhole: Search = (finder, text) => finder.find(text);

/** Finds many strings in one pass, so that a hundred accounts cost no more than one. */
class Finder {
  private readonly byPrefix = new Map<number, string[]>();

  constructor(private readonly needles: string[]) {
    for (const needle of needles) {
      const prefix = [0, 1, 2, 3].reduce((hash, index) => roll(hash, needle, index), 0);
      this.byPrefix.set(prefix, [...(this.byPrefix.get(prefix) ?? []), needle]);
    }
  }

  find(text: string): Span[] {
    const spans: Span[] = [];

    for (let index = 0, hash = 0; index < text.length; index++) {
      hash = roll(hash, text, index);

      const candidates = this.byPrefix.get(hash);
      const start = index - (MIN_SECRET_LENGTH - 1);
      if (!candidates || start < 0) continue;

      for (const needle of candidates) {
        if (text.startsWith(needle, start)) spans.push([start, start + needle.length]);
      }
    }

    return spans;
  }

  /** Finds prefixes of needles, of at least `shortest` characters, at the end of the text. */
  findUnfinished(text: string, shortest: number): Span[] {
    return this.needles.flatMap((needle): Span[] => {
      let start = text.indexOf(needle[0], text.length - needle.length + 1);

      while (start >= 0 && start <= text.length - shortest) {
        if (needle.startsWith(text.slice(start))) return [[start, text.length]];
        start = text.indexOf(needle[0], start + 1);
      }

      return [];
    });
  }
}

/** People paste a whole header value, and a service may echo the token without its scheme. */
function withBareToken(secret: string): string[] {
  const token = /^(?:Bearer|Basic|Token|Key) +(\S+)$/i.exec(secret)?.[1];

  return token ? [secret, token] : [secret];
}

/** A rolling hash of the last four characters. */
function roll(hash: number, text: string, index: number): number {
  return ((hash << 7) | (text.charCodeAt(index) & 0x7f)) & 0xfffffff;
}

/** Replaces secrets in text, in any common encoding, and leaves the rest unchanged. */
export class Redactor {
  private finder?: Finder;
  private readonly firstCount: number;

  constructor(
    private secrets: string[] = [],
    private readonly parent?: Redactor,
  ) {
    this.firstCount = secrets.length;
  }

  /** A redactor for these secrets too. */
  and(secrets: string[]): Redactor {
    return secrets.length > 0 ? new Redactor(secrets, this) : this;
  }

  /** Adds secrets to this redactor and all derived from it. For tokens that rotate. */
  learn(secrets: string[]): void {
    const unknown = secrets.filter((secret) => !this.secrets.includes(secret));
    if (unknown.length === 0) return;

    const learnt = [...this.secrets.slice(this.firstCount), ...unknown].slice(-MAX_LEARNT_SECRETS);

    this.secrets = [...this.secrets.slice(0, this.firstCount), ...learnt];
    this.finder = undefined;
  }

  finds(text: string): boolean {
    return this.spansIn(text, ESCAPE_LAYERS).length > 0;
  }

  /** Returns text that is safe to store and to show. */
  text(raw: string): string {
    const spans = this.spansIn(raw, ESCAPE_LAYERS).sort(([a], [b]) => a - b);
    let clean = "";
    let position = 0;

    for (const [start, end] of spans) {
      if (start >= position) clean += raw.slice(position, start) + REDACTED;
      position = Math.max(position, end);
    }

    return storable(clean + raw.slice(position));
  }

  /** The length of a streamed text's prefix that can be redacted now without splitting a secret. */
  settledLength(text: string): number {
    // Unescaping drops line breaks, and most lines end in the first letter or two of some encoded
    // secret, so unescaped text needs a longer match.
    const unfinished = this.spansIn(text, ESCAPE_LAYERS, (finder, layer) =>
      finder.findUnfinished(layer, layer === text ? 1 : MIN_SECRET_LENGTH),
    );
    if (unfinished.length === 0) return text.length;

    let length = Math.min(...unfinished.map(([start]) => start));

    for (const [start, end] of this.spansIn(text, ESCAPE_LAYERS).sort(([a], [b]) => b - a)) {
      if (start < length && length < end) length = start;
    }

    return length;
  }

  /** Only for external data: it redacts keys too, and a secret could equal one of our own keys. */
  json<T>(value: T): T {
    return mapStrings(value, (text) => this.text(text));
  }

  /** Truncates after redacting, since truncating first could leave half of a secret. */
  error({ code, message, field, suggestion, retryable }: ErrorBody): ErrorBody {
    const clean = (text: string): string => shorten(this.text(text), MAX_ERROR_LENGTH);

    return {
      code,
      message: clean(message),
      field: field && clean(field),
      suggestion: suggestion && clean(suggestion),
      retryable,
    };
  }

  private spansIn(text: string, layers: number, search: Search = findWhole): Span[] {
    if (this.secrets.length === 0 && !this.parent) return [];

    const spans = this.plainSpansIn(text, search);
    const unescaped = layers > 0 ? unescapeOnce(text) : text;
    const deeper = unescaped === text ? [] : this.spansIn(unescaped, layers - 1, search);
    if (deeper.length === 0) return spans;

    const positions = sourcePositions(text);

    return spans.concat(deeper.map(([start, end]) => [positions[start], positions[end]]));
  }

  private plainSpansIn(text: string, search: Search): Span[] {
    this.finder ??= new Finder(
      this.secrets
        .flatMap(withBareToken)
        .filter(({ length }) => length >= MIN_SECRET_LENGTH)
        .flatMap(encodingsOf)
        .filter(({ length }) => length >= MIN_SECRET_LENGTH),
    );

    const own = this.secrets.length > 0 ? search(this.finder, text) : [];

    return own.concat(this.parent?.plainSpansIn(text, search) ?? []);
  }
}
