import type { ErrorReading, Reply } from "patchbay";
import { z } from "zod";

const Failure = z.object({ error: z.object({ type: z.string() }) });

const BUSY: ErrorReading = {
  suggestion: "Wait for other runs to end. apify_list_runs shows which are running.",
};

const NO_MONEY: ErrorReading = {
  code: "balance_empty",
  suggestion: "A person must raise the account's plan or its usage limit in Apify Console.",
};

const READINGS = new Map<string | undefined, ErrorReading>([
  ["user-or-token-not-found", { code: "credential_rejected" }],
  ["invalid-input", { suggestion: "apify_get_actor gives the input that an Actor takes." }],
  ["not-enough-usage-to-run-paid-actor", NO_MONEY],
  ["actor-memory-limit-exceeded", BUSY],
  ["concurrent-runs-limit-exceeded", BUSY],
  ["actor-is-not-rented", { suggestion: "A person must rent this Actor in Apify Console." }],
  [
    "full-permission-actor-not-approved",
    { suggestion: "A person must approve this Actor's permissions in Apify Console." },
  ],
]);

/**
 * The error type is checked before the status, since 402 is also used for limits that paying does
 * not lift.
 */
export function readError({ status, json }: Reply): ErrorReading | undefined {
  const reading = READINGS.get(Failure.safeParse(json).data?.error.type);

  return reading ?? (status === 402 ? NO_MONEY : undefined);
}
