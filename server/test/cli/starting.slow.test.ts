import { describe, expect, test } from "bun:test";
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { newDataDir, runCommand, spawnPatchbay, startPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { startService } from "../support/service";
import { freePort, until } from "../support/wait";

const newKey = () => randomBytes(32).toString("base64");

/** The one message of a start that must fail. */
async function refusal(env, files) {
  const { code, stdout, stderr } = await runCommand(["serve"], env, files).ended;

  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr).toMatch(/^patchbay: .+\n( {2}- .+\n)*$/);

  return stderr;
}

describe("a start that cannot work says why, and changes nothing", () => {
  const folderWith = (source) => scratchFolder({ "acme/index.ts": source });

  test.each([
    [{ PORT: "http" }, 'PORT must be a whole number from 0 to 65535, not "http".'],
    [{ PATCHBAY_MAX_BODY_BYTES: "1MB" }, "PATCHBAY_MAX_BODY_BYTES must be a whole number"],
    [{ PATCHBAY_PUBLIC_URL: "example.com" }, "PATCHBAY_PUBLIC_URL must be an address"],
    [{ PATCHBAY_SECRET_KEYS: "hunter2" }, /PATCHBAY_SECRET_KEYS must be .* makes one\)\.\n$/],
    [
      { DATABASE_URL: "mysql://me:hunter2@db/x" },
      /DATABASE_URL must be a URL such as \S+database\.\n$/,
    ],
    [{ DATABASE_URL: "postgres://127.0.0.1/x" }, "DATABASE_URL needs PATCHBAY_SECRET_KEYS"],
    [
      {
        DATABASE_URL: `postgres://me:hunter2@127.0.0.1:${freePort()}/x`,
        PATCHBAY_SECRET_KEYS: newKey(),
      },
      /Cannot use PostgreSQL at 127.0.0.1:\d+\/x .*REFUSED/,
    ],
    [
      { PATCHBAY_ALLOW_HOSTS: "http://localhost:11434" },
      "PATCHBAY_ALLOW_HOSTS must be a comma-separated list of host or host:port",
    ],
    [{ PATCHBAY_RETURN_URLS: "myapp://*" }, "PATCHBAY_RETURN_URLS must be"],
    [{ PATCHBAY_HUB_CLIENT_SECRET: "hunter2" }, "needs PATCHBAY_HUB_CLIENT_ID too"],
    [
      { PATCHBAY_DISABLE: "polymarkt" },
      'PATCHBAY_DISABLE names "polymarkt", which is no provider.',
    ],
    [{ PATCHBAY_PROVIDERS: "no-such-folder" }, "no-such-folder, which is not a folder"],
    [{ PATCHBAY_PROVIDERS: folderWith("\nexport default {,}") }, /acme\/index\.ts: line 2: /],
    [
      { PATCHBAY_PROVIDERS: folderWith('import "left-out";') },
      /acme\/index\.ts: Cannot find .*left-out/,
    ],
    [{ PATCHBAY_PROVIDERS: folderWith("export const acme = 1;") }, "Write export default"],
  ])("wrong setting %#", async (env, words) => {
    const dataDir = join(scratchFolder(), "data");
    const message = await refusal({ PATCHBAY_DATA_DIR: dataDir, ...env });

    expect(message).toMatch(words);
    expect(message).not.toContain("hunter2");
    expect(existsSync(dataDir)).toBe(false);
  });

  test("a settings file or a provider in another encoding", async () => {
    expect(await refusal({}, { ".env": Buffer.from("\ufeffPORT=1", "utf16le") })).toContain(
      ".env is not UTF-8",
    );
    expect(
      await refusal({ PATCHBAY_PROVIDERS: folderWith(Buffer.from("// Marées", "latin1")) }),
    ).toContain("index.ts: It is not UTF-8");
  });

  test("a port in use", async () => {
    using other = startService();
    const { port } = new URL(other.url);
    const dataDir = join(scratchFolder(), "data");

    expect(await refusal({ PORT: port, PATCHBAY_DATA_DIR: dataDir })).toContain(
      `Port ${port} on 127.0.0.1 is in use`,
    );
    expect(existsSync(dataDir)).toBe(false);
  });

  test("a data folder that is a file", async () => {
    expect(
      await refusal({ PATCHBAY_DATA_DIR: join(scratchFolder({ data: "" }), "data") }),
    ).toContain("(PATCHBAY_DATA_DIR)");
  });

  test("a second server on the same data folder", async () => {
    const env = { PATCHBAY_DATA_DIR: await newDataDir() };
    await using first = await spawnPatchbay(env);

    expect(await refusal(env)).toContain(
      `Another Patchbay is using the data folder ${env.PATCHBAY_DATA_DIR}.`,
    );
    expect((await first.newScene()).id).toStartWith("scn_");
  });

  test("a wrong or a missing key for stored secrets", async () => {
    const first = await startPatchbay();
    const scene = await first.newScene();
    const account = await scene.connect("brave", { api_key: "brave-key" });
    await first.stop();

    const env = { PATCHBAY_DATA_DIR: first.dataDir };
    const file = join(first.dataDir, "secret.key");
    const key = readFileSync(file, "utf8");
    expect(statSync(file).mode & 0o777).toBe(0o600);

    expect(await refusal({ ...env, PATCHBAY_SECRET_KEYS: newKey() })).toContain(
      "but PATCHBAY_SECRET_KEYS does not have it",
    );

    renameSync(file, `${file}.away`);
    expect(await refusal(env)).toContain(`${file} is missing`);
    expect(existsSync(file)).toBe(false);

    const second = await startPatchbay({
      env: { ...env, PATCHBAY_SECRET_KEYS: `${newKey()}, ${key}` },
    });
    expect((await second.get(`/api/assets/${account.id}`)).health.status).toBe("green");
    await second.stop();
  });
});

test("the demo's commands work when pasted, on a first start and on a second", async () => {
  const env = { PATCHBAY_DATA_DIR: join(scratchFolder(), "data"), PATCHBAY_ADMIN_TOKEN: "" };

  for (const _start of [1, 2]) {
    await using demo = await spawnPatchbay(env, ["--demo"]);
    const printed = await until(() => /\n(#.*admin token.*)\n\nOpen /s.exec(demo.run.stdout)?.[1]);

    const shell = Bun.spawn(["sh", "-e", "-c", printed], { stdout: "pipe" });
    const [tools, browsed, found, unclear, waiting, log] = (await shell.stdout.text())
      .trim()
      .split("\n")
      .map(JSON.parse);

    expect(tools.items).toHaveLength(5);
    expect(browsed.accounts.map(({ name }) => name)).toEqual(["Work", "Home"]);
    expect(found.result.content[0].text).toContain("Launch plan");
    expect(unclear.error.code).toBe("account_required");
    expect(log.items).toHaveLength(3);

    const admin = demo.as(printed.split(" ").at(-1));
    expect(
      (await admin.post(`/api/calls/${waiting.id}/approval`, { decision: "approve" })).status,
    ).toBe("succeeded");
    expect((await demo.stop()).code).toBe(0);
  }
});
