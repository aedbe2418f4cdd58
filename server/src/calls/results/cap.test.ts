import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { capResult, textOf } from "./cap";

const SEEDED = { seed: 4747, numRuns: 500 };
const LIMITS = { resultChars: 30_000, imageBytes: 100, replyBytes: 1_000_000 };

const texts = fc.array(
  fc.string({
    unit: fc.constantFrom("a", "\n", "é", "会", "🎉", "𝒳"),
    maxLength: 400,
    size: "max",
  }),
  { maxLength: 4 },
);
const resultOf = (parts) => ({ content: parts.map((text) => ({ type: "text", text })) });

test("a result either fits and is untouched, or is cut to the limit at a whole character with nothing lost", () => {
  let cuts = 0;

  fc.assert(
    fc.property(texts, fc.integer({ min: 250, max: 900 }), (parts, resultChars) => {
      const whole = parts.join("\n");
      const { result, wholeText } = capResult(
        resultOf(parts),
        { ...LIMITS, resultChars },
        "call_1",
      );

      if (whole.length <= resultChars) {
        expect({ result, wholeText }).toEqual({ result: resultOf(parts), wholeText: undefined });
        return;
      }

      const text = textOf(result);
      const [, shown, offset] = /^(.*)\n\n\[Cut: .*offset=(\d+)\]$/s.exec(text);
      cuts++;

      expect(text.length).toBeLessThanOrEqual(resultChars);
      expect(text.length).toBeGreaterThan(resultChars - 5);
      expect(text.isWellFormed()).toBe(true);
      expect(shown + wholeText.slice(Number(offset))).toBe(whole);
    }),
    SEEDED,
  );

  expect(cuts).toBeGreaterThan(100);
});

test("a cut error is still an error", () => {
  const { result } = capResult(
    { ...resultOf(["x".repeat(40_000)]), isError: true },
    LIMITS,
    "call_1",
  );

  expect(result.isError).toBe(true);
});
