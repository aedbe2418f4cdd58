/**
 * Sends every prompt to every engine. One engine's failure does not discard the answers already
 * collected.
 */

import { currentCall, PatchbayError } from "patchbay";
import { withBrowser } from "patchbay/browser";
import { type Answer, type Brand, countBrand } from "./brands";
import { Conversation } from "./conversation";
import type { Engine } from "./engine";

interface Failure {
  engine: string;
  error: PatchbayError;
  unanswered: string[];
}

/** Time reserved before the call's deadline, for loading a page and returning the answers so far. */
const RESERVE_MS = 60_000;

export async function survey(
  engines: Map<string, Engine>,
  { prompts, brands }: { prompts: string[]; brands: Brand[] },
  progress: (text: string) => void,
): Promise<object> {
  const call = currentCall();
  const answers: Answer[] = [];
  const failures: Failure[] = [];

  for (const [id, engine] of engines) {
    const name = engine.label ?? engine.displayName;
    const unanswered = [...prompts];

    const requireTime = (): void => {
      const needed = engine.responseTimeoutMs * engine.attempts + RESERVE_MS;

      if (answers.length > 0 && call.timeLeft() < needed)
        throw new PatchbayError(
          "limit_reached",
          "The call's time would not last for another prompt.",
          { retryable: true },
        );
    };

    try {
      if (engine.skip) throw new PatchbayError("not_configured", "Its definition says to skip it.");
      requireTime();

      await withBrowser(async (tab) => {
        const conversation = new Conversation(tab, engine);
        await conversation.open();

        for (const [index, prompt] of prompts.entries()) {
          requireTime();
          progress(`${name}: prompt ${index + 1} of ${prompts.length}\n`);

          answers.push({ engine: id, prompt, ...(await conversation.ask(prompt)) });
          unanswered.shift();
        }
      });
    } catch (thrown) {
      if (!(thrown instanceof PatchbayError) || call.signal.aborted) throw thrown;

      failures.push({
        engine: id,
        unanswered,
        error: new PatchbayError(thrown.code, `${name}: ${thrown.message}`, thrown.details),
      });
    }
  }

  if (answers.length === 0) {
    const [{ error }] = failures;

    throw new PatchbayError(
      error.code,
      failures.map((each) => each.error.message).join(" "),
      error.details,
    );
  }

  // The counts come first, since a long result is truncated at its end.
  return { brands: brands.map((brand) => countBrand(brand, answers)), failures, answers };
}
