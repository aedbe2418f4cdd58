/** These fetch packages, so `npm test` passes this file by. `npm run test:installs` runs it. */
import { beforeAll, describe, expect, test } from "bun:test";
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import manifest from "../../../package.json";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { OWNER } from "../support/browser/console";
import { newDataDir, runCommand, spawnPatchbay } from "../support/patchbay";
import { ROOT, scratchFolder } from "../support/scratch";
import { startService } from "../support/service";
import { freePort, never, until } from "../support/wait";
import {
  barePath,
  commitWorkingTree,
  installFromGit,
  installPackedGlobally,
  run,
  startInClone,
} from "./installs";
import { expectMainJob } from "./main-job";

const INSTALL_TIMEOUT_MS = 600_000;

const MAX_INSTALL_MB = 400;

const NOBODY = 65534;

const PATH = barePath();

/** The machine's own settings for the npm registry. */
const ONLINE = { ...process.env, PATH };

const registryAt = (url) => ({
  PATH,
  BUN_CONFIG_REGISTRY: url,
  BUN_INSTALL_CACHE_DIR: scratchFolder(),
});

const offline = () => registryAt(`http://127.0.0.1:${freePort()}`);

const installs = {};

beforeAll(async () => {
  const repository = await commitWorkingTree();

  async function cloneAndPack() {
    installs["a clone"] = await startInClone(repository, PATH);
    installs["a package file"] = await installPackedGlobally(installs["a clone"], PATH);
  }

  const running = [installFromGit(repository, PATH), cloneAndPack()];

  // If one fails, the other must end before its folder is removed.
  await Promise.allSettled(running);
  [installs["a git URL"]] = await Promise.all(running);
}, INSTALL_TIMEOUT_MS);

const start = ({ program }, args, env = { PATH }) => runCommand(args, env, {}, { program });

const patchbay = (...args) => start(...args).ended;

const serveDemo = ({ program }, dataDir, env = { PATH }) =>
  spawnPatchbay({ ...env, PATCHBAY_DATA_DIR: dataDir }, ["--demo"], { program });

/** The manifest of every package under a folder. */
function packagesIn(top) {
  return [...new Bun.Glob("**/package.json").scanSync({ cwd: top, absolute: true })]
    .filter((file) => /node_modules\/(@[^/]+\/)?[^/]+\/package\.json$/.test(file))
    .map((file) => JSON.parse(readFileSync(file, "utf8")));
}

/** The compiler is the checkout's. Every type that it reads is found from the folder. */
const typeCheck = (folder) => run([process.execPath, "x", "--bun", "tsc", "-p", folder], ROOT);

/** Loads the console's page, and whatever is named by a file that has loaded. Gives their types. */
async function loadConsole(server) {
  const paths = new Set(["/"]);
  const types = [];

  for (const path of paths) {
    const { status, headers, text } = await server.as().send("GET", path);
    expect({ path, status }).toEqual({ path, status: 200 });

    types.push(headers.get("content-type").split(";")[0]);
    for (const [named] of text.matchAll(/\/console\/[\w.-]+\.\w+/g)) paths.add(named);
  }

  return types;
}

test("from a git URL, the first start builds the console, and serves the API meanwhile or without it", async () => {
  const install = installs["a git URL"];

  {
    await using server = await serveDemo(install, await newDataDir(), offline());
    const { status, text } = await server.as().send("GET", "/");

    expect([status, text]).toEqual([500, expect.stringContaining("are not built")]);
    expect(text).not.toContain(install.root);
    expect((await server.get("/api/scenes")).items).toHaveLength(1);
    expect((await server.stop()).stderr).toMatch(
      /Could not build the console.*npm registry failed.*\n.*patchbay\.mjs" install\n/,
    );
  }

  await using server = await serveDemo(install, await newDataDir(), ONLINE);
  expect((await server.as().send("GET", "/")).status).toBe(200);

  // Servers behind one load balancer must agree on the names of the console's files.
  const bundleOf = ({ root }) => Bun.hash(readFileSync(join(root, "server/dist/console.json.zst")));
  expect(bundleOf(install)).toBe(bundleOf(installs["a clone"]));
});

