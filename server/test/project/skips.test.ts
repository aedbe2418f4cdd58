import { expect, test } from "bun:test";
import { join } from "node:path";
import { ROOT, scratchFolder } from "../support/scratch";

const SUPPORT = join(ROOT, "server/test/support");

/** Runs a test file as `.ci/run` does, and then its check of the skipped tests. */
function runInCi(code, settings = {}) {
  const cwd = scratchFolder({
    "a.test.ts": `import { describe, test } from "bun:test";
      import { describeWith, testWithData } from ${JSON.stringify(join(SUPPORT, "needs"))};
      test("runs", () => {});
      ${code}`,
  });
  const bun = (...args) =>
    Bun.spawnSync([process.execPath, ...args], { cwd, env: { CI: "true", ...settings } });

  const report = ["--reporter=junit", "--reporter-junit-suites=flat", "--reporter-outfile=a.xml"];
  const tests = bun("test", ...report);
  const check = bun(join(SUPPORT, "skips.ts"), "a.xml");

  return {
    passes: tests.success && check.success,
    output: `${tests.stderr}${check.stdout}${check.stderr}`,
  };
}

test.each([
  ['test.skip("a <b>", () => {})', "CI must run this test, and skipped it: a <b>"],
  ['test.todo("later")', "CI must run this test, and skipped it: later"],
  ['test.skip("slow (skipped: it is slow)", () => {})', "CI must run this test"],
  ['describeWith("Redis", false, "shared", () => {})', "Redis is not installed, and CI must"],
])("CI fails on %s", (code, message) => {
  expect(runInCi(code)).toEqual({ passes: false, output: expect.stringContaining(message) });
});

test.each([
  ['testWithData("real", () => {})', "Skipped: real (skipped: PATCHBAY_TEST_DATA is not set)"],
  [
    'describe("the shared suite", () => test.skip("a, secrets: b (skipped: no key)", () => {}))',
    "Skipped: the shared suite > a, secrets: b (skipped: no key)",
  ],
])("CI passes, and gives the reason, on %s", (code, message) => {
  expect(runInCi(code)).toEqual({ passes: true, output: expect.stringContaining(message) });
});

test("with outside data, CI runs the tests that need it", () => {
  const code = 'testWithData("real", () => { throw new Error("It ran."); })';

  expect(runInCi(code, { PATCHBAY_TEST_DATA: "/data" })).toEqual({
    passes: false,
    output: expect.stringContaining("error: It ran."),
  });
});
