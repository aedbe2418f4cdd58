import { unescapeOnce } from "../../accounts/secrets/encodings";
import { mapStrings } from "../../lib/json";
import { addressesOf } from "../../providers/addresses";
import type { UnifiedProvider } from "../../providers/unified";

const LOOPBACK_NAMES = ["127.0.0.1", "localhost", "[::1]"];

// Cached, since every call needs it and a registered provider never changes.
const declarations = new WeakMap<UnifiedProvider, string[] | undefined>();

/**
 * Decides which URLs skip the outbound guard during one run of provider code.
 *
 * These are the origins that the provider declares. A provider that declares none may have a local
 * service hard-coded, as in development, so it may reach loopback. That ends for the run once it
 * requests a host that appears in `supplied`, the input from users and models.
 */
export function trustIn(provider: UnifiedProvider, supplied: unknown): (url: URL) => boolean {
  const declared = declarations.getOrInsertComputed(provider, declaredOrigins);
  if (declared) return ({ origin }) => declared.includes(origin);

  let suppliedHosts: Set<string> | undefined;
  let usedSuppliedHost = false;

  return ({ hostname, protocol }) => {
    suppliedHosts ??= hostsIn(supplied);
    usedSuppliedHost ||= suppliedHosts.has(hostname);

    return !usedSuppliedHost && protocol.startsWith("http") && LOOPBACK_NAMES.includes(hostname);
  };
}

function declaredOrigins(provider: UnifiedProvider): string[] | undefined {
  const { api, addresses, oauth, trustedOrigins } = provider;
  if (!api && !addresses && !oauth && !trustedOrigins) return undefined;

  const fixed = Object.values(addressesOf(provider));
  const endpoints = [oauth?.tokenUrl, oauth?.revokeUrl, oauth?.deviceUrl, oauth?.userinfoUrl];

  return [...fixed, ...endpoints, ...(trustedOrigins ?? [])].flatMap((url) =>
    url ? new URL(url).origin : [],
  );
}

/** Every host that part of these values could name: as a URL, inside one, or after "http://". */
function hostsIn(supplied: unknown): Set<string> {
  const hosts = new Set<string>();

  const read = (text: string): string => {
    // URL parsers skip tabs and line breaks, and take a backslash for a slash.
    const variants = new Set(
      [text, unescapeOnce(text)].flatMap((each) => [each, each.replace(/[\t\r\n]/g, "")]),
    );

    for (const variant of variants) {
      for (const piece of variant.split(/[\s"'<>()=&,;/\\@?#]+|https?:/i)) {
        const hostname =
          piece && (URL.parse(`http://${piece}`) ?? URL.parse(`http://[${piece}]`))?.hostname;
        if (hostname) hosts.add(hostname);
      }
    }

    return text;
  };

  mapStrings(
    JSON.parse(
      JSON.stringify(supplied ?? null, (_key, value) =>
        typeof value === "number" ? String(value) : value,
      ),
    ),
    read,
  );

  return hosts;
}
