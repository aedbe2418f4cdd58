import { createHash, randomBytes } from "node:crypto";
import { createWriteStream, existsSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { messageOf, type PatchbayError, setupError } from "../../lib/errors";
import { syncFolder } from "../lifecycle/data-dir";
import { type Header, trailerOf } from "./format";
import { beginsAsBackup } from "./read-file";

/** A mistyped path must not overwrite another file, such as the key file. */
export async function checkDestination(file: string): Promise<void> {
  if (!existsSync(dirname(file))) throw cannotWrite(file, `there is no folder ${dirname(file)}`);

  if (existsSync(file) && !(await beginsAsBackup(file)))
    throw cannotWrite(file, "something that is not a backup has that name. Choose another");
}

/** Writes a file that only its owner can read. Until all of it is on disk, an earlier one stays. */
export async function writeBackupFile(
  file: string,
  header: Header,
  rows: AsyncIterable<string[]>,
): Promise<void> {
  const draft = `${file}.${randomBytes(4).toString("hex")}.partial`;

  try {
    await pipeline(
      framed(header, rows),
      createGzip(),
      createWriteStream(draft, { flags: "wx", mode: 0o600, flush: true }),
    );

    renameSync(draft, file);
    syncFolder(dirname(file));
  } catch (thrown) {
    throw thrown instanceof Error && "syscall" in thrown
      ? cannotWrite(file, messageOf(thrown))
      : thrown;
  } finally {
    rmSync(draft, { force: true });
  }
}

async function* framed(header: Header, rows: AsyncIterable<string[]>): AsyncGenerator<Buffer> {
  const hash = createHash("sha256");

  const hashed = (lines: string[]): Buffer => {
    const bytes = Buffer.from(`${lines.join("\n")}\n`);
    hash.update(bytes);

    return bytes;
  };

  yield hashed([JSON.stringify(header)]);
  for await (const lines of rows) if (lines.length > 0) yield hashed(lines);

  yield Buffer.from(trailerOf(hash.digest("hex")));
}

function cannotWrite(file: string, cause: string): PatchbayError {
  return setupError(`Cannot write ${file}: ${cause}.`);
}
