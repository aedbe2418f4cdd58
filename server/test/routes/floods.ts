/** Far too many bytes, in each way that they can come. */
import { connect, createServer } from "node:net";
import { constants, createBrotliCompress, deflateRawSync, gzipSync } from "node:zlib";

export const MB = 1024 * 1024;

const SPACES = Buffer.alloc(64 * 1024, " ");
const STATED_BYTES = 100_000 * MB;

/** Two megabytes that unzip to 2 GB of spaces: one block over and over. Nobody should get as far as its checksum. */
function gzipBomb() {
  const block = deflateRawSync(Buffer.alloc(8 * MB, " "), { finishFlush: constants.Z_FULL_FLUSH });
  const empty = gzipSync("");

  return Buffer.concat([empty.subarray(0, 10), ...Array(256).fill(block), empty.subarray(10)]);
}

/** The same in each encoding that `fetch` undoes by itself. */
export async function bombs() {
  const spaces = Buffer.alloc(8 * MB, " ");
  const brotli = createBrotliCompress({ params: { [constants.BROTLI_PARAM_QUALITY]: 2 } });
  const pieces = [];
  brotli.on("data", (piece) => pieces.push(piece));

  async function nextBlock() {
    brotli.write(spaces);
    await new Promise((resolve) => brotli.flush(resolve));

    return Buffer.concat(pieces.splice(0));
  }

  return {
    gzip: gzipBomb(),
    br: Buffer.concat([await nextBlock(), ...Array(255).fill(await nextBlock())]),
    zstd: Buffer.concat(Array(256).fill(Bun.zstdCompressSync(spaces))),
  };
}

/** Writes spaces for as long as the other end takes them. */
function pour(socket, head, statesLength) {
  const framing = statesLength ? `content-length: ${STATED_BYTES}` : "transfer-encoding: chunked";
  const piece = statesLength ? SPACES : `${SPACES.length.toString(16)}\r\n${SPACES}\r\n`;

  // The pause lets an answer be read, even if the other end never stops taking bytes.
  const more = () => socket.write(piece, (error) => error || setImmediate(more));

  socket.on("error", () => {});
  socket.write(`${[...head, framing].join("\r\n")}\r\n\r\n`, more);
}

/** Posts a body without end, and gives whatever was answered. */
export async function postWithoutEnd({ url, token }, path, statesLength) {
  const { hostname, host, port } = new URL(url);
  const socket = connect({ host: hostname, port });
  const { promise, resolve } = Promise.withResolvers();
  let text = "";

  socket.on("data", (bytes) => {
    text += bytes;
    if (text.endsWith("}")) resolve();
  });
  socket.on("close", resolve);

  const head = [`POST ${path} HTTP/1.1`, `host: ${host}`, `authorization: Bearer ${token}`];
  pour(socket, head, statesLength);
  await promise;
  socket.destroy();

  return { status: Number(text.split(" ")[1]), text };
}

/** A service whose every reply has no end. `open` counts those that are still being read. */
export async function startEndlessService(statesLength, type = "text/event-stream") {
  const sockets = new Set();

  const server = createServer((socket) => {
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket));
    socket.once("data", () =>
      pour(socket, ["HTTP/1.1 200 OK", `content-type: ${type}`], statesLength),
    );
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    open: () => sockets.size,
    [Symbol.dispose]() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}
