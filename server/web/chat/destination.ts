/** A link's target as the browser parses it. Undefined unless it is an absolute web or mail URL. */
export function destinationOf(address: string): { href: string; name: string } | undefined {
  if (!URL.canParse(address)) return undefined;

  const { href, protocol, host, pathname } = new URL(address);
  if (protocol === "mailto:") return { href, name: pathname };

  return protocol === "http:" || protocol === "https:" ? { href, name: host } : undefined;
}
