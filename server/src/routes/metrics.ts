import type { Context } from "hono";
import { isSameSecret } from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import type { Platform } from "../platform/platform";
import { credentialsOf } from "../platform/request-body";

export async function serveMetrics({ config, metrics }: Platform, c: Context): Promise<Response> {
  if (!metrics) throw new PatchbayError("not_found", "There is no route GET /metrics.");

  if (!isSameSecret(credentialsOf(c).bearer, config.metricsToken))
    throw new PatchbayError("unauthorized", "Send PATCHBAY_METRICS_TOKEN as a bearer token.");

  return c.body(await metrics.text(), 200, {
    "Content-Type": metrics.contentType,
    "Cache-Control": "no-store",
  });
}
