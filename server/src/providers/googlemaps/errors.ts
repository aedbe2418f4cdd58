import { type ErrorReading, isObject, type Reply } from "patchbay";
import { readRpcStatus } from "patchbay/http";
import { z } from "zod";

const Geocoding = z.object({ status: z.string(), error_message: z.string().optional() });

const CHECK_PROJECT =
  "A person must check that the key's project has billing and the Geocoding API, and that the key's restrictions allow it.";

const GEOCODING_FAILURES: Record<string, ErrorReading> = {
  REQUEST_DENIED: { suggestion: CHECK_PROJECT },
  OVER_DAILY_LIMIT: { suggestion: "A person must check the project's billing and usage caps." },
  OVER_QUERY_LIMIT: { code: "service_rate_limited" },
  UNKNOWN_ERROR: { code: "service_error" },
};

export function readError(reply: Reply): ErrorReading | undefined {
  return readRpcStatus(reply) ?? readGeocodingStatus(reply) ?? readBrokenStream(reply);
}

/** Geocoding reports failure inside a 200. */
function readGeocodingStatus({ json }: Reply): ErrorReading | undefined {
  const { status, error_message: words } = Geocoding.safeParse(json).data ?? {};
  if (!status || status === "OK" || status === "ZERO_RESULTS") return undefined;

  const message = words ? `${words} (${status})` : status;

  // Only the message distinguishes a bad key from a good one that may not use this API.
  if (/API key is (invalid|expired)/.test(message)) return { code: "credential_rejected", message };

  return { ...GEOCODING_FAILURES[status], message };
}

/** A matrix is streamed, so a failure that comes after the 200 is the list's last item. */
function readBrokenStream({ status, json }: Reply): ErrorReading | undefined {
  const last: unknown = Array.isArray(json) ? json.at(-1) : undefined;
  if (status !== 200 || !isObject(last) || !isObject(last.error)) return undefined;

  // The pairs so far are billed, and would be again.
  return { code: "service_error", message: String(last.error.message), retryable: false };
}
