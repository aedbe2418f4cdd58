import type { ErrorReading, Reply } from "patchbay";
import { z } from "zod";

/** A job that has failed has a `status` too. That is an answer, and not a refusal. */
const Refusal = z.object({ success: z.literal(false), status: z.never().optional() });

export function readError({ status, json }: Reply): ErrorReading | undefined {
  if (status === 402) {
    return {
      code: "balance_empty",
      suggestion: "Ask for fewer pages, or have a person add credits at firecrawl.dev.",
    };
  }

  return status === 200 && Refusal.safeParse(json).success
    ? { code: "service_refused" }
    : undefined;
}
