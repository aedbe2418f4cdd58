import { PatchbayError } from "../../lib/errors";
import type { Tenant } from "../../platform/limits/concurrency";
import type { ChatContext } from "../context";
import { CHAT_STOPPED } from "../topics";
import { changeLeasedChat, RunTakenOver } from "./lease";

/**
 * An accepted message is never refused, so its run waits for a concurrency permit with no timeout.
 * Returns undefined if the chat or the server is stopped first.
 */
export async function waitToRun(
  app: ChatContext,
  chatId: string,
  tenant: Tenant,
): Promise<Disposable | undefined> {
  const { runs } = app.concurrency;

  const permit = runs.tryAcquire(tenant);
  if (permit) return permit;

  const stop = new AbortController();
  const stopListening = app.bus.subscribe(CHAT_STOPPED.about(chatId), () => stop.abort());
  const text = `${runs.describeLimit(tenant)} This one waits for its turn.`;

  try {
    await changeLeasedChat(app, chatId, ({ events }) => events.push({ type: "notice", text }));

    return await runs.acquire(tenant, AbortSignal.any([stop.signal, app.tasks.draining]));
  } catch (thrown) {
    // The chat has been deleted, or another server has taken it over.
    if (thrown instanceof PatchbayError || thrown instanceof RunTakenOver) return undefined;
    throw thrown;
  } finally {
    stopListening();
  }
}
