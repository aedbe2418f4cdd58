import ipaddr from "ipaddr.js";

/** An entry in a list of hosts. With no port, it means every port. */
export interface HostRule {
  hostname: string;
  port?: number;
}

/** Azure's metadata service has an address that is otherwise public. */
const PUBLIC_METADATA = "168.63.129.16";

const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR("2000::/3");

/** The IP address in a URL's host, if it is one. URL parsing has already normalised its notation. */
export function literalAddress({ hostname }: URL): string | undefined {
  const bare = hostname.replace(/^\[|\]$/g, "");

  return ipaddr.IPv4.isValidFourPartDecimal(bare) || ipaddr.IPv6.isValid(bare) ? bare : undefined;
}

/** An allow list: loopback, private, link-local and every reserved range are not public. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;

  const address = ipaddr.process(text);
  if (address instanceof ipaddr.IPv4)
    return address.range() === "unicast" && address.toString() !== PUBLIC_METADATA;

  // On an IPv6-only network, this is how every IPv4 address is reached.
  if (address.range() === "rfc6052")
    return isPublicAddress(address.toByteArray().slice(12).join("."));

  return address.range() === "unicast" && address.match(GLOBAL_UNICAST);
}

export function portOf(url: URL): number {
  return Number(url.port || (url.protocol === "https:" ? 443 : 80));
}

export function isAllowed(allowed: HostRule[], hostname: string, port: number): boolean {
  const name = hostname.replace(/\.$/, "");

  return allowed.some((entry) => entry.hostname === name && (entry.port ?? port) === port);
}

/** The URL of a server that listens there, as a browser on the same machine would write it. */
export function localUrl(host: string, port: number): string {
  const name = ["0.0.0.0", "::"].includes(host) ? "127.0.0.1" : host;

  return new URL(`http://${asHostname(name)}:${port}`).origin;
}

/** An address as the host of a URL. */
export function asHostname(address: string): string {
  return new URL(`http://${address.includes(":") ? `[${address.split("%")[0]}]` : address}`)
    .hostname;
}
