import { expect, test } from "bun:test";
import { scratchFolder } from "../support/scratch";
import { patchbay, tides } from "./authoring";

test("patchbay check reports every file's errors, and advises on marks", async () => {
  const folder = scratchFolder({
    "a.ts": tides("get_forecast"),
    "b.ts": "export default {{",
    "c.ts": tides("tides_delete_tide"),
  });

  const { code, stdout } = await patchbay(["check", folder]);

  expect(code).toBe(1);
  expect(stdout).toMatch(/✗ \S+a\.ts: .*\n.*Name it "tides_get_forecast"/);
  expect(stdout).toMatch(/✗ \S+b\.ts: line 1/);
  expect(stdout).toMatch(/✓ tides: 2 tools, 0 asset types\n.*Mark it requiresApproval/);
  expect((await patchbay(["check", scratchFolder()])).stderr).toContain("patchbay new <id>");
});
