/** Creating, listing, updating and deleting chats. */

import { and, desc, eq, isNull, lt } from "drizzle-orm";
import { type OpenScene, openScene, requireOwner, tryOpenScene } from "../access/authorize";
import { loadAccounts } from "../accounts/accounts";
import { type CallView, toCallView } from "../calls/log/read";
import { type Caller, requirePerson } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import { notFound } from "../lib/errors";
import { BATCH_KEYS, batchedQuery, keyPart, ordinal } from "../platform/db/batched-query";
import type { Db } from "../platform/db/database";
import type { Page, PageRequest } from "../platform/db/paging";
import { calls } from "../platform/db/schema/calls";
import { type ChatRow, chats, NOTHING_WITHHELD } from "../platform/db/schema/chats";
import { newId } from "../platform/ids";
import type { Platform } from "../platform/platform";
import { resolveModel } from "./chat-model";
import type { ChatContext } from "./context";
import {
  AWAITS_PERSON,
  announceChat,
  type ChatSummary,
  changeChat,
  type MessageView,
  newRecency,
  toChatSummary,
  toMessageView,
} from "./store/chat-store";
import { loadMessages } from "./store/message-pages";
import { CHAT_STOPPED } from "./topics";

export interface ChatView extends ChatSummary {
  /** Follow events after this id to get everything that is not yet in `messages`. */
  lastEventId: number;
  /** Follow events after this id to replay the current turn. Equals `lastEventId` when idle. */
  turnEventId: number;
  messages: MessageView[];
  /** Calls that await an approval or an answer. */
  waitingCalls: CallView[];
  /** The cursor for earlier messages. */
  nextCursor?: string;
}

interface ChatSettings {
  title?: string;
  model?: string;
  accountId?: string;
}

export async function createChat(
  app: Pick<ChatContext, "publicUrl" | "db" | "keyring" | "registry">,
  caller: Caller,
  sceneId: string,
  { title, model, accountId }: ChatSettings & { model: string },
): Promise<ChatView> {
  const scene = await openScene(app.db, caller, sceneId);
  requirePerson(caller, "use chats");

  const [chat] = await app.db
    .insert(chats)
    .values({
      id: newId("chat"),
      sceneId,
      createdBy: caller.id,
      title,
      model,
      accountId: await billedAccountId(app, scene, model, accountId),
      recency: newRecency(),
    })
    .returning();

  return { ...toChatSummary(chat), lastEventId: 0, turnEventId: 0, messages: [], waitingCalls: [] };
}

/** The chat that a person wrote in most recently comes first. */
export async function listChats(
  app: Pick<Platform, "db">,
  caller: Caller,
  sceneId: string,
  { cursor, limit }: PageRequest,
): Promise<Page<ChatSummary>> {
  await openScene(app.db, caller, sceneId);
  requirePerson(caller, "use chats");

  const rows = await app.db
    .select()
    .from(chats)
    .where(and(eq(chats.sceneId, sceneId), cursor ? lt(chats.recency, cursor) : undefined))
    .orderBy(desc(chats.recency))
    .limit(limit + 1);

  return {
    items: rows.slice(0, limit).map(toChatSummary),
    nextCursor: rows.length > limit ? rows[limit - 1].recency : undefined,
  };
}

export async function getChat(
  app: Pick<Platform, "db">,
  caller: Caller,
  id: string,
  page: Partial<PageRequest>,
): Promise<ChatView> {
  const { chat } = await openChat(app.db, caller, id);
  const { items: messages, nextCursor } = await loadMessages(app.db, id, page);

  const waiting = await app.db
    .select()
    .from(calls)
    .where(and(eq(calls.chatId, id), isNull(calls.finishedAt), AWAITS_PERSON))
    .orderBy(calls.id);

  return {
    ...toChatSummary(chat),
    lastEventId: chat.lastEvent,
    turnEventId: chat.status === "idle" ? chat.lastEvent : chat.turnEvent,
    messages: messages.map(toMessageView),
    waitingCalls: waiting.map(toCallView),
    nextCursor,
  };
}

/** A new model takes over at the next step, even within a run. */
export async function updateChat(
  app: ChatContext,
  caller: Caller,
  id: string,
  { title, model, accountId }: ChatSettings,
): Promise<ChatSummary> {
  const { chat, scene } = await openChat(app.db, caller, id);
  const next = model ?? chat.model;

  const modelSettings =
    model || accountId
      ? {
          model: next,
          accountId: (await billedAccountId(app, scene, next, accountId, chat.accountId)) ?? null,
          // The new model may accept history that the old one refused.
          ...(next !== chat.model && { historyFrom: 1, withheld: NOTHING_WITHHELD }),
        }
      : {};

  return changeChat(app, id, (change) => {
    Object.assign(change.chat, modelSettings, title && { title });

    return announceChat(change);
  });
}

/** The chat's calls stay in the call log. Unfinished ones are cancelled. */
export async function deleteChat(
  app: Pick<ChatContext, "db" | "bus" | "calls">,
  caller: Caller,
  id: string,
): Promise<ChatSummary> {
  const { chat, scene } = await openChat(app.db, caller, id);
  if (chat.createdBy !== caller.id) requireOwner(scene, "delete another person's chat");

  await app.db.delete(chats).where(eq(chats.id, id));
  app.bus.publish(CHAT_STOPPED, id);
  await app.calls.cancelChatCalls(id);

  return toChatSummary(chat);
}

const chatById = batchedQuery("chats_by_id", (db) =>
  db
    .select({ ordinal, chat: chats })
    .from(BATCH_KEYS)
    .innerJoin(chats, eq(chats.id, keyPart(0))),
);

export async function openChat(
  db: Db,
  caller: Caller,
  id: string,
): Promise<{ chat: ChatRow; scene: OpenScene }> {
  const [found] = await chatById(db, id);

  const scene = found && (await tryOpenScene(db, caller, found.chat.sceneId));
  if (!scene) throw notFound("chat", id);
  requirePerson(caller, "use chats");

  return { chat: found.chat, scene };
}

/** The account to bill for the model: the one named, or else the current one if its provider matches. */
async function billedAccountId(
  app: Pick<ChatContext, "publicUrl" | "db" | "keyring" | "registry">,
  scene: Scene,
  model: string,
  named: string | undefined,
  current?: string | null,
): Promise<string | undefined> {
  const org = await loadAccounts(app, scene.orgId);
  const reusable = org.accounts.find(
    ({ id }) => id === current && model.startsWith(`${id.split(":")[0]}/`),
  );

  return resolveModel(app.registry, org, {
    sceneId: scene.id,
    model,
    accountId: named ?? reusable?.id,
  }).binding.account?.id;
}
