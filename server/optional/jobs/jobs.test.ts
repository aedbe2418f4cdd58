import { expect, test } from "bun:test";
import { scratchFolder } from "../../test/support/scratch";
import makeJobs from ".";

test("a board may be named exports, and a wrong one gets its fix", async () => {
  const make = (files) =>
    makeJobs({ read: () => files && scratchFolder(files), note() {}, isCheck: false });
  const named = ["searchJobs", "fetchJobDetails", "isConfirmationPage", "isExternalPortalUrl"]
    .map((name) => `export function ${name}() {}\n`)
    .join("");
  const board = `export const name = "Pier";\n${named}`;

  expect((await make()).id).toBe("jobs");
  expect((await make({ "pier.ts": `${board}export function startApply() {}` })).id).toBe("jobs");
  await expect(make({ "pier.ts": board })).rejects.toThrow(
    "pier.ts:1: startApply: it is missing, or not a function. Export a function startApply(page, jobUrl).",
  );
});
