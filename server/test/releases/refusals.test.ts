import { expect, test } from "bun:test";
import { join } from "node:path";
import { scratchFolder } from "../support/scratch";
import { refuseReleasedFixture, releases } from "./records";

test("a release that is recorded is not recorded again", () => {
  const [{ version }] = releases();
  const checkout = scratchFolder({ "package.json": JSON.stringify({ version }) });

  const { exitCode, stderr } = Bun.spawnSync([
    process.execPath,
    join(import.meta.dir, "record.ts"),
    checkout,
  ]);

  expect(exitCode).toBe(1);
  expect(stderr.toString()).toContain(`${version} is recorded already`);
});

test("a released migration's fixture is not written again, and a new one's is", () => {
  expect(() => refuseReleasedFixture("0000_initial")).toThrow("was released in 0.1.0");
  expect(() => refuseReleasedFixture("9999_next")).not.toThrow();
});
