import type { Redactor } from "../../accounts/secrets/redactor";
import { PatchbayError } from "../../lib/errors";
import {
  type Fetch,
  type FetchInit,
  isSafeMethod,
  type WriteFate,
} from "../../lib/http/bounded-fetch";
import { type Guard, sendGuarded } from "./guard";

export interface Outbound extends Guard {
  isTrusted(url: URL): boolean;
  /** False when `send` reaches no network. */
  isGuarded: boolean;
  redactor: Redactor;
  onWrite?(fate: WriteFate): void;
}

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

/** A credential can be in any header, so only these are forwarded to another origin. */
const CROSS_ORIGIN_HEADERS = [
  "accept",
  "accept-encoding",
  "accept-language",
  "range",
  "user-agent",
];

interface Hop {
  url: URL;
  init: FetchInit;
}

/** `fetch` that guards every hop of a redirect, and never forwards a credential to another origin. */
export function outboundFetch(send: Fetch, outbound: Outbound): Fetch {
  return async (input, given) => {
    const first = await toHop(input, given);

    // These never leave the process, and libraries use them to load their own resources.
    if (first.url.protocol === "data:" || first.url.protocol === "blob:") return send(input, given);

    let hop = first;
    let isTrusted = outbound.isTrusted(first.url);

    for (let count = 0; ; count++) {
      const init: FetchInit = { ...hop.init, redirect: "manual" };
      const response = await (isTrusted || !outbound.isGuarded
        ? send(hop.url, init)
        : sendGuarded(send, outbound, hop.url, init));
      const location = REDIRECTS.includes(response.status)
        ? response.headers.get("location")
        : null;

      if (location === null || first.init.redirect === "manual") {
        return Object.defineProperties(response, {
          url: { value: hop.url.href },
          redirected: { value: count > 0 },
        });
      }

      await response.body?.cancel();

      // Many services confirm a write with a redirect such as 303 See Other.
      const mayChange = !(hop.init.readOnly ?? isSafeMethod(hop.init.method ?? "GET"));
      if (mayChange && response.status <= 303) outbound.onWrite?.("accepted");

      if (first.init.redirect === "error" || count === MAX_REDIRECTS)
        throw notFollowed("there are too many redirects");

      const next = follow(hop, response.status, location, outbound.redactor);
      isTrusted &&= next.url.origin === hop.url.origin;
      hop = next;
    }
  };
}

/** Normalises `fetch` arguments. A `Request`'s body is buffered so that it can be sent again. */
export async function toHop(input: string | URL | Request, init: FetchInit = {}): Promise<Hop> {
  if (!(input instanceof Request)) return { url: new URL(input), init };

  const { method, headers, redirect, signal } = input;
  const body = input.body && init.body === undefined ? await input.bytes() : undefined;

  return { url: new URL(input.url), init: { method, headers, redirect, signal, body, ...init } };
}

function follow({ url, init }: Hop, status: number, location: string, redactor: Redactor): Hop {
  const target = URL.parse(location, url);
  if (!target) throw notFollowed("its location is not a valid URL");

  const method = (init.method ?? "GET").toUpperCase();
  const becomesGet = status === 303 ? method !== "HEAD" : status < 303 && method === "POST";
  const next: FetchInit = becomesGet ? { ...init, method: "GET", body: undefined } : { ...init };

  if (target.origin === url.origin) return { url: target, init: next };

  if (next.body) throw notFollowed(`the request's body would go to ${target.origin}`);
  if (redactor.finds(target.href)) throw notFollowed(`a credential would go to ${target.origin}`);

  const headers = [...new Headers(init.headers)].filter(([name]) =>
    CROSS_ORIGIN_HEADERS.includes(name),
  );

  // The TLS options may include a client certificate.
  return { url: target, init: { ...next, headers, tls: undefined } };
}

function notFollowed(reason: string): PatchbayError {
  return new PatchbayError(
    "address_refused",
    `The service's redirect was not followed: ${reason}.`,
  );
}