describe.each(["a clone", "a package file", "a git URL"])("installed from %s", (source) => {
  test(`it takes at most ${MAX_INSTALL_MB} MB`, async () => {
    const { stdout } = await run(["du", "-sm", installs[source].top], ROOT);
    const megabytes = Number.parseInt(stdout, 10);
    console.log(`Installed from ${source}: ${megabytes} MB`);

    expect(megabytes).toBeLessThanOrEqual(MAX_INSTALL_MB);
  });

  test("it has no development dependency, and every peer that a package requires", () => {
    const packages = packagesIn(installs[source].top);
    const names = new Set(packages.map(({ name }) => name));
    const peers = packages.flatMap(({ peerDependencies = {}, peerDependenciesMeta = {} }) =>
      Object.keys(peerDependencies).filter((name) => !peerDependenciesMeta[name]?.optional),
    );

    expect(names).toContain("hono");
    expect([
      ...new Bun.Glob("*/node_modules/*").scanSync(join(installs[source].root, "server/optional")),
    ]).toEqual([]);
    expect(Object.keys(manifest.devDependencies).filter((name) => names.has(name))).toEqual([]);
    expect(peers.filter((name) => !names.has(name))).toEqual([]);
  });

  test("serve --demo runs the main job", async () => {
    const dataDir = await newDataDir();

    await expectMainJob(() => serveDemo(installs[source], dataDir));
  });

  test("with no registry, the console, the demo's tools and the logos are served, and SIGTERM ends it well", async () => {
    await using server = await serveDemo(installs[source], await newDataDir(), offline());

    expect(await loadConsole(server)).toEqual(
      expect.arrayContaining(["text/html", "text/javascript", "text/css", "font/woff2"]),
    );

    const demo = server.scene((await server.get("/api/scenes")).items[0].id);
    const work = (await demo.assets()).find(({ name }) => name === "Work");
    const notes = await demo.result("notebook_search_notes", {
      query: "launch",
      accountId: work.accountId,
    });
    expect(JSON.stringify(notes)).toContain("Launch plan");

    // They come from two packages of icons, and are drawn by a native library.
    for (const provider of ["github", "slack"]) {
      const { headers } = await server.send("GET", `/api/providers/${provider}/logo`);
      expect(headers.get("content-type")).toBe("image/png");
    }

    // A logo that cannot be read gives a monogram, which is a PNG too.
    const { code, stderr } = await server.stop();
    expect(code).toBe(0);
    expect(stderr).not.toMatch(/Installing|monogram/);
  });

  test("enabling optional providers installs their packages, once, at the locked versions", async () => {
    const install = installs[source];
    const enabled = { PATCHBAY_ENABLE: "answers,formfill,jobs,optout,tyrpay" };

    const first = await patchbay(install, ["check"], { ...ONLINE, ...enabled });
    expect(first).toMatchObject({ code: 0, stdout: expect.stringContaining("✓ tyrpay") });
    expect(first.stderr.match(/(?<=Installed the packages of )\w+/g)).toEqual([
      "answers",
      "jobs",
      "tyrpay",
    ]);

    const added = packagesIn(join(install.root, "server/optional"));
    const locked = readFileSync(join(ROOT, "bun.lock"), "utf8");
    expect(added.map(({ name }) => name)).toContain("viem");
    expect(added.filter(({ name, version }) => !locked.includes(`"${name}@${version}"`))).toEqual(
      [],
    );

    const second = await patchbay(install, ["check"], { ...offline(), ...enabled });
    expect(second).toEqual({ ...first, stderr: "" });
  });
});

describe.each(["a package file", "a git URL"])("the package from %s", (source) => {
  test("it holds no tests, fixtures or tools of development", () => {
    const files = [...new Bun.Glob("{server,scripts}/**").scanSync(installs[source].root)].filter(
      (file) => !file.includes("node_modules"),
    );

    expect(files).toContain("server/src/public.ts");
    expect(files.filter((file) => /\.test\.|\/test\/|fixture|bun\.mjs/.test(file))).toEqual([]);
  });

  test("new writes a provider that type-checks, and test passes it", async () => {
    const folder = scratchFolder();
    expect(await patchbay(installs[source], ["new", "tides", "--dir", folder])).toMatchObject({
      code: 0,
    });

    const [compiled, tested] = await Promise.all([
      typeCheck(folder),
      patchbay(installs[source], ["test", folder]),
    ]);

    expect(compiled).toMatchObject({ code: 0, stdout: "" });
    expect(tested).toMatchObject({ code: 0, stderr: expect.stringMatching(/ 15 pass\n/) });
  });
});

