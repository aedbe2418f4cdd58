import { expect } from "bun:test";
import { runCommand } from "../support/patchbay";

export const SOUND = {
  BUN_CONFIG_MAX_HTTP_REQUESTS: "65535",
  PATCHBAY_ADMIN_TOKEN: "a".repeat(32),
};

/** `troubles` has the level and the subject of each line that is not ok. The disk is the machine's. */
export async function doctor(env) {
  const { code, stdout, stderr } = await runCommand(["doctor"], { ...SOUND, ...env }).ended;
  expect(stderr).toBe("");

  const troubles = stdout
    .split("\n")
    .filter((line) => line && !/^(ok|warning +Disk) /.test(line))
    .map((line) => line.slice(0, 21).trim().replace(/ +/, " "));

  return { code, stdout, troubles };
}
