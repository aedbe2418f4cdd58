/** Which of a captured request's headers are sent again, and which of those are secret. */

import { hideSecret, parseJson } from "patchbay";
import type { HeaderMap } from "./exchange";
import type { Part } from "./template";

/** These belong to one connection or one body, or would cause an empty 304. */
const NEVER_REPLAYED =
  /^(:.*|host|connection|keep-alive|upgrade|te|transfer-encoding|content-length|accept-encoding|range|if-.*|proxy-.*)$/;

/** Templates fail to mark some headers as secret, and a claim is shown to models and third parties. */
const LOOKS_SECRET = /cookie|auth|token|session|csrf|xsrf|secret|signature|password|key/;

/** Templates list these as secret, but hiding their values would garble every address. */
const ADDRESSES = ["origin", "referer"];

const SHORTEST_SECRET = 8;
const SHORTEST_COOKIE = 16;

/** The redactor keeps a limited number of secrets. */
const MOST_COOKIES = 20;

function lists(names: string[], name: string): boolean {
  return names.some((each) => each.toLowerCase() === name);
}

export function isSecretHeader(part: Part, name: string): boolean {
  return lists(part.secretHeaders, name) || LOOKS_SECRET.test(name);
}

function isCredential(part: Part, name: string): boolean {
  return isSecretHeader(part, name) && !ADDRESSES.includes(name);
}

export function hasLogin(part: Part, headers: HeaderMap): boolean {
  return Object.keys(headers).some((name) => !name.startsWith(":") && isCredential(part, name));
}

export function replayable(headers: HeaderMap, body: string): HeaderMap {
  const kept = Object.fromEntries(
    Object.entries(headers).filter(([name]) => !NEVER_REPLAYED.test(name)),
  );
  const { "content-type": type, ...rest } = kept;
  if (!body) return rest;

  const isJson = parseJson(body) !== undefined;
  const guess = isJson ? "application/json" : "application/x-www-form-urlencoded";

  // The headers may be those of a request with another kind of body, or with none.
  return { ...rest, "content-type": type && type.includes("json") === isJson ? type : guess };
}

/** A header that is both skipped and secret is sent, as a secret. */
export function sortHeaders(
  part: Part,
  captured: HeaderMap,
  body: string,
): Record<"open" | "secret", HeaderMap> {
  const sent = Object.entries(replayable(captured, body)).filter(
    ([name]) => lists(part.secretHeaders, name) || !lists(part.skipRequestHeaders, name),
  );

  return {
    open: Object.fromEntries(sent.filter(([name]) => !isSecretHeader(part, name))),
    secret: Object.fromEntries(sent.filter(([name]) => isSecretHeader(part, name))),
  };
}

/**
 * Has them redacted, in case the site echoes one. A cookie that is a number or an email is the
 * person's id, which claims show.
 */
export function hideHeaders(parts: Part[], headers: HeaderMap): void {
  const cookies = (headers.cookie ?? "")
    .split(";")
    .map((pair) => pair.slice(pair.indexOf("=") + 1).trim())
    .filter((value) => value.length >= SHORTEST_COOKIE && !/^\d+$|@|%40/.test(value))
    .sort((a, b) => b.length - a.length);

  for (const value of cookies.slice(0, MOST_COOKIES)) hideSecret(value);

  for (const [name, value] of Object.entries(replayable(headers, ""))) {
    const isSecret = parts.some((part) => isCredential(part, name));
    if (isSecret && value.length >= SHORTEST_SECRET) hideSecret(value);
  }
}