describe("when an optional provider's packages are not installed", () => {
  const enabled = { PATCHBAY_ENABLE: "zkp2p" };
  const install = () => installs["a package file"];
  const folder = () => join(install().root, "server/optional/zkp2p");
  const command = () => `run: node "${install().root}/scripts/patchbay.mjs" install zkp2p\n`;
  const added = () => readdirSync(folder()).filter((name) => /^\.|node_modules/.test(name));

  test("doctor says so, and installs nothing", async () => {
    const { stdout } = await patchbay(install(), ["doctor"], { ...offline(), ...enabled });

    expect(stdout).toMatch(/^warning +Packages +Not yet installed for zkp2p/m);
    expect(stdout).toContain(command());
  });

  test("with no network, the start stops with the cause and the command", async () => {
    const { code, stderr } = await patchbay(install(), ["serve"], { ...offline(), ...enabled });

    expect(code).toBe(1);
    // It goes straight for a locked tarball, and asks for no list of versions.
    expect(stderr).toMatch(
      /Could not install the packages of zkp2p: .*Refused downloading tarball/,
    );
    expect(stderr).toEndWith(command());
    expect(added()).toEqual([]);
  });

  test("in a read-only folder, it says who can install them", async () => {
    // Permissions do not hold for root.
    const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    const bun = join(install().root, "node_modules/bun/bin/bun.exe");
    chmodSync(dirname(dirname(install().top)), 0o755);
    chmodSync(folder(), 0o555);

    const main = join(install().root, "server/src/cli/main.ts");
    const options = { ...user, cwd: folder(), env: enabled, encoding: "utf8" };
    const { status, stderr } = spawnSync(bun, ["--no-install", main, "check"], options);
    chmodSync(folder(), 0o755);

    expect(status).toBe(1);
    expect(stderr).toMatch(/Could not install the packages of zkp2p: EACCES/);
    expect(stderr).toEndWith(`As a user who can write to ${install().root}, ${command()}`);
  });

  test("a slow install shows progress, and after it is killed two processes at once both succeed", async () => {
    using registry = startService(never);
    const slow = start(install(), ["install", "zkp2p"], registryAt(registry.url));
    await until(() => slow.stderr.includes("Still installing the packages of zkp2p"));
    slow.child.kill("SIGKILL");
    await slow.ended;
    expect(added()).not.toContain("node_modules");

    const check = () => patchbay(install(), ["check"], { ...ONLINE, ...enabled });
    const loaded = { code: 0, stdout: expect.stringContaining("✓ zkp2p") };

    expect(await Promise.all([check(), check()])).toMatchObject([loaded, loaded]);
    expect(added()).toEqual(["node_modules"]);
  });
});

test(
  "a clone shows an edit to the console, and keeps the development dependencies once it has them",
  async () => {
    const clone = installs["a clone"];
    const page = join(clone.root, "server/web/index.html");
    writeFileSync(page, readFileSync(page, "utf8").replace("<title>", "<title>Edited "));

    await using server = await serveDemo(clone, await newDataDir(), ONLINE);
    expect((await server.as().send("GET", "/")).text).toContain("<title>Edited ");
    await server.stop();

    const compiler = ["node", "scripts/bun.mjs", "x", "--no-install", "--bun", "tsc", "--version"];
    expect((await run(compiler, clone.root)).stdout).toContain(manifest.devDependencies.typescript);

    // With those, no provider needs a download.
    const checked = await patchbay(clone, ["check"], { ...offline(), PATCHBAY_ENABLE: "zkp2p" });
    expect(checked).toMatchObject({ code: 0, stderr: "" });
    expect(existsSync(join(clone.root, "node_modules/typescript"))).toBe(true);
  },
  INSTALL_TIMEOUT_MS,
);

test("in a project, a provider and its test type-check with the docs' tsconfig, and a fault does not", async () => {
  const install = installs["a git URL"];
  const { project } = install;
  const docs = readFileSync(join(ROOT, "docs/reference/install.md"), "utf8");

  writeFileSync(join(project, "tsconfig.json"), /^```json\n(.*?)^```$/ms.exec(docs)[1]);
  await patchbay(install, ["new", "tides", "--dir", project]);

  const source = readFileSync(join(project, "tides/index.ts"), "utf8");
  writeFileSync(join(project, "faulty.ts"), source.replace("readOnly: true", 'readOnly: "yes"'));

  const { stdout } = await typeCheck(project);

  expect(stdout.match(/^\S.*/gm)).toEqual([expect.stringMatching(/faulty\.ts\(.* error TS/)]);
});

describeWithChromium("the installed console", () => {
  const browser = useBrowser();

  test("the printed link makes an owner, who sees the demo's accounts", async () => {
    await using server = await serveDemo(installs["a package file"], await newDataDir());
    await using page = await browser.newPage();

    await page.goto(await until(() => /http\S+join#\S+/.exec(server.run.stdout)?.[0]));
    await page.enter({ "Your name": OWNER.name, Email: OWNER.email, Password: OWNER.password });
    await page.press("Continue");
    await page.open("Integrations", page.getByRole("navigation", { name: "Main" }));
    await page.sees("2 accounts");

    expect(page.problems).toEqual([]);
  });
});
