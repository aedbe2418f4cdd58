/**
 * Installs the working tree outside the checkout, as a user would. An install has the `program` to
 * run, Patchbay's `root`, and the `top` folder, which holds all that was installed.
 */
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { newDataDir, runCommand } from "../support/patchbay";
import { ROOT, scratchFolder } from "../support/scratch";

/** npm needs a shell, and git for a git URL. The rest are for git's own scripts. */
const PROGRAMS = ["node", "npm", "sh", "git", "basename", "sed", "uname"];

/** A PATH with no Bun and no compiler on it. */
export function barePath() {
  const folder = scratchFolder();
  for (const name of PROGRAMS) symlinkSync(Bun.which(name), join(folder, name));

  return folder;
}

/** The machine's npm settings pass through the environment, like all the rest of it. */
export async function run(command, cwd, env = {}) {
  const child = Bun.spawn(command, { cwd, env: { ...process.env, ...env }, stderr: "pipe" });
  const [stdout, stderr, code] = await Promise.all([
    child.stdout.text(),
    child.stderr.text(),
    child.exited,
  ]);

  return { code, stdout, stderr };
}

async function succeed(command, cwd, env) {
  const { code, stdout, stderr } = await run(command, cwd, env);
  if (code !== 0) throw new Error(`${command.join(" ")} gave ${code}:\n${stdout}${stderr}`);

  return stdout.trim();
}

function npmInstall(args, cwd, PATH) {
  const quickly = ["--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error"];

  return succeed(["npm", "install", ...quickly, ...args], cwd, { PATH });
}

/** A fresh clone after `npm start`, which was stopped once it served the console. */
export async function startInClone(repository, PATH) {
  const root = join(scratchFolder(), "patchbay");
  await succeed(["git", "clone", "--quiet", repository, root], ROOT);

  const env = { ...process.env, PATH, PATCHBAY_DATA_DIR: await newDataDir() };
  const started = runCommand([], env, {}, { program: ["npm", "--prefix", root, "start"] });

  // The install may take longer than `until` waits.
  while (!/serving on \S+\n/.test(started.stdout)) {
    if (started.child.exitCode !== null) throw new Error(`npm start failed: ${started.stderr}`);
    await Bun.sleep(100);
  }

  const { status } = await fetch(/serving on (\S+)/.exec(started.stdout)[1]);
  started.child.kill();
  const { stderr } = await started.ended;
  if (status !== 200) throw new Error(`The console answered ${status}: ${stderr}`);

  return { program: ["node", join(root, "scripts/patchbay.mjs")], root, top: root };
}

/** From the file that `npm run package` writes in a clone, for the whole machine, with install scripts on. */
export async function installPackedGlobally(clone, PATH) {
  const folder = scratchFolder();

  // As if this provider had been enabled there. Its packages must stay out of the file.
  const modules = join(clone.root, "server/optional/jobs/node_modules");
  mkdirSync(modules);
  writeFileSync(join(modules, "left-out.js"), "");

  const pack = ["npm", "run", "--silent", "package", "--", "--pack-destination", folder];
  const file = (await succeed(pack, clone.root, { PATH })).split("\n").at(-1);
  rmSync(modules, { recursive: true });

  await npmInstall(["--global", "--prefix", folder, `./${file}`], folder, PATH);

  return {
    program: [join(folder, "bin/patchbay")],
    root: join(folder, "lib/node_modules/patchbay"),
    top: join(folder, "lib/node_modules"),
  };
}

/** From a git URL, as a dependency of a new project, with install scripts off. */
export async function installFromGit(repository, PATH) {
  const project = scratchFolder({ "package.json": '{ "private": true, "type": "module" }' });

  await npmInstall(["--ignore-scripts", `git+file://${repository}`], project, PATH);

  return {
    program: [join(project, "node_modules/.bin/patchbay")],
    root: join(project, "node_modules/patchbay"),
    top: join(project, "node_modules"),
    project,
  };
}

/** Into a repository of its own, since the checkout's would lack what is not yet committed. */
export async function commitWorkingTree() {
  const repository = scratchFolder();
  await succeed(["git", "init", "--bare"], repository);

  const settings = ["user.name=Test", "user.email=test@example.test", "commit.gpgsign=false"];
  const git = ["git", ...settings.flatMap((setting) => ["-c", setting])];
  const places = { GIT_DIR: repository, GIT_WORK_TREE: ROOT };

  await succeed([...git, "add", "--all"], ROOT, places);
  await succeed([...git, "commit", "--no-verify", "--message=The working tree"], ROOT, places);

  return repository;
}
