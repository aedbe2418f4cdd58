/** Installs the working tree outside the checkout, with npm, as a user would. */
import { symlinkSync } from "node:fs";
import { join } from "node:path";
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

/** From the file that `npm pack` writes, for the whole machine, with install scripts on. */
export async function installPackedGlobally(PATH) {
  const folder = scratchFolder();
  const file = await succeed(["npm", "pack", "--silent", "--pack-destination", folder], ROOT);

  await npmInstall(["--global", "--prefix", folder, `./${file}`], folder, PATH);

  return {
    program: [join(folder, "bin/patchbay")],
    root: join(folder, "lib/node_modules/patchbay"),
  };
}

/** From a git URL, as a dependency of a new project, with install scripts off. */
export async function installFromGit(PATH) {
  const project = scratchFolder({ "package.json": '{ "private": true, "type": "module" }' });
  const url = `git+file://${await commitWorkingTree()}`;

  await npmInstall(["--ignore-scripts", url], project, PATH);

  return {
    program: [join(project, "node_modules/.bin/patchbay")],
    root: join(project, "node_modules/patchbay"),
    project,
  };
}

/** Into a repository of its own, since the checkout's would lack what is not yet committed. */
async function commitWorkingTree() {
  const repository = scratchFolder();
  await succeed(["git", "init", "--bare"], repository);

  const settings = ["user.name=Test", "user.email=test@example.test", "commit.gpgsign=false"];
  const git = ["git", ...settings.flatMap((setting) => ["-c", setting])];
  const places = { GIT_DIR: repository, GIT_WORK_TREE: ROOT };

  await succeed([...git, "add", "--all"], ROOT, places);
  await succeed([...git, "commit", "--no-verify", "--message=The working tree"], ROOT, places);

  return repository;
}
