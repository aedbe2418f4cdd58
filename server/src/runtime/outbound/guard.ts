import { lookup } from "node:dns/promises";
import { PatchbayError, quote, systemCodeOf } from "../../lib/errors";
import type { Fetch, FetchInit } from "../../lib/http/bounded-fetch";
import {
  asHostname,
  type HostRule,
  isAllowed,
  isPublicAddress,
  literalAddress,
  portOf,
} from "../../lib/http/hosts";
import { unscopedFetch } from "../../lib/scope/provider-scope";

export type Resolver = (hostname: string) => Promise<string[]>;

export interface Guard {
  allowed: HostRule[];
  resolve: Resolver;
}

const CONNECT_FAILED = /ECONNREFUSED|UNREACH|EADDRNOTAVAIL/;

export async function systemResolver(hostname: string): Promise<string[]> {
  const answers = await lookup(hostname, { all: true });

  return answers.sort((a, b) => a.family - b.family).map(({ address }) => address);
}

/**
 * Sends one request to an untrusted URL. The name is resolved once and the connection goes to the
 * address that was checked, which prevents DNS rebinding.
 */
export async function sendGuarded(
  send: Fetch,
  guard: Guard,
  url: URL,
  init: FetchInit,
): Promise<Response> {
  if (url.protocol !== "http:" && url.protocol !== "https:") {
    throw new PatchbayError(
      "address_refused",
      `Only http and https addresses can be fetched, not ${url.protocol}`,
    );
  }

  if (isAllowed(guard.allowed, url.hostname, portOf(url))) return send(url, init);

  const usable = await requireReachable(guard, url);
  if (literalAddress(url)) return send(url, init);

  const headers = new Headers(init.headers);
  headers.set("host", url.host);
  const pinnedInit = { ...init, headers, tls: { ...init.tls, serverName: url.hostname } };

  for (let index = 0; ; index++) {
    const pinned = new URL(url);
    pinned.hostname = asHostname(usable[index]);

    try {
      return await send(pinned, pinnedInit);
    } catch (thrown) {
      if (index + 1 === usable.length || !CONNECT_FAILED.test(systemCodeOf(thrown) ?? ""))
        throw thrown;
    }
  }
}

/** A guarded `fetch` for Patchbay's own requests, outside provider code. It follows no redirect. */
export function guardedFetch(guard: Guard): Fetch {
  return (input, init) =>
    sendGuarded(unscopedFetch(), guard, new URL(input instanceof Request ? input.url : input), {
      ...init,
      redirect: "manual",
    });
}

/** The guard for a connection that is not HTTP. With `isOffline`, only allow-listed hosts pass. */
export async function addressToReach(
  guard: Guard,
  host: string,
  port: number,
  isOffline: boolean,
): Promise<string> {
  const authority = `${host.includes(":") ? `[${host}]` : host}:${port}`;
  const url = /[\s/\\@?#]/.test(host) ? null : URL.parse(`http://${authority}`);
  if (!url) throw new PatchbayError("address_refused", `${quote(host)} is not a host.`);

  if (isAllowed(guard.allowed, url.hostname, port)) return literalAddress(url) ?? url.hostname;
  if (isOffline) throw addressRefused(url);

  return (await requireReachable(guard, url))[0];
}

/** The URL's addresses that are public or allow-listed. Throws if there are none. */
async function requireReachable(guard: Guard, url: URL): Promise<string[]> {
  const literal = literalAddress(url);
  const addresses = literal ? [literal] : await resolveName(guard, url.hostname);
  const usable = addresses.filter((address) => mayReach(guard.allowed, address, url));
  if (usable.length === 0) throw addressRefused(url);

  return usable;
}

/** The error that the guard is certain to throw for a URL, if that is known without a DNS lookup. */
export function predictGuardError(allowed: HostRule[], url: URL): PatchbayError | undefined {
  if (isAllowed(allowed, url.hostname, portOf(url))) return undefined;

  const literal = literalAddress(url);
  const addresses = /^localhost\.?$/.test(url.hostname)
    ? ["127.0.0.1", "::1"]
    : literal
      ? [literal]
      : [];

  return addresses.length === 0 || addresses.some((address) => mayReach(allowed, address, url))
    ? undefined
    : addressRefused(url);
}

function mayReach(allowed: HostRule[], address: string, url: URL): boolean {
  return isPublicAddress(address) || isAllowed(allowed, asHostname(address), portOf(url));
}

async function resolveName({ resolve }: Guard, hostname: string): Promise<string[]> {
  const addresses = await resolve(hostname).catch(() => []);
  if (addresses.length > 0) return addresses;

  throw new PatchbayError("service_unreachable", `The name ${hostname} could not be resolved.`, {
    retryable: true,
  });
}

/** The message omits the resolved address, which would let a stranger map the private network. */
function addressRefused(url: URL): PatchbayError {
  const host = `${url.hostname}:${portOf(url)}`;

  return new PatchbayError(
    "address_refused",
    `${host} is not a public address. If it is meant to be reached, the operator can add ${host} to PATCHBAY_ALLOW_HOSTS.`,
  );
}
