import { afterAll, describe, expect, test } from "bun:test";
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { ROOT, scratchFolder } from "../support/scratch";
import { startService } from "../support/service";
import { freePort, until } from "../support/wait";
import { patchbay, tides } from "./authoring";

const KINDS = { kettle: "key", orbit: "oauth", novel: "none" };

async function bun(args, cwd) {
  const run = Bun.spawn([process.execPath, ...args], { cwd, stderr: "pipe" });
  const output = (await Promise.all([run.stdout.text(), run.stderr.text()])).join("");

  return { output, code: await run.exited };
}

describe("patchbay new", () => {
  test("outside the checkout, each kind checks, compiles, and passes its test and the shared suite", async () => {
    const folder = join(scratchFolder(), "my providers");

    for (const [id, auth] of Object.entries(KINDS)) {
      const { code, stdout } = await patchbay(["new", id, "--auth", auth, "--dir", folder]);

      expect([code, stdout]).toEqual([0, expect.stringContaining("my providers'\n")]);
    }

    const [checked, compiled, tested] = await Promise.all([
      patchbay(["check", folder]),
      bun(["x", "--bun", "tsc", "-p", folder], ROOT),
      patchbay(["test"], { PATCHBAY_PROVIDERS: folder }),
    ]);

    expect(checked.stdout.match(/✓ \w+: 2 tools, 1 asset type\n/g)).toHaveLength(3);
    expect(compiled).toEqual({ output: "", code: 0 });
    expect(tested.stderr).toMatch(/ 42 pass\n 3 skip\n 0 fail/);
    expect(tested.code).toBe(0);
    expect(existsSync(join(folder, "node_modules"))).toBe(false);
  });

  test("in a checkout, it registers the provider, and the linter and the tests pass", async () => {
    const copy = scratchFolder();
    for (const part of ["server", "package.json", "tsconfig.json", ".biome.json", ".gitignore"])
      cpSync(join(ROOT, part), join(copy, part), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));

    for (const [id, auth] of Object.entries(KINDS))
      expect((await bun(["server/src/cli/main.ts", "new", id, "--auth", auth], copy)).code).toBe(0);

    const [linted, tested] = await Promise.all([
      bun(["x", "--bun", "biome", "check", "--error-on-warnings", "server/src/providers"], copy),
      bun(["test", "--timeout=60000", "job-registration", "providers/orbit"], join(copy, "server")),
    ]);

    expect(linted).toMatchObject({ code: 0 });
    expect(tested.output).toMatch(/ 9 pass\n 0 fail/);
  });

  test("it refuses a bad or taken id, and overwrites nothing", async () => {
    const folder = scratchFolder({ "mine/index.ts": "// Mine" });
    const refusals = [
      [["my-api"], "no hyphen"],
      [["brave"], "a built-in provider has it"],
      [["mine"], "exists already"],
      [["fine", "--auth", "basic"], "key, oauth, none"],
    ];

    for (const [args, words] of refusals) {
      const { code, stderr } = await patchbay(["new", ...args, "--dir", folder]);

      expect([code > 0, stderr]).toEqual([true, expect.stringContaining(words)]);
    }
    expect(readFileSync(join(folder, "mine/index.ts"), "utf8")).toBe("// Mine");
  });
});

test("check and test say what is wrong with the folder that was typed", async () => {
  const folder = scratchFolder({ "tides.ts": tides() });

  for (const command of ["check", "test"]) {
    const file = await patchbay([command, join(folder, "tides.ts")]);
    const missing = await patchbay([command, join(folder, "tidse")]);

    expect([file.code, missing.code]).toEqual([1, 1]);
    expect(file.stderr).toEndWith(`is a file. Name its folder: ${folder}\n`);
    expect(missing.stderr).toBe(`patchbay: There is no folder ${join(folder, "tidse")}.\n`);
  }
});

