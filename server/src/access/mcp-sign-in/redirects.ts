import { quote } from "../../lib/errors";
import { shorten } from "../../lib/text/text";
import { OAuthError } from "./oauth-error";

const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "[::1]"];

/** A browser handles these itself. Any other scheme except http and https belongs to an app. */
const BROWSER_SCHEMES =
  /^(javascript|vbscript|data|blob|file|filesystem|about|view-source|ftp|wss?):$/;

export function isLoopback({ protocol, hostname }: URL): boolean {
  return protocol === "http:" && LOOPBACK_NAMES.includes(hostname);
}

export function checkRedirectUri(uri: string): void {
  const problem = problemWith(uri);
  if (!problem) return;

  throw new OAuthError(
    "invalid_redirect_uri",
    `The redirect address ${quote(shorten(uri, 200))} ${problem}.`,
  );
}

/** An exact match, except for the port on loopback, since a native client uses any free one. */
export function isRegistered(registered: string[], uri: string): boolean {
  return registered.some((each) => withoutLoopbackPort(each) === withoutLoopbackPort(uri));
}

function problemWith(uri: string): string | undefined {
  const url = URL.parse(uri);

  if (!url) return "is not a URL";
  if (uri.includes("#")) return "has a fragment";
  if (url.username || url.password) return "contains a user name or a password";
  if (BROWSER_SCHEMES.test(url.protocol)) return "leads to neither a site nor an app";
  if (url.protocol === "http:" && !isLoopback(url)) return "needs https, since it is not loopback";

  return undefined;
}

function withoutLoopbackPort(uri: string): string {
  const url = URL.parse(uri);
  if (!url || !isLoopback(url)) return uri;

  url.port = "";

  return url.href;
}
