import { PatchbayError, quote } from "../../lib/errors";
import { boundedFetch, type Fetch } from "../../lib/http/bounded-fetch";
import { isAllowed, portOf } from "../../lib/http/hosts";
import { formatCount, formatSeconds, shorten } from "../../lib/text/text";
import { digest } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import { type ClientDescription, readClientDescription } from "./client-description";
import { OAuthError } from "./oauth-error";

const MAX_BYTES = 16 * 1024;
const TIMEOUT_MS = 5_000;
const CACHE_MS = 5 * 60_000;

export function isDocumentUrl(clientId: string): boolean {
  return /^https?:\/\//.test(clientId);
}

/** Fetches the metadata of a client whose id is a URL. `send` must be the guarded `fetch`. */
export async function loadClientDocument(
  app: Pick<Platform, "config" | "cache">,
  send: Fetch,
  clientId: string,
): Promise<ClientDescription> {
  checkAddress(app, clientId);

  const bytes = await app.cache.get(`mcp-client:${digest(clientId)}`, async () => {
    const fetched = await download(send, clientId);

    // Validated before it is cached, so that a corrected document takes effect at once.
    readDocument(clientId, fetched);

    return { bytes: fetched, ttlMs: CACHE_MS };
  });

  return readDocument(clientId, bytes);
}

function checkAddress({ config }: Pick<Platform, "config">, clientId: string): void {
  const url = URL.parse(clientId);

  if (!url || url.pathname === "/" || clientId !== url.origin + url.pathname + url.search)
    throw unusable(clientId, "its address must have a path, and no login, fragment or dot segment");

  if (url.protocol !== "https:" && !isAllowed(config.allowedHosts, url.hostname, portOf(url)))
    throw unusable(clientId, "its address must be https");
}

async function download(send: Fetch, clientId: string): Promise<Buffer> {
  const signal = AbortSignal.timeout(TIMEOUT_MS);

  try {
    const response = await boundedFetch(send, { signal, maxReplyBytes: MAX_BYTES })(clientId, {
      headers: { accept: "application/json" },
    });
    if (response.status === 200) return Buffer.from(await response.arrayBuffer());

    await response.body?.cancel();
    throw unusable(clientId, `its address answered ${response.status}`);
  } catch (thrown) {
    if (signal.aborted) throw unusable(clientId, `it took more than ${formatSeconds(TIMEOUT_MS)}`);
    if (!(thrown instanceof PatchbayError)) throw unusable(clientId, "it could not be fetched");

    throw thrown.code === "reply_too_large"
      ? unusable(clientId, `it is larger than ${formatCount(MAX_BYTES)} bytes`)
      : thrown;
  }
}

function readDocument(clientId: string, bytes: Buffer): ClientDescription {
  let value: unknown;
  try {
    value = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw unusable(clientId, "it is not JSON");
  }

  const description = readClientDescription(value);
  if (description.client_id !== clientId) throw unusable(clientId, "it names another client_id");

  const methods = [
    description.token_endpoint_auth_method ?? "none",
    ...(description.token_endpoint_auth_methods_supported ?? []),
  ];
  if (!methods.includes("none"))
    throw unusable(clientId, 'it does not offer the token auth method "none"');

  return description;
}

function unusable(clientId: string, cause: string): OAuthError {
  return new OAuthError(
    "invalid_client",
    `The client's metadata document ${quote(shorten(clientId, 200))} cannot be used: ${cause}.`,
  );
}
