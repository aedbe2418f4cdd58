import { unescapeOnce } from "../../accounts/secrets/encodings";
import { mapStrings } from "../../lib/json";
import { addressesOf } from "../../providers/addresses";
import type { UnifiedProvider } from "../../providers/unified";

const LOOPBACK_NAMES = ["127.0.0.1", "localhost", "[::1]"];

// A provider does not change once it is registered, and every call asks.
const declarations = new WeakMap<UnifiedProvider, string[] | undefined>();

/**
 * Tells which addresses the operator vouches for, in one run of provider code. All others meet the guard.
 *
 * Those are the origins that the provider declares. One that declares nothing may have a local
 * service written into its code, as in development. So it may also reach loopback, until anything
 * in `supplied` (what users and models gave it) turns out to have a part in choosing hosts.
 */
export function trustIn(provider: UnifiedProvider, supplied: unknown): (url: URL) => boolean {
  const declared = declarations.getOrInsertComputed(provider, declaredOrigins);
  if (declared) return ({ origin }) => declared.includes(origin);

  let suppliedHosts: Set<string> | undefined;
  let isSteered = false;

  return ({ hostname, protocol }) => {
    suppliedHosts ??= hostsIn(supplied);
    isSteered ||= suppliedHosts.has(hostname);

    return !isSteered && protocol.startsWith("http") && LOOPBACK_NAMES.includes(hostname);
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

/** Every host that a piece of these values could become: as a URL, inside one, or after "http://". */
function hostsIn(supplied: unknown): Set<string> {
  const hosts = new Set<string>();

  const read = (text: string): string => {
    // URL parsers skip tabs and line breaks, and take a backslash for a slash.
    const spellings = new Set(
      [text, unescapeOnce(text)].flatMap((each) => [each, each.replace(/[\t\r\n]/g, "")]),
    );

    for (const spelling of spellings) {
      for (const piece of spelling.split(/[\s"'<>()=&,;/\\@?#]+|https?:/i)) {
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
