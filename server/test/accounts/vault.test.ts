import { expect, test } from "bun:test";
import { startPatchbay } from "../support/patchbay";
import { manyAccounts, rotate } from "./key-rotation";

test("with no server running it works on the folder, and names a damaged secret without stopping", async () => {
  const server = await startPatchbay();
  const { accounts } = await manyAccounts(server, 3);
  await server.query(
    `update assets set sealed_fields = sealed_fields || 'AAAA' where id = '${accounts[0].id}'`,
  );
  await server.stop();

  const { code, stdout, stderr } = await rotate({ PATCHBAY_DATA_DIR: server.dataDir });

  expect([code, stdout, stderr]).toEqual([
    1,
    expect.stringContaining("encrypted again: 3."),
    expect.stringContaining(accounts[0].id),
  ]);
  expect(stdout).not.toContain("No stored secret needs");
});
