import type { Context } from "hono";
import ipaddr from "ipaddr.js";
import type { Platform } from "../platform/platform";

/** The client's address, for rate limits. Only X-Forwarded-For entries from trusted proxies count. */
export function clientAddress({ config }: Pick<Platform, "config">, c: Context): string {
  const forwarded = c.req.header("x-forwarded-for")?.split(",") ?? [];
  const hops = [...forwarded, String(c.env?.peerAddress)];
  const text = hops[Math.max(0, hops.length - 1 - config.trustedProxies)].trim();

  // Some proxies add the port, which differs for every connection.
  const bare = text.replace(/^\[(.+)\](:\d+)?$/, "$1").replace(/^([\d.]+):\d+$/, "$1");
  if (!ipaddr.isValid(bare)) return text;

  // One customer has a whole /64.
  const address = ipaddr.process(bare);

  return address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join(":") : address.toString();
}
