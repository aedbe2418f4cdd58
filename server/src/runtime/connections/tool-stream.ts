import { setImmediate as nextTurn } from "node:timers/promises";
import type { ToolStream } from "../../job-provider";
import { replyTooLarge } from "../../lib/http/bounded-fetch";
import { isObject } from "../../lib/json";
import { currentScope } from "../../lib/scope/provider-scope";

/** Yield to the event loop this often, or a stream that never waits would block its own timeout. */
const CHUNKS_PER_TURN = 256;

/** Reads a streaming tool to its end, forwarding its progress, and returns its result. */
export async function drainToolStream(
  stream: ToolStream,
  progress: (text: string) => void,
): Promise<unknown> {
  // Some clients return a plain result for a streaming tool.
  if (!(Symbol.asyncIterator in Object(stream))) return stream;

  const scope = currentScope();
  const iterator = stream[Symbol.asyncIterator]();
  let result: unknown;
  let output = "";

  try {
    for (let count = 1; ; count++) {
      const { done, value } = await iterator.next();
      scope?.signal.throwIfAborted();

      if (done) return value ?? result ?? output;

      const yielded = resultIn(value);
      const text = yielded ? "" : textOf(value);
      result = yielded ?? result;
      output += text;

      if (scope && output.length > scope.maxReplyBytes) throw replyTooLarge(scope.maxReplyBytes);
      if (text) progress(text);
      if (count % CHUNKS_PER_TURN === 0) await nextTurn();
    }
  } finally {
    await iterator.return?.();
  }
}

/** A chunk may be the result itself, or an event with a `result` field. */
function resultIn(chunk: unknown): unknown {
  if (!isObject(chunk)) return undefined;

  return Array.isArray(chunk.content) ? chunk : resultIn(chunk.result);
}

function textOf(chunk: unknown): string {
  if (typeof chunk === "string") return chunk;
  if (isObject(chunk) && typeof chunk.text === "string") return chunk.text;

  return chunk === undefined ? "" : `${JSON.stringify(chunk)}\n`;
}
