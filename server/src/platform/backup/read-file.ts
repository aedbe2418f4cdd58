import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { messageOf, PatchbayError, setupError, systemCodeOf } from "../../lib/errors";
import { isObject, parseJson } from "../../lib/json";
import { FORMAT, Header, MAGIC, type StoredTable, trailerOf } from "./format";

export interface Batch {
  table: StoredTable;
  /** One row each, as a JSON array. */
  lines: Buffer[];
}

const BATCH_BYTES = 1_000_000;
const NEWLINE = 0x0a;

export async function readHeader(file: string): Promise<Header> {
  for await (const line of linesOf(file)) return parseHeader(file, line);

  throw truncated(file);
}

/** Yields every row. It ends without an error only if the file is intact, and has this header. */
export async function* readRows(file: string, header: Header): AsyncGenerator<Batch> {
  const source = linesOf(file);
  const hash = createHash("sha256");

  async function next(): Promise<Buffer> {
    const { done, value } = await source.next();
    if (done) throw truncated(file);

    hash.update(value);

    return value;
  }

  try {
    if (!Bun.deepEquals(parseHeader(file, await next()), header))
      throw invalidBackup(file, "was replaced while it was being read");

    for (const table of header.tables) {
      for (let left = table.rows; left > 0; ) {
        const lines: Buffer[] = [];

        for (let bytes = 0; left > 0 && bytes < BATCH_BYTES; left--) {
          const line = await next();
          lines.push(line);
          bytes += line.length;
        }

        yield { table, lines };
      }
    }

    const trailer = Buffer.from(trailerOf(hash.copy().digest("hex")));

    if (!trailer.equals(await next())) throw damaged(file, "its checksum does not match");
    if (!(await source.next()).done) throw damaged(file, "something follows its end");
  } finally {
    await source.return(undefined);
  }
}

export function beginsAsBackup(file: string): Promise<boolean> {
  return readHeader(file).then(
    () => true,
    () => false,
  );
}

function parseHeader(file: string, line: Buffer): Header {
  const json = parseJson(line.toString());

  if (isObject(json) && Number(json.patchbayBackup) > FORMAT) {
    throw invalidBackup(
      file,
      `is from a newer version of Patchbay: its format is ${json.patchbayBackup}, and this version reads up to ${FORMAT}. Restore it with the newer version`,
    );
  }

  const { data } = Header.safeParse(json);
  if (!data) throw damaged(file, "its header cannot be read");

  return data;
}

/** Each line includes its newline. */
async function* linesOf(file: string): AsyncGenerator<Buffer, undefined> {
  let pieces: Buffer[] = [];
  let opening = "";

  for await (const chunk of contentsOf(file)) {
    // Checked first, since another kind of file may be huge and have no newline.
    opening += chunk.toString("latin1", 0, MAGIC.length - opening.length);
    if (!MAGIC.startsWith(opening)) throw notABackup(file);

    let start = 0;

    for (let end = chunk.indexOf(NEWLINE); end !== -1; end = chunk.indexOf(NEWLINE, start)) {
      yield Buffer.concat([...pieces, chunk.subarray(start, end + 1)]);

      pieces = [];
      start = end + 1;
    }

    if (start < chunk.length) pieces.push(chunk.subarray(start));
  }

  if (pieces.length > 0) throw truncated(file);
}

/** Browsers and archivers unzip what they fetch. The checksum is of the contents, so it still matches. */
async function* contentsOf(file: string): AsyncGenerator<Buffer> {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw invalidBackup(file, "is not a file");
    if (stats.size === 0) throw invalidBackup(file, "is empty");

    const [first, second] = await Bun.file(file).slice(0, 2).bytes();
    const isZipped = first === 0x1f && second === 0x8b;
    const stream = createReadStream(file);

    // A failure of either stream comes out of the last.
    yield* isZipped ? pipeline(stream, createGunzip(), () => {}) : stream;
  } catch (thrown) {
    if (thrown instanceof PatchbayError) throw thrown;

    const code = systemCodeOf(thrown);
    if (code === "ENOENT") throw invalidBackup(file, "does not exist");
    if (code === "Z_BUF_ERROR") throw truncated(file);
    if (code?.startsWith("Z_")) throw damaged(file, "it cannot be unzipped");

    throw invalidBackup(file, `cannot be read: ${messageOf(thrown)}`);
  }
}

function notABackup(file: string): PatchbayError {
  return invalidBackup(
    file,
    "is not a Patchbay backup, or is one that was converted as if it were text",
  );
}

function truncated(file: string): PatchbayError {
  return invalidBackup(file, "is truncated: it ends before the backup does. Copy it again");
}

function damaged(file: string, cause: string): PatchbayError {
  return invalidBackup(file, `is damaged: ${cause}. Copy it again, as a binary file`);
}

function invalidBackup(file: string, problem: string): PatchbayError {
  return setupError(`${file} ${problem}. Nothing was changed.`);
}
