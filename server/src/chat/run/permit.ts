import type { ToolsContext } from "../../calls/context";
import { PatchbayError } from "../../lib/errors";
import type { Holder } from "../../platform/limits/concurrency";
import { changeHeldChat, RunTakenOver } from "./lease";

/**
 * A message that was accepted is never refused, so its run waits for a place however long that takes.
 * It gives nothing if the chat or the server is stopped first.
 */
export async function waitToRun(
  app: ToolsContext,
  chatId: string,
  holder: Holder,
): Promise<Disposable | undefined> {
  const { runs } = app.shares;

  const place = runs.tryToTake(holder);
  if (place) return place;

  const stop = new AbortController();
  const stopListening = app.bus.subscribe(`chat.stopped:${chatId}`, () => stop.abort());
  const text = `${runs.obstacle(holder)} This one waits for its turn.`;

  try {
    await changeHeldChat(app, chatId, ({ events }) => events.push({ type: "notice", text }));

    return await runs.take(holder, AbortSignal.any([stop.signal, app.tasks.draining]));
  } catch (thrown) {
    // The chat has been deleted, or is another server's.
    if (thrown instanceof PatchbayError || thrown instanceof RunTakenOver) return undefined;
    throw thrown;
  } finally {
    stopListening();
  }
}
