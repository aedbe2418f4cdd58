import { type ErrorReading, HttpError, type Reply } from "patchbay";
import { z } from "zod";

const Detail = z.union([
  z.string(),
  z
    .object({ message: z.string(), field: z.string(), code: z.string() })
    .partial()
    .transform(({ message, field, code }) => message ?? [field, code].filter(Boolean).join(": ")),
]);

const Failure = z.object({ message: z.string(), errors: z.array(Detail).catch([]) });

const MINUTE_MS = 60_000;

export function readError({ status, headers, json }: Reply): ErrorReading | undefined {
  if (status < 400) return undefined;

  // For a 422, `message` is only "Validation Failed", and the cause is in `errors`.
  const failure = Failure.safeParse(json).data;
  const message = failure && [failure.message, ...failure.errors].join("; ");

  const isSpent = headers.get("x-ratelimit-remaining") === "0";
  const saysLimit = isSpent || headers.has("retry-after") || /rate limit/i.test(message ?? "");

  if (status === 429 || (status === 403 && saysLimit))
    return { code: "service_rate_limited", message, retryAfterMs: waitFor(headers, isSpent) };

  return { message, suggestion: suggestionFor(status, headers) };
}

/** `Retry-After` comes first, and `http` reads that by itself. */
function waitFor(headers: Headers, isSpent: boolean): number | undefined {
  if (headers.has("retry-after")) return undefined;

  const resetAt = Number(headers.get("x-ratelimit-reset")) * 1000;

  return isSpent && resetAt ? Math.max(0, resetAt - Date.now()) : MINUTE_MS;
}

function suggestionFor(status: number, headers: Headers): string | undefined {
  if (status === 404)
    return "Check the name. GitHub also answers so for what is private and out of this account's reach.";
  if (status !== 403) return undefined;

  if (headers.has("x-github-sso"))
    return "A person must authorize this token for the organisation's single sign-on.";

  const permissions = headers.get("x-accepted-github-permissions");

  return permissions ? `The token needs these permissions: ${permissions}.` : undefined;
}

export function hasStatus(thrown: unknown, status: number): thrown is HttpError {
  return thrown instanceof HttpError && thrown.status === status;
}

/** For `catch`: adds a suggestion for a status whose meaning depends on the request. */
export function advise(suggestions: Record<number, string>): (thrown: unknown) => never {
  return (thrown) => {
    if (!(thrown instanceof HttpError && suggestions[thrown.status])) throw thrown;

    const suggestion = suggestions[thrown.status];

    throw new HttpError({ ...thrown.toJSON(), suggestion }, thrown.status);
  };
}
