import { type ErrorReading, type Reply, z } from "patchbay";

const Detail = z.object({
  reason: z.string().optional(),
  retryDelay: z.string().optional(),
  metadata: z.object({ activationUrl: z.string().optional() }).optional(),
  fieldViolations: z
    .array(z.object({ field: z.string().optional(), description: z.string().optional() }))
    .default([]),
});

const Failure = z.object({
  error: z.object({
    message: z.string(),
    status: z.string().optional(),
    details: z.array(Detail).catch([]),
    // Older APIs give their reasons here, in camel case.
    errors: z.array(Detail).catch([]),
  }),
});

type Detail = z.infer<typeof Detail>;

/** What the HTTP status hides: most of these come as a 403, and a bad key as a 400. */
const CAUSES: { reasons: string[]; reading: ErrorReading }[] = [
  {
    reasons: ["API_KEY_INVALID", "API_KEY_EXPIRED"],
    reading: { code: "credential_rejected" },
  },
  {
    reasons: ["dailyLimitExceeded"],
    reading: {
      code: "service_rate_limited",
      retryable: false,
      suggestion: "The quota for today is used up. Try again tomorrow, or have it raised.",
    },
  },
  {
    reasons: [
      "RESOURCE_EXHAUSTED",
      "RATE_LIMIT_EXCEEDED",
      "rateLimitExceeded",
      "userRateLimitExceeded",
    ],
    reading: { code: "service_rate_limited" },
  },
  {
    reasons: ["SERVICE_DISABLED", "accessNotConfigured"],
    reading: {
      suggestion: "A person must enable this API in the cloud project that the credential is from.",
    },
  },
  {
    reasons: ["BILLING_DISABLED"],
    reading: {
      suggestion: "A person must enable billing in the cloud project that the credential is from.",
    },
  },
  {
    reasons: ["ACCESS_TOKEN_SCOPE_INSUFFICIENT", "insufficientPermissions"],
    reading: {
      suggestion: "A person must reconnect this account, and allow everything that it asks for.",
    },
  },
  {
    reasons: [
      "API_KEY_SERVICE_BLOCKED",
      "API_KEY_IP_ADDRESS_BLOCKED",
      "API_KEY_HTTP_REFERRER_BLOCKED",
    ],
    reading: {
      suggestion: "A person must change the key's restrictions to let this server call this API.",
    },
  },
];

/**
 * A `readError` for Google's APIs, and others that fail with its RPC status: `{ error: { message, status, details } }`.
 *
 * @example
 * api: { baseUrl: "https://api.tides.example", readError: readRpcStatus }
 */
export function readRpcStatus({ status, json }: Reply): ErrorReading | undefined {
  if (status < 400) return undefined;

  // A method that streams puts its failure in a list.
  const error = Failure.safeParse(Array.isArray(json) ? json[0] : json).data?.error;
  if (!error) return undefined;

  const details = [...error.details, ...error.errors];
  const given = [error.status, ...details.map(({ reason }) => reason)];
  const cause = CAUSES.find(({ reasons }) => reasons.some((reason) => given.includes(reason)));

  return {
    ...cause?.reading,
    message: [error.message, ...addedWords(error.message, details)].join(" "),
    retryAfterMs: retryDelayMs(details),
  };
}

/** The invalid fields and the page that enables an API, unless the message already has them. */
function addedWords(message: string, details: Detail[]): string[] {
  return details.flatMap(({ fieldViolations, metadata }) => {
    const violations = fieldViolations
      .filter(({ description }) => description && !message.includes(description))
      .map(({ field, description }) => (field ? `${field}: ${description}` : `${description}`));
    const page = metadata?.activationUrl;

    return page && !message.includes(page) ? [...violations, `See ${page}`] : violations;
  });
}

/** A duration is written as seconds: `1.5s`. */
function retryDelayMs(details: Detail[]): number | undefined {
  const seconds = Number.parseFloat(details.find(({ retryDelay }) => retryDelay)?.retryDelay ?? "");

  return Number.isFinite(seconds) ? seconds * 1000 : undefined;
}
