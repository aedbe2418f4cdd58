import type { Context } from "hono";
import { credentialsOf, isSameSecret } from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import type { Platform } from "../platform/platform";

export async function serveMetrics(
  { config, metrics }: Pick<Platform, "config" | "metrics">,
  c: Context,
): Promise<Response> {
  if (!metrics) throw new PatchbayError("not_found", "There is no route GET /metrics.");

  if (!isSameSecret(credentialsOf(c).bearer, config.metricsToken))
    throw new PatchbayError("unauthorized", "Send PATCHBAY_METRICS_TOKEN as a bearer token.");

  return c.body(await metrics.text(), 200, {
    "Content-Type": metrics.contentType,
    "Cache-Control": "no-store",
  });
}