describe("patchbay tools and patchbay call", () => {
  const service = startService(({ query, headers }) =>
    headers.authorization === "Bearer right-key" ? query : new Response("No", { status: 401 }),
  );
  afterAll(service.stop);

  const env = {
    PATCHBAY_PROVIDERS: scratchFolder({ "tides.ts": tides() }),
    PATCHBAY_TIDES_BASE_URL: service.url,
    PATCHBAY_ADMIN_TOKEN: "",
  };
  const call = ["call", "tides_get_forecast", "harbour=St Ives=1", "days=2"];
  const answer = { code: 0, stdout: '{"harbour":"St Ives=1","days":"2"}\n', stderr: "" };

  test("with a key, they need no server and store nothing", async () => {
    const PATCHBAY_DATA_DIR = join(scratchFolder(), "data");
    const run = (args, input) => patchbay(args, { ...env, PATCHBAY_DATA_DIR }, input);

    const [listed, called, refused, asked] = await Promise.all([
      run(["tools", "tides", "--key", "right-key"]),
      run([...call, "--field", "api_key=right-key"]),
      run([...call, "--key", "wrong-key"]),
      run(["call", "tides_open_gate", "--key", "right-key"], { stdin: Buffer.from("south\n") }),
    ]);

    expect(listed.stdout).toBe(
      "tides_get_forecast(harbour, days?)  [reads]\n  High water.\n\ntides_open_gate()  [writes, ask]\n  Opens it.\n",
    );
    expect(called).toEqual(answer);
    expect(refused).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^credential_rejected: .*: No\. A person/),
    });
    expect(asked.stdout).toContain("Opened south");
    expect(existsSync(PATCHBAY_DATA_DIR)).toBe(false);
  });

  test("a value with no name gets its complaint, and not the whole usage", async () => {
    expect(await patchbay(["call", "tides_get_forecast", "Oban"], env)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^patchbay: .*name=value\.\n\n.*patchbay --help\n$/),
    });
  });

  test("a provider with no accounts can be tried when the data has no scene yet", async () => {
    const folder = scratchFolder();
    await patchbay(["new", "novel", "--auth", "none", "--dir", folder]);

    const listed = await patchbay(["tools", "novel"], {
      PATCHBAY_PROVIDERS: folder,
      PATCHBAY_DATA_DIR: await newDataDir(),
      PATCHBAY_ADMIN_TOKEN: "",
    });

    expect(listed).toMatchObject({ code: 0, stdout: expect.stringContaining("novel_get_widget") });
  });

  test("without one, they use the stored account, whether or not the server runs", async () => {
    const stored = { ...env, PATCHBAY_DATA_DIR: await newDataDir() };
    await using server = await spawnPatchbay({
      ...stored,
      PATCHBAY_ADMIN_TOKEN: "test-admin-token",
    });

    await server.newScene();
    const scene = await server.newScene();
    await scene.connect("tides", { api_key: "right-key" });
    const agent = await scene.agent();

    expect(await patchbay(call, stored)).toEqual(answer);
    expect(await patchbay([...call, "--url", server.url, "--token", agent.client.token])).toEqual(
      answer,
    );
    expect((await scene.calls()).map(({ caller }) => caller.kind)).toEqual(["agent", "person"]);
    expect((await patchbay(["tools"], stored)).stderr).toContain("Choose a scene");

    await server.stop();
    expect(await patchbay([...call, "--scene", scene.id], stored)).toEqual(answer);
  });
});

test("serve --watch takes up a changed provider, and keeps serving through a broken save", async () => {
  const folder = scratchFolder({ "tides/index.ts": tides() });
  const save = (source) => writeFileSync(join(folder, "tides/index.ts"), source);

  await using server = await spawnPatchbay(
    { PATCHBAY_DATA_DIR: await newDataDir(), PATCHBAY_PROVIDERS: folder, PORT: String(freePort()) },
    ["--watch"],
  );
  const scene = await server.newScene();
  await scene.connect("tides", { api_key: "right-key" });
  const names = async () => (await scene.tools()).items.map(({ name }) => name);

  expect(server.run.stdout).toMatch(/Watching .*src\/providers and .*server\/optional\n/);

  save(tides("get_height"));
  await until(() => server.run.stderr.includes("was not restarted"));
  expect(server.run.stderr).toContain('Name it "tides_get_height"');
  expect(await names()).toContain("tides_get_forecast");

  save(tides("tides_get_height"));
  await until(async () => (await names().catch(() => [])).includes("tides_get_height"));

  expect((await server.stop()).code).toBe(0);
  await expect(fetch(`${server.url}/health`)).rejects.toThrow();
});

test("an address that the provider lacks, or that is unsafe for tokens, stops the start", async () => {
  const folder = scratchFolder();
  await patchbay(["new", "orbit", "--auth", "oauth", "--dir", folder]);
  const check = async (env) => (await patchbay(["check", folder], env)).stdout;

  expect(await check({ PATCHBAY_ORBIT_API_URL: "https://proxy.example" })).toContain(
    "Set PATCHBAY_ORBIT_BASE_URL",
  );
  expect(await check({ PATCHBAY_ORBIT_BASE_URL: "http://proxy.example" })).toContain(
    "not a safe place to send tokens",
  );
});
