/** E2B on loopback: its descriptions, Connect's frames, and sandboxes that come and go. */
import { openApi, proto } from "./formats";

export const API = "https://api.e2b.app";
export const ENVD = "https://sandbox.e2b.app";
export const START = "POST /process.Process/Start";
export const SIGNAL = "POST /process.Process/SendSignal";

export const described = [
  openApi("e2b/openapi.yml"),
  openApi("e2b/envd/envd.yaml", { server: ENVD }),
  proto("e2b/envd/process/process.proto", { server: ENVD }),
  proto("e2b/envd/filesystem/filesystem.proto", { server: ENVD }),
];

export function frame(message, flags = 0) {
  const payload = Buffer.from(JSON.stringify(message));
  const header = Buffer.from([flags, 0, 0, 0, 0]);
  header.writeUInt32BE(payload.length, 1);

  return Buffer.concat([header, payload]);
}

/** For `useVendor`: the message inside a stream's request. */
export function readBody({ headers, bytes, json }) {
  if (headers["content-type"] !== "application/connect+json") return json;

  const body = Buffer.from(bytes);
  if (body[0] !== 0 || body.readUInt32BE(1) !== body.length - 5) throw new Error("a bad frame");

  return JSON.parse(body.toString("utf8", 5));
}

export const streamOf = (chunks) =>
  new Response(
    (async function* () {
      yield* chunks;
    })(),
    { headers: { "content-type": "application/connect+json" } },
  );

export const data = (name, text) => ({ data: { [name]: Buffer.from(text).toBase64() } });

/** Protocol Buffers leave a zero out. */
export const exit = (code) => ({ end: { ...(code && { exitCode: code }), exited: true } });

/** A reply to Start. Each event is held against the description on its way. */
export function eventStream(vendor, events, last = {}) {
  return streamOf(
    (async function* () {
      for await (const event of events) {
        const [violation] = vendor.violations(`POST ${ENVD}/process.Process/Start`, {
          json: {},
          reply: [{ event }],
        });
        if (violation) throw new Error(violation);

        yield frame({ event });
      }

      yield frame(last, 2);
    })(),
  );
}

export const gone = () => Response.json({ code: 404, message: "Not found" }, { status: 404 });

/** Routes for the control API. `running` holds the ids of the sandboxes that are alive. */
export function controlPlane() {
  const running = new Set();
  const prefix = crypto.randomUUID().slice(0, 8);
  let count = 0;

  const done = (found) => (found ? new Response(null, { status: 204 }) : gone());

  function create() {
    const sandboxID = `${prefix}n${++count}`;
    running.add(sandboxID);

    return Response.json(
      { sandboxID, envdAccessToken: `token-of-${sandboxID}`, domain: "eu.e2b.example" },
      { status: 201 },
    );
  }

  return {
    running,
    create,
    id: (number) => `${prefix}n${number}`,
    routes: {
      "POST /sandboxes": create,
      "POST /sandboxes/{id}/timeout": ({ params }) => done(running.has(params.id)),
      "DELETE /sandboxes/{id}": ({ params }) => done(running.delete(params.id)),
    },
  };
}
