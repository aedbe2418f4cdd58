import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { REDACTED, Redactor } from "./redactor";

const SEEDED = { seed: 4747, numRuns: 1000 };

const secret = fc
  .string({ unit: fc.constantFrom(..."abcXYZ0189-_/+=&%\"'\\<> é"), minLength: 12, maxLength: 40 })
  .filter((text) => text.trim() === text);
const prose = fc.string({ unit: fc.constantFrom(..."mnop ,.\n🎉"), maxLength: 30 });

const hex = (char, width) => char.charCodeAt(0).toString(16).padStart(width, "0");
const json = (text) => JSON.stringify(text).slice(1, -1);
const perCharacter = (spell) => (text) => text.replace(/./g, spell);

const ENCODINGS = {
  plain: (text) => text,
  url: encodeURIComponent,
  urlInLowerCase: (text) =>
    encodeURIComponent(text).replace(/%../g, (sequence) => sequence.toLowerCase()),
  urlTwice: (text) => encodeURIComponent(encodeURIComponent(text)),
  urlKeepingSlashes: (text) => encodeURIComponent(text).replaceAll("%2F", "/"),
  form: (text) => new URLSearchParams({ k: text }).toString().slice(2),
  json,
  jsonTwice: (text) => json(json(text)),
  jsonAsPhp: (text) => json(text).replaceAll("/", "\\/"),
  jsonAllEscaped: perCharacter((char) => `\\u${hex(char, 4)}`),
  html: Bun.escapeHTML,
  htmlAllEscaped: perCharacter((char) => `&#${char.charCodeAt(0)};`),
  hex: (text) => Buffer.from(text).toString("hex"),
};

test.each(Object.keys(ENCODINGS))(
  "a secret spelled as %s is taken out, and the text around it is kept",
  (name) => {
    fc.assert(
      fc.property(secret, prose, prose, (key, before, after) => {
        const clean = new Redactor([key]).text(`${before}(${ENCODINGS[name](key)})${after}`);

        expect(clean).toBe(`${before}(${REDACTED})${after}`);
      }),
      SEEDED,
    );
  },
);

test("a secret inside a longer base64 value leaves at most a few bits of its ends", () => {
  const wrappings = fc.constantFrom(
    (text) => text,
    encodeURIComponent,
    (text) => text.replace(/.{16}/g, "$&\r\n"),
  );

  fc.assert(
    fc.property(
      secret,
      prose,
      prose,
      fc.constantFrom("base64", "base64url"),
      wrappings,
      (key, before, after, alphabet, wrap) => {
        const encoded = Buffer.from(before + key + after).toString(alphabet);
        const pieces = new Redactor([key]).text(wrap(encoded)).split(REDACTED);
        const left = decodeURIComponent(pieces.join("")).replace(/[\s=]/g, "");

        expect(pieces).toHaveLength(2);
        expect(left.length).toBeLessThanOrEqual(
          Math.ceil((Buffer.byteLength(before + after) * 4) / 3) + 2,
        );
      },
    ),
    SEEDED,
  );
});

test("text that holds no secret is unchanged, escapes and all", () => {
  const text = fc.array(
    fc.constantFrom(
      "m",
      " ",
      "%20",
      "%ff%fe",
      "\\n",
      "\\u00e9",
      "&amp;",
      "&#999999;",
      "\n",
      "🎉",
      "%",
    ),
  );

  fc.assert(
    fc.property(
      secret,
      text,
      (key, pieces) => void expect(new Redactor([key]).text(pieces.join(""))).toBe(pieces.join("")),
    ),
    SEEDED,
  );
});

test("every one of many secrets is found, in keys and values at any depth", () => {
  fc.assert(
    fc.property(fc.array(secret, { minLength: 2, maxLength: 20 }), (keys) => {
      const redactor = new Redactor(keys.slice(1)).and(keys.slice(0, 1));

      expect(redactor.json({ list: keys.map((key) => ({ [key]: [key, 1] })) })).toEqual({
        list: keys.map(() => ({ [REDACTED]: [REDACTED, 1] })),
      });
    }),
    { ...SEEDED, numRuns: 100 },
  );
});

test("secrets that overlap are both taken out whole", () => {
  expect(new Redactor(["abcdef", "defghi"]).text("<abcdefghi>")).toBe(`<${REDACTED}>`);
});

test("an error is shortened after redaction, so no half of a secret is left at the cut", () => {
  const key = "key-".padEnd(60, "z");
  const { message } = new Redactor([key]).error({
    code: "service_error",
    message: `${"-".repeat(1_980)}${key}${"-".repeat(99)}`,
    retryable: false,
  });

  expect(message).toHaveLength(2_000);
  expect(message).not.toContain("key-");
});

test("learning many secrets does not push out the first ones", () => {
  const redactor = new Redactor(["the-account-key"]);
  for (let count = 0; count < 100; count++) redactor.learn([`passing-token-${count}`]);

  expect(redactor.text("the-account-key passing-token-99")).toBe("[redacted] [redacted]");
});
