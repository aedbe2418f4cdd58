import { describe, test } from "bun:test";

/** A group of tests that needs a program. Without it they are skipped, and in CI that fails. */
export function describeWith(program, isPresent, title, body) {
  if (isPresent) return describe(title, body);

  const reason = `${program} is not installed`;

  test.skipIf(!process.env.CI)(`${title} (skipped: ${reason})`, () => {
    throw new Error(`${reason}, and CI must run every test.`);
  });
}
