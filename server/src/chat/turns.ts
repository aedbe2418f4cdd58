/** Starting a turn by posting a message, and stopping one. */

import { and, eq } from "drizzle-orm";
import { loadAccounts } from "../accounts/accounts";
import { accountIdOf } from "../accounts/secrets/vault";
import { requireAsset } from "../assets/asset-store";
import type { Caller } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import { invalidField, PatchbayError } from "../lib/errors";
import { canonicalJson } from "../lib/json";
import { formatCount, shorten } from "../lib/text/text";
import type { Limits } from "../platform/config";
import type { Db } from "../platform/db/database";
import { type MessagePart, messages } from "../platform/db/schema/chats";
import { digest, newId } from "../platform/ids";
import { openChat } from "./chats";
import type { ChatContext } from "./context";
import {
  addMessage,
  announceChat,
  type ChatSummary,
  changeChat,
  type MessageView,
  newRecency,
  queueRun,
  toChatSummary,
  toMessageView,
} from "./store/chat-store";
import { sizeOf } from "./store/history";
import { imagePart } from "./store/images";
import { CHAT_STOPPED } from "./topics";

interface MessageRequest {
  text: string;
  assetIds?: string[];
  imageIds?: string[];
  idempotencyKey?: string;
}

interface Idempotency {
  idempotencyKey?: string;
  requestHash?: string;
}

const TITLE_CHARS = 60;

/** Stores the message and queues its run in one transaction. Does not wait for the run. */
export async function postMessage(
  app: ChatContext,
  caller: Caller,
  chatId: string,
  { text, assetIds = [], imageIds = [], idempotencyKey }: MessageRequest,
): Promise<MessageView> {
  const { scene } = await openChat(app.db, caller, chatId);
  const requestHash =
    idempotencyKey && digest(canonicalJson([caller.id, text, assetIds, imageIds]));
  const idempotency = { idempotencyKey, requestHash };

  // A retry gets the original message, even if its attachments have been deleted since.
  const earlier = await findEarlier(app.db, chatId, idempotency);
  if (earlier) return earlier;

  const redacted = (await loadAccounts(app, scene.orgId)).redactor.text(text);
  const parts: MessagePart[] = [
    { type: "text", text: redacted },
    ...(await Promise.all([...new Set(assetIds)].map((id) => assetPart(app.db, scene, id)))),
    ...(await Promise.all([...new Set(imageIds)].map((id) => imagePart(app.db, chatId, id)))),
  ];
  validateMessage(redacted, parts, app.config.limits);

  return changeChat(app, chatId, async (change) => {
    const { tx, chat } = change;

    const simultaneous = await findEarlier(tx, chatId, idempotency);
    if (simultaneous) return simultaneous;

    const isIdle = chat.status === "idle";
    if (isIdle) chat.turnEvent = chat.lastEvent;

    const message = await addMessage(change, {
      role: "user",
      authorId: caller.id,
      parts,
      queued: !isIdle,
      ...idempotency,
    });
    if (isIdle) await queueRun(app, change);

    chat.recency = newRecency();

    if (!chat.title && titleOf(redacted)) {
      chat.title = titleOf(redacted);
      announceChat(change);
    }

    return message;
  });
}

/**
 * Aborts the model request and running tools, and cancels calls that await a person. The run then
 * ends the turn, with a result for every call. A queued message still gets its turn.
 */
export async function stopChat(
  app: Pick<ChatContext, "db" | "bus" | "jobs" | "calls">,
  caller: Caller,
  chatId: string,
): Promise<ChatSummary> {
  await openChat(app.db, caller, chatId);
  const now = newId("call");

  const chat = await changeChat(app, chatId, async (change) => {
    change.chat.isStopping = change.chat.status !== "idle";
    if (change.chat.status === "waiting") await queueRun(app, change);

    return change.chat;
  });

  if (chat.isStopping) {
    app.bus.publish(CHAT_STOPPED, chatId);

    // The run does this too, but nothing may be approved once this request has been answered.
    await app.calls.cancelChatCalls(chatId, now);
  }

  return toChatSummary(chat);
}

async function findEarlier(
  db: Db,
  chatId: string,
  { idempotencyKey, requestHash }: Idempotency,
): Promise<MessageView | undefined> {
  if (!idempotencyKey) return undefined;

  const [row] = await db
    .select()
    .from(messages)
    .where(and(eq(messages.chatId, chatId), eq(messages.idempotencyKey, idempotencyKey)));

  if (row && row.requestHash !== requestHash) {
    throw new PatchbayError(
      "idempotency_conflict",
      `This idempotency key belongs to ${row.id}, which is another message.`,
      {
        suggestion: "Use a new key for a new message.",
      },
    );
  }

  return row && toMessageView(row);
}

function validateMessage(text: string, parts: MessagePart[], { historyChars }: Limits): void {
  if (text.trim() === "" && !parts.some(({ type }) => type === "image"))
    throw invalidField("text", '"text" is wrong: it is empty.');

  if (sizeOf([{ parts }]) > historyChars) {
    throw new PatchbayError(
      "too_large",
      `The message is longer than the ${formatCount(historyChars)} characters that a model is sent (PATCHBAY_MAX_HISTORY_CHARS).`,
      { field: "text" },
    );
  }
}

function titleOf(text: string): string {
  return shorten(
    text
      .toWellFormed()
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim(),
    TITLE_CHARS,
  );
}

async function assetPart(db: Db, scene: Scene, assetId: string): Promise<MessagePart> {
  const row = await requireAsset(db, scene, assetId);
  const { type, name, externalId } = row;

  return { type: "asset", assetId, assetType: type, name, externalId, accountId: accountIdOf(row) };
}
