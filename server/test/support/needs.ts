/** Tests that need a program or outside data. A skipped test's name always gives the reason. */
import { describe, test } from "bun:test";
import { NO_DATA } from "./skips";

/** A group of tests that needs a program. Without it they are skipped, and in CI that fails. */
export function describeWith(program, isPresent, title, body) {
  if (isPresent) return describe(title, body);

  const reason = `${program} is not installed`;

  test.skipIf(!process.env.CI)(`${title} (skipped: ${reason})`, () => {
    throw new Error(`${reason}, and CI must run every test.`);
  });
}

/** The folder of vendors' API descriptions and other people's samples, which the repository does not hold. */
export const TEST_DATA = process.env.PATCHBAY_TEST_DATA;

export function testWithData(title, body) {
  if (TEST_DATA) test(title, body);
  else test.skip(`${title} ${NO_DATA}`, () => {});
}

export function describeWithData(title, body) {
  if (TEST_DATA) describe(title, body);
  else test.skip(`${title} ${NO_DATA}`, () => {});
}
