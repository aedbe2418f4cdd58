import { invalidField } from "../../lib/errors";
import type { Platform } from "../../platform/platform";

/** The console's page that redeems a code. */
const CONSOLE_PAGE = "/connected";

/**
 * Validates the URL that a person returns to after signing in. It receives the one-time code, so it
 * must be allow-listed. All but the query must match: a prefix match would accept a look-alike.
 */
export function allowedReturn(
  { config, publicUrl }: Pick<Platform, "config" | "publicUrl">,
  wanted = CONSOLE_PAGE,
): string {
  const url = URL.parse(wanted, publicUrl);
  const allowed = [publicUrl + CONSOLE_PAGE, ...config.returnUrls].map((entry) =>
    withoutQuery(new URL(entry)),
  );

  if (url && !url.hash && allowed.includes(withoutQuery(url))) return url.href;

  throw invalidField(
    "returnTo",
    "returnTo is not an address that this server returns to.",
    `Use ${CONSOLE_PAGE}, or have the operator add the address to PATCHBAY_RETURN_URLS.`,
  );
}

export function withParameters(address: string, parameters: Record<string, string>): string {
  const url = new URL(address);
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);

  return url.href;
}

function withoutQuery(url: URL): string {
  return url.href.split(/[?#]/)[0];
}
