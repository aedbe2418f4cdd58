/** These fetch packages, so `npm test` passes this file by. `npm run test:installs` runs it. */
import { beforeAll, describe, expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { OWNER } from "../support/browser/console";
import { newDataDir, runCommand, spawnPatchbay } from "../support/patchbay";
import { ROOT, scratchFolder } from "../support/scratch";
import { until } from "../support/wait";
import { barePath, installFromGit, installPackedGlobally, run } from "./installs";
import { expectMainJob } from "./main-job";

const INSTALL_TIMEOUT_MS = 600_000;

const PATH = barePath();
const installs = {};

beforeAll(async () => {
  const running = [installPackedGlobally(PATH), installFromGit(PATH)];

  // If one fails, the other must end before its folder is removed.
  await Promise.allSettled(running);
  [installs["npm pack"], installs["a git URL"]] = await Promise.all(running);
}, INSTALL_TIMEOUT_MS);

const patchbay = ({ program }, args) => runCommand(args, { PATH }, {}, { program }).ended;

const serveDemo = ({ program }, dataDir) =>
  spawnPatchbay({ PATH, PATCHBAY_DATA_DIR: dataDir }, ["--demo"], { program });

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

describe.each(["npm pack", "a git URL"])("installed from %s", (source) => {
  test("it holds no tests, fixtures or tools of development", () => {
    const files = [...new Bun.Glob("{server,scripts}/**").scanSync(installs[source].root)];

    expect(files).toContain("server/src/public.ts");
    expect(files.filter((file) => /\.test\.|\/test\/|fixture|bun\.mjs/.test(file))).toEqual([]);
  });

  test("serve --demo runs the main job", async () => {
    const dataDir = await newDataDir();

    await expectMainJob(() => serveDemo(installs[source], dataDir));
  });

  test("the console, the demo's tools and the logos are served, and SIGTERM ends it well", async () => {
    await using server = await serveDemo(installs[source], await newDataDir());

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

    expect((await server.stop()).code).toBe(0);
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
    await using server = await serveDemo(installs["npm pack"], await newDataDir());
    await using page = await browser.newPage();

    await page.goto(await until(() => /http\S+join#\S+/.exec(server.run.stdout)?.[0]));
    await page.enter({ "Your name": OWNER.name, Email: OWNER.email, Password: OWNER.password });
    await page.press("Continue");
    await page.open("Integrations", page.getByRole("navigation", { name: "Main" }));
    await page.sees("2 accounts");

    expect(page.problems).toEqual([]);
  });
});
