import type { ErrorReading, Reply } from "patchbay";
import { z } from "zod";

const HOUR_MS = 3_600_000;

const Failure = z.object({
  error: z.object({
    code: z.string(),
    message: z.string(),
    details: z
      .object({ fields: z.array(z.object({ name: z.string(), messages: z.array(z.string()) })) })
      .optional()
      .catch(undefined),
  }),
});

const READINGS: Record<string, ErrorReading> = {
  // It comes as 401, although the token is good.
  token_readonly: {
    code: "service_refused",
    suggestion: "A person must give this account a token with Read & Write permission.",
  },
  locked: {
    retryable: true,
    suggestion: "Another action is running. See hetzner_list_server_actions, and try after it.",
  },
  conflict: { retryable: true },
  maintenance: { retryable: true },
  protected: { suggestion: "A person must lift the protection in the Hetzner Console first." },
  resource_limit_exceeded: {
    suggestion: "Delete something, or have a person ask Hetzner for a higher limit.",
  },
  resource_unavailable: {
    suggestion: "Choose another type or location from hetzner_list_server_types.",
  },
  server_not_stopped: { suggestion: "Call hetzner_shut_down_server first." },
};

export function readError({ status, headers, json }: Reply): ErrorReading | undefined {
  if (status === 429) return readRateLimit(headers);

  const error = Failure.safeParse(json).data?.error;
  if (!error) return undefined;

  const violations = error.details?.fields.map(
    ({ name, messages }) => `${name}: ${messages.join(", ")}`,
  );

  return {
    message: [`${error.message} (${error.code})`, ...(violations ?? [])].join("; "),
    ...READINGS[error.code],
  };
}

/** The allowance refills steadily. `RateLimit-Reset` is when it is full, not when the next request may go. */
function readRateLimit(headers: Headers): ErrorReading | undefined {
  const perHour = Number(headers.get("ratelimit-limit"));
  const fullAt = new Date(Number(headers.get("ratelimit-reset")) * 1000);
  if (!(perHour > 0 && fullAt.getTime() > 0)) return undefined;

  const retryAfterMs = HOUR_MS / perHour;

  return {
    retryAfterMs,
    suggestion: `The project regains one request every ${Math.ceil(retryAfterMs / 1000)} s, and all ${perHour} by ${fullAt.toISOString()}.`,
  };
}
