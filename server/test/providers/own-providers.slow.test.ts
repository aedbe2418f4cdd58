import { describe, expect, test } from "bun:test";
import { newDataDir, runCommand, spawnPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";

const source = (id, more = "") => `import { apiKeyProvider } from "patchbay";
  export default apiKeyProvider({ id: "${id}", name: "Mine", baseUrl: "https://mine.example", ${more} });`;

const replaced = (id) => `Your provider "${id}" replaces the built-in one with that id.`;

describe("an operator's provider with the id of a built-in one", () => {
  test("wins, and the log says so", async () => {
    await using server = await spawnPatchbay({
      PATCHBAY_DATA_DIR: await newDataDir(),
      PATCHBAY_LOG_LEVEL: "warn",
      PATCHBAY_PROVIDERS: scratchFolder({ "brave.ts": source("brave") }),
    });

    const { items } = await server.get("/api/providers");
    const { stdout, stderr } = await server.stop();

    expect(items.filter(({ id }) => id === "brave")).toMatchObject([{ name: "Mine" }]);
    expect(stdout + stderr).toMatch(/Your provider \\?"brave\\?" replaces the built-in one/);
  });

  test("passes patchbay check, and gets the shared suite from patchbay test", async () => {
    const folder = scratchFolder({ "brave.ts": source("brave") });

    const checked = await runCommand(["check", folder]).ended;
    const tested = await runCommand(["test", folder, "--only", "brave, browse"]).ended;

    expect(checked.stdout).toBe(`✓ brave: 0 tools, 0 asset types\n- ${replaced("brave")}\n`);
    expect(tested.stderr).toMatch(/ 1 pass\n/);
    expect([checked.code, tested.code]).toEqual([0, 0]);
  });
});

describe("a slip that does not stop a provider from loading", () => {
  test("is printed by patchbay check", async () => {
    const folder = scratchFolder({ "tides.ts": source("tides", "api: { timeout: 5 }") });

    const { stdout, code } = await runCommand(["check", folder]).ended;

    expect([code, stdout]).toEqual([0, expect.stringContaining('api: it has no key "timeout"')]);
  });
});
