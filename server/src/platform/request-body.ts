import type { z } from "@hono/zod-openapi";

import { invalidField, messageOf, PatchbayError, quote } from "../lib/errors";
import { formatPath, isDeeperThan, parseJsonExactly } from "../lib/json";
import { formatCount, shorten } from "../lib/text/text";
import { LIMITS, type Limits } from "./config";

const SLOW_BODY_MS = 500;

/** Reads the body as JSON whatever its content type says, since `curl -d` calls it a form. */
export async function readJsonBody(request: Request, limits: Limits): Promise<unknown> {
  const text = decode(await readBytes(request, limits, "bodyBytes"));

  let body: unknown;
  try {
    body = parseJsonExactly(text.trim() || "{}");
  } catch (thrown) {
    // The parser quotes the text at the error, which may be a secret.
    const cause = messageOf(thrown)
      .replace(/^JSON Parse error: /, "")
      .replace(/ ?".*/s, "");

    throw new PatchbayError("invalid_request", `The body is not valid JSON: ${cause}.`);
  }

  if (isDeeperThan(body, limits.jsonDepth)) {
    throw new PatchbayError(
      "invalid_request",
      `The body nests more than ${limits.jsonDepth} levels (PATCHBAY_MAX_JSON_DEPTH).`,
    );
  }

  return body;
}

export async function readBytes(
  request: Request,
  limits: Limits,
  which: "bodyBytes" | "uploadBytes" | "fileBytes",
): Promise<Buffer> {
  const limit = limits[which];
  const tooLarge = (): PatchbayError =>
    new PatchbayError(
      "too_large",
      `The body is larger than ${formatCount(limit)} bytes (${LIMITS[which][0]}).`,
    );

  const length = Number(request.headers.get("content-length"));
  if (length > limit) throw tooLarge();

  // Bun enforces Content-Length, and reads a body in one piece far faster than as a stream.
  if (length > 0 && !request.headers.has("transfer-encoding"))
    return Buffer.from(await request.arrayBuffer());

  const chunks: Uint8Array[] = [];
  let size = 0;

  for await (const chunk of request.body ?? []) {
    size += chunk.byteLength;
    if (size > limit) throw tooLarge();
    chunks.push(chunk);
  }

  return Buffer.concat(chunks);
}

/** If so, authenticate again: a client could delay its body until after its token is revoked. */
export function wasSlowSince(authenticatedAt: number): boolean {
  return Date.now() - authenticatedAt > SLOW_BODY_MS;
}

/** Honours a byte-order mark, since Windows tools write one. Anything else must be UTF-8. */
function decode(bytes: Buffer): string {
  const mark = bytes.subarray(0, 2).toString("hex");
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[mark] ?? "utf-8";

  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new PatchbayError("invalid_request", "The body is not valid UTF-8.");
  }
}

export function parseRequestPart<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): z.output<Schema> {
  const parsed = schema.safeParse(value, {
    error: (issue) => (issue.input === undefined ? "it is required" : undefined),
  });
  if (parsed.success) return parsed.data;

  const [issue] = parsed.error.issues;
  const isUnknown = issue.code === "unrecognized_keys";
  const field =
    shorten(formatPath(isUnknown ? [...issue.path, issue.keys[0]] : issue.path), 100) || undefined;
  const problem = isUnknown
    ? "this request has no such field"
    : issue.message.replace(/^Invalid input: /, "");

  throw invalidField(field, `${field ? quote(field) : "The body"} is wrong: ${problem}.`);
}
