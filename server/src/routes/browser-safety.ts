import type { MiddlewareHandler } from "hono";
import { secureHeaders } from "hono/secure-headers";
import { CONSENT_PAGE } from "../access/mcp-sign-in/metadata";
import { PatchbayError, quote } from "../lib/errors";
import { isSafeMethod } from "../lib/http/bounded-fetch";
import { isAllowed, literalAddress, portOf } from "../lib/http/hosts";
import { shorten } from "../lib/text/text";
import type { Platform } from "../platform/platform";

export function securityHeaders({ publicUrl }: Pick<Platform, "publicUrl">): MiddlewareHandler {
  const usual = headersFor(publicUrl, "same-origin");

  // A client that opens the consent page as a popup needs `window.opener` to survive the redirect back.
  const forConsent = headersFor(publicUrl, "unsafe-none");

  return (c, next) => (c.req.path === CONSENT_PAGE ? forConsent : usual)(c, next);
}

function headersFor(publicUrl: string, crossOriginOpenerPolicy: string): MiddlewareHandler {
  return secureHeaders({
    crossOriginOpenerPolicy,
    contentSecurityPolicy: {
      defaultSrc: ["'self'"],
      imgSrc: ["'self'", "data:"],
      baseUri: ["'none'"],
      objectSrc: ["'none'"],
      formAction: ["'self'"],
      frameAncestors: ["'none'"],
    },
    xFrameOptions: "DENY",
    // With "no-referrer", some browsers give our own pages' requests the Origin "null".
    referrerPolicy: "same-origin",
    strictTransportSecurity: publicUrl.startsWith("https:") && "max-age=31536000",
  });
}

/**
 * Prevents DNS rebinding, in which another site points its own name at this server and reads it as
 * same-origin. An IP address or "localhost" cannot be rebound, so those are always accepted.
 */
export function checkHost({
  publicUrl,
  config,
}: Pick<Platform, "config" | "publicUrl">): MiddlewareHandler {
  const known = [
    { hostname: new URL(publicUrl).hostname },
    { hostname: "localhost" },
    { hostname: config.host },
    ...config.extraHosts,
  ];

  let lastAccepted: string | undefined;

  return (c, next) => {
    const host = c.req.header("host") ?? "";
    if (host === lastAccepted) return next();
    const url = /^[\w.:[\]-]+$/.test(host) ? URL.parse(`http://${host}`) : null;

    if (!url || !(literalAddress(url) || isAllowed(known, url.hostname, portOf(url)))) {
      throw new PatchbayError(
        "forbidden",
        `This server does not answer to the name ${quote(shorten(host, 100))}.`,
        {
          suggestion:
            "Set PATCHBAY_PUBLIC_URL to its address, or add the name to PATCHBAY_EXTRA_HOSTS.",
        },
      );
    }

    lastAccepted = host;

    return next();
  };
}

/** Refuses cross-site browser requests. Other clients send neither Origin nor Sec-Fetch-Site. */
export function checkOrigin({ publicUrl }: Pick<Platform, "publicUrl">): MiddlewareHandler {
  const publicHost = new URL(publicUrl).host;

  return (c, next) => {
    const origin = c.req.header("origin");
    const host = c.req.header("host");
    const site = c.req.header("sec-fetch-site") ?? "none";

    const own =
      host === publicHost ? [publicUrl] : [publicUrl, `http://${host}`, `https://${host}`];
    const isForeign = origin
      ? !own.includes(origin)
      : !isSafeMethod(c.req.method) && !["none", "same-origin"].includes(site);

    if (isForeign) {
      throw new PatchbayError(
        "forbidden",
        `Pages at ${quote(shorten(origin ?? "other sites", 100))} may not call this server.`,
        {
          suggestion: `If that is this server's own address, set PATCHBAY_PUBLIC_URL to it.`,
        },
      );
    }

    return next();
  };
}
