import { storable } from "../../lib/text/text";
import type { UnifiedProvider } from "../../providers/unified";
import type { Outcome } from "./outcome";

/** Rewrites a failure with the provider's `formatError`. If that throws or returns no text, the default message stays. */
export function applyFormatError(
  provider: UnifiedProvider,
  outcome: Outcome,
  input: unknown,
): Outcome {
  if (!provider.formatError || !outcome.error) return outcome;

  try {
    const text = storable(provider.formatError({ ...outcome.error }, structuredClone(input)));

    return { ...outcome, result: { content: [{ type: "text", text }], isError: true } };
  } catch {
    return outcome;
  }
}
