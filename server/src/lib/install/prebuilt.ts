/**
 * The console's bundle and the two sets of logos. The packages that they come from weigh twenty
 * times as much, so a user's install fetches those into a temporary folder, and keeps the result.
 */
import { rmSync } from "node:fs";
import { cp, mkdtemp, rename, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, setupError } from "../errors";
import { SingleFlight } from "../single-flight";
import {
  dependenciesOf,
  hasDevDependencies,
  installError,
  installPackages,
  LOCKFILE,
  ROOT,
} from "./packages";

export const FILES_PATH = "/console/";

export const WEB_FOLDER = join(ROOT, "server/web");

const DIST_FOLDER = join(ROOT, "server/dist");

/** Each gives JSON, from a folder that holds node_modules and server/web. */
const PARTS = {
  console: bundleConsole,
  logos: (root: string) => readIconSet(root, "logos"),
  "simple-icons": (root: string) => readIconSet(root, "simple-icons"),
};

type Part = keyof typeof PARTS;

/** The compressed parts that are not on the disk, because they could not be saved. */
const unsaved = new Map<string, Blob>();

const building = new SingleFlight<void>();
let isBuilt = false;

export async function readPrebuilt<T>(part: Part): Promise<T> {
  if (hasDevDependencies()) return JSON.parse(await PARTS[part](ROOT));

  await ensurePrebuilt();
  const packed = unsaved.get(part) ?? Bun.file(join(DIST_FOLDER, `${part}.json.zst`));

  return JSON.parse((await Bun.zstdDecompress(await packed.arrayBuffer())).toString());
}

/** For a server, which goes on if it cannot save. The cause of a failure goes to stderr alone, since it names folders. */
export async function ensurePrebuilt(): Promise<void> {
  if (isBuilt || hasDevDependencies()) return;

  await building.run("", () =>
    prebuild().catch((thrown: unknown) => {
      console.error(messageOf(thrown));
      if (unsaved.size > 0) return console.error("Until then, each start builds them again.");

      throw setupError("The console and logos are not built. The server's log says why.");
    }),
  );
  isBuilt = true;
}

/** Fills server/dist, unless it was built from these sources. */
export async function prebuild(): Promise<void> {
  const hash = await hashSources();
  const stamp = Bun.file(join(DIST_FOLDER, "sources.hash"));
  if ((await stamp.text().catch(() => "")) === hash) return;

  const parts = await (hasDevDependencies() ? build(ROOT) : buildInScratch()).catch(
    (cause: unknown) => {
      throw installError("build the console and logos", cause);
    },
  );

  try {
    await Bun.write(stamp, "");

    for (const [part, packed] of parts) {
      // Another server may be reading the file.
      const draft = join(DIST_FOLDER, `.${crypto.randomUUID()}`);
      await Bun.write(draft, packed);
      await rename(draft, join(DIST_FOLDER, `${part}.json.zst`));
    }

    await Bun.write(stamp, hash);
  } catch (cause) {
    for (const [part, packed] of parts) unsaved.set(part, packed);

    throw installError("save the console and logos", cause);
  }
}

/** Without the tests, which a package file leaves out. */
async function hashSources(): Promise<string> {
  const names = [...new Bun.Glob("**").scanSync(WEB_FOLDER)].filter((n) => !n.includes(".test."));
  const paths = [LOCKFILE, import.meta.path, ...names.sort().map((name) => join(WEB_FOLDER, name))];
  const texts = await Promise.all(paths.map((path) => Bun.file(path).text()));

  return Bun.hash(texts.join("\0")).toString(16);
}

async function buildInScratch(): Promise<[string, Blob][]> {
  const scratch = await mkdtemp(join(tmpdir(), "patchbay-build-"));
  const removeAtExit = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  process.on("exit", removeAtExit);

  try {
    await installPackages("what builds the console and logos", dependenciesOf(WEB_FOLDER), scratch);
    await cp(WEB_FOLDER, join(scratch, "server/web"), { recursive: true });

    return await build(scratch);
  } finally {
    await rm(scratch, { recursive: true, force: true });
    process.off("exit", removeAtExit);
  }
}

function build(root: string): Promise<[string, Blob][]> {
  const parts = Object.entries(PARTS).map(async ([part, make]): Promise<[string, Blob]> => {
    const packed = await Bun.zstdCompress(await make(root));

    return [part, new Blob([new Uint8Array(packed)])];
  });

  return Promise.all(parts);
}

async function bundleConsole(root: string): Promise<string> {
  const command = [process.execPath, "--no-install", "server/web/bundle.ts", FILES_PATH];
  const child = Bun.spawn(command, { cwd: root, stderr: "pipe" });
  const [files, errors] = await Promise.all([
    new Response(child.stdout).text(),
    new Response(child.stderr).text(),
  ]);
  if ((await child.exited) !== 0) throw new Error(errors.trim());

  return files;
}

function readIconSet(root: string, name: string): Promise<string> {
  return Bun.file(join(root, "node_modules/@iconify-json", name, "icons.json")).text();
}
