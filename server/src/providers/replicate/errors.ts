import type { ErrorReading, Reply } from "patchbay";

const READINGS: Record<number, ErrorReading> = {
  402: { code: "balance_empty", suggestion: "A person must add credit at replicate.com." },
  422: { suggestion: "replicate_get_model gives the input that a model takes." },
};

export function readError({ status }: Reply): ErrorReading | undefined {
  return READINGS[status];
}
