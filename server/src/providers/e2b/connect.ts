/** Connect RPC in JSON. A stream is a row of frames: a byte of flags, four of length, then the JSON. */

import { type ErrorCode, type Http, type JsonOptions, PatchbayError, parseJson } from "patchbay";
import { networkError } from "patchbay/http";
import type { ZodType } from "zod";
import { EndOfStream } from "./replies";

const HEADER_BYTES = 5;
const END_OF_STREAM = 0b10;
const STREAM_TYPE = "application/connect+json";
const VERSION = { "Connect-Protocol-Version": "1" };

const CODES: Record<string, ErrorCode> = {
  not_found: "service_not_found",
  invalid_argument: "service_refused",
  permission_denied: "service_refused",
  unauthenticated: "service_refused",
  deadline_exceeded: "timeout",
};

/** A method with one reply, which has no frames. */
export function callMethod<T>(http: Http, method: string, options: JsonOptions<T>): Promise<T> {
  return http.post(method, { ...options, headers: VERSION });
}

/** A method with many replies. Its status is 200 whatever happens: a failure is in the last frame. */
export async function* streamMethod<T>(
  http: Http,
  method: string,
  { json, schema, timeoutMs }: { json: unknown; schema: ZodType<T>; timeoutMs: number },
): AsyncGenerator<T> {
  const response = await http.request("POST", method, {
    // The pings keep proxies from closing the stream of a quiet process.
    headers: { ...VERSION, "Content-Type": STREAM_TYPE, "Keepalive-Ping-Interval": "50" },
    body: toFrame(json),
    timeoutMs,
  });

  if (!response.body || !response.headers.get("content-type")?.startsWith(STREAM_TYPE)) {
    await response.body?.cancel();
    throw new PatchbayError(
      "bad_reply",
      "The sandbox answered with something other than a stream.",
    );
  }

  for await (const { flags, text } of framesOf(response.body)) {
    if (flags & END_OF_STREAM) {
      const { error } = parse(text, EndOfStream);
      if (!error) return;

      throw new PatchbayError(
        CODES[error.code] ?? "service_error",
        `The sandbox answered ${error.code}: ${error.message ?? "it gave no reason"}`,
      );
    }

    yield parse(text, schema);
  }
}

function toFrame(message: unknown): Uint8Array<ArrayBuffer> {
  const payload = Buffer.from(JSON.stringify(message));
  const frame = Buffer.concat([Buffer.alloc(HEADER_BYTES), payload]);
  frame.writeUInt32BE(payload.length, 1);

  return frame;
}

/** A chunk may contain several frames, and may end anywhere in one. */
async function* framesOf(
  body: ReadableStream<Uint8Array>,
): AsyncGenerator<{ flags: number; text: string }> {
  let unread = Buffer.alloc(0);

  try {
    for await (const chunk of body) {
      unread = Buffer.concat([unread, chunk]);

      while (unread.length >= HEADER_BYTES) {
        const end = HEADER_BYTES + unread.readUInt32BE(1);
        if (unread.length < end) break;

        yield { flags: unread[0], text: unread.toString("utf8", HEADER_BYTES, end) };
        unread = unread.subarray(end);
      }
    }
  } catch (thrown) {
    throw networkError("The sandbox", thrown);
  }
}

function parse<T>(text: string, schema: ZodType<T>): T {
  const parsed = schema.safeParse(parseJson(text));
  if (parsed.success) return parsed.data;

  throw new PatchbayError("bad_reply", "The sandbox sent a frame in an unexpected shape.");
}
