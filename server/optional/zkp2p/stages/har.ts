/** An HTTP Archive, as a browser's developer tools save it. */

import { formatPath, messageOf, PatchbayError } from "patchbay";
import { decodeTextFile, parseJsonc } from "patchbay/content";
import { z } from "zod";
import type { Exchange, HeaderMap } from "../exchange";
import type { Template } from "../template";
import { type Capture, findCapture } from "./match-request";

const Pairs = z.array(z.object({ name: z.string(), value: z.string().default("") })).default([]);

const Entry = z.object({
  request: z.object({
    method: z.string(),
    url: z.string(),
    headers: Pairs,
    cookies: Pairs,
    postData: z.object({ text: z.string().optional(), params: Pairs }).nullish(),
  }),
  response: z.object({
    status: z.number(),
    headers: Pairs,
    content: z.object({ text: z.string().nullish(), encoding: z.string().nullish() }).nullish(),
  }),
});

const Har = z.object({ log: z.object({ entries: z.array(z.unknown()) }) });

export function captureInHar(template: Template, bytes: Uint8Array): Capture {
  return findCapture(template, readHar(bytes));
}

export function readHar(bytes: Uint8Array): Exchange[] {
  const har = Har.safeParse(parseFile(bytes)).data;
  if (!har) throw notHar("The file is JSON, but has no log.entries.");

  // An unfinished request is saved incomplete, and must not invalidate the others.
  const entries = har.log.entries.map((entry) => Entry.safeParse(entry));
  const whole = entries.flatMap(({ data }) => data ?? []);
  const issue = entries[0]?.error?.issues[0];

  if (whole.length === 0)
    throw notHar(
      issue ? `Its entries are wrong at ${formatPath(issue.path)}.` : "It has no requests.",
    );

  return whole.map(toExchange);
}

function parseFile(bytes: Uint8Array): unknown {
  try {
    return parseJsonc(decodeTextFile(bytes, "The file"), "The file");
  } catch (thrown) {
    throw notHar(messageOf(thrown));
  }
}

function toExchange({ request, response }: z.output<typeof Entry>): Exchange {
  const { method, url, cookies, postData } = request;
  const { text, encoding } = response.content ?? {};

  const headers = toHeaders(request.headers);
  if (cookies.length > 0)
    headers.cookie ??= cookies.map(({ name, value }) => `${name}=${value}`).join("; ");

  const form = new URLSearchParams(postData?.params.map(({ name, value }) => [name, value]));

  return {
    request: { method: method.toUpperCase(), url, headers, body: postData?.text ?? String(form) },
    reply: {
      status: response.status,
      headers: toHeaders(response.headers),
      bytes: Buffer.from(text ?? "", encoding === "base64" ? "base64" : "utf8"),
    },
  };
}

/** HTTP/2 sends each cookie as a header of its own. */
function toHeaders(pairs: z.output<typeof Pairs>): HeaderMap {
  const byName = Map.groupBy(pairs, ({ name }) => name.toLowerCase());

  return Object.fromEntries(
    Array.from(byName, ([name, all]) => [
      name,
      all.map(({ value }) => value).join(name === "cookie" ? "; " : ", "),
    ]),
  );
}

function notHar(cause: string): PatchbayError {
  return new PatchbayError("invalid_input", `This is not a HAR file that can be read. ${cause}`, {
    field: "file",
    suggestion: "Export it from the Network tab of the browser's developer tools.",
  });
}
