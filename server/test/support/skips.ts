/** Given JUnit reports with flat suites, lists the skipped tests, and fails if CI should have run one. */
import { readFileSync } from "node:fs";

export const NO_DATA = "(skipped: PATCHBAY_TEST_DATA is not set)";

/** A provider declares why a case of the shared suite does not apply to it. */
const DOES_NOT_APPLY = /\bthe shared suite > \w+, \w+: .+ \(skipped: .+\)$/;

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

function skippedIn(file) {
  const report = readFileSync(file, "utf8");
  const names = Array.from(report.matchAll(/<testcase name="([^"]*)"[^>]*>\s*<skipped/g), (match) =>
    match[1].replace(/&(\w+);/g, (entity, name) => ENTITIES[name] ?? entity),
  );

  if (names.length !== Number(/<testsuites [^>]*skipped="(\d+)"/.exec(report)?.[1]))
    throw new Error(`Cannot read the names of the skipped tests in ${file}.`);

  return names;
}

if (import.meta.main) {
  const isAllowed = (name) =>
    DOES_NOT_APPLY.test(name) || (name.includes(NO_DATA) && !process.env.PATCHBAY_TEST_DATA);

  const skipped = process.argv.slice(2).flatMap(skippedIn).sort();
  const unexpected = skipped.filter((name) => !isAllowed(name));

  for (const name of skipped.filter(isAllowed)) console.log(`Skipped: ${name}`);
  for (const name of unexpected) console.error(`CI must run this test, and skipped it: ${name}`);

  process.exitCode = unexpected.length > 0 ? 1 : 0;
}
