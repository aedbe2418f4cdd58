import { storable } from "../../lib/text/text";
import type { UnifiedProvider } from "../../providers/unified";
import type { Outcome } from "./outcome";

/** A failure as the provider's `formatError` words it. If that throws or gives no text, the usual words stay. */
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
