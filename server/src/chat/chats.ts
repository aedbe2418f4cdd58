import { and, eq, gt } from "drizzle-orm";
import { loadAccounts } from "../accounts/accounts";
import type { AccountsContext } from "../accounts/context";
import { accountIdOf } from "../accounts/vault";
import { requireAsset } from "../assets/asset-store";
import { openScene, reachScene, requirePerson } from "../identity/access";
import { type Caller, whileAllowed } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import { notFound } from "../lib/errors";
import { newId } from "../platform/ids";
import type { Platform } from "../platform/platform";
import { type ChatRow, chatEvents, chats, type MessagePart } from "../platform/schema/chats";
import { resolveModel } from "./chat-model";
import {
  addMessage,
  changeChat,
  loadMessages,
  type MessageView,
  queueRun,
  toMessageView,
} from "./chat-store";

export interface ChatView
  extends Pick<ChatRow, "id" | "sceneId" | "model" | "status" | "createdAt"> {
  accountId?: string;
  /** Follow the events from here to miss nothing that `messages` lacks. */
  lastEventId: number;
  messages: MessageView[];
}

/** The rest of it is as it was stored. */
export interface NumberedEvent {
  eventId: number;
  type: string;
}

const EVENTS_PER_READ = 200;
const POLL_MS = 1_000;

export async function createChat(
  app: AccountsContext,
  caller: Caller,
  sceneId: string,
  request: { model: string; accountId?: string },
): Promise<ChatView> {
  const scene = await openScene(app, caller, sceneId);
  requirePerson(caller, "use chats");

  const { seat } = resolveModel(app.registry, await loadAccounts(app, scene.orgId), {
    sceneId,
    ...request,
  });

  const [chat] = await app.db
    .insert(chats)
    .values({
      id: newId("chat"),
      sceneId,
      createdBy: caller.id,
      model: request.model,
      accountId: seat.account?.id,
    })
    .returning();

  return toChatView(chat, []);
}

export async function getChat(app: Platform, caller: Caller, id: string): Promise<ChatView> {
  const { chat } = await openChat(app, caller, id);

  return toChatView(chat, (await loadMessages(app.db, id)).map(toMessageView));
}

/** Stores the message and queues its run in one transaction. The run is no part of this request. */
export async function postMessage(
  app: Platform,
  caller: Caller,
  chatId: string,
  { text, assetIds = [] }: { text: string; assetIds?: string[] },
): Promise<MessageView> {
  const { scene } = await openChat(app, caller, chatId);
  const { redactor } = await loadAccounts(app, scene.orgId);

  const attached = await Promise.all(
    [...new Set(assetIds)].map((id) => attachment(app, scene, id)),
  );
  const parts: MessagePart[] = [{ type: "text", text: redactor.text(text) }, ...attached];

  return changeChat(app, chatId, async (change) => {
    const isIdle = change.chat.status === "idle";
    const message = await addMessage(change, {
      role: "user",
      authorId: caller.id,
      parts,
      queued: !isIdle,
    });
    if (isIdle) await queueRun(app, change);

    return message;
  });
}

/**
 * Gives every event after `after`: first the stored ones, then as they come. `identify` is asked
 * again as the stream goes on, so that it ends for someone who has been signed out or removed.
 */
export async function followChat(
  app: Platform,
  identify: () => Promise<Caller>,
  chatId: string,
  after: number,
  signal: AbortSignal,
): Promise<AsyncIterable<NumberedEvent>> {
  const open = async (): Promise<unknown> => openChat(app, await identify(), chatId);
  await open();
  const checkAccess = whileAllowed(open);

  return readEvents(app, chatId, after, AbortSignal.any([signal, app.tasks.signal]), checkAccess);
}

async function* readEvents(
  { db, bus }: Platform,
  chatId: string,
  after: number,
  signal: AbortSignal,
  checkAccess: () => Promise<void>,
): AsyncGenerator<NumberedEvent> {
  let last = after;

  for await (const _ of bus.watch("chat.event", chatId, POLL_MS, signal)) {
    let events: (typeof chatEvents.$inferSelect)[];

    do {
      events = await db
        .select()
        .from(chatEvents)
        .where(and(eq(chatEvents.chatId, chatId), gt(chatEvents.number, last)))
        .orderBy(chatEvents.number)
        .limit(EVENTS_PER_READ);

      if (events.length > 0) await checkAccess();
      yield* events.map(({ number, type, data }) => ({ type, ...data, eventId: number }));
      last = events.at(-1)?.number ?? last;
    } while (events.length === EVENTS_PER_READ && !signal.aborted);
  }
}

async function openChat(
  app: Platform,
  caller: Caller,
  id: string,
): Promise<{ chat: ChatRow; scene: Scene }> {
  const [chat] = await app.db.select().from(chats).where(eq(chats.id, id));

  const scene = chat && (await reachScene(app, caller, chat.sceneId));
  if (!scene) throw notFound("chat", id);
  requirePerson(caller, "use chats");

  return { chat, scene };
}

async function attachment({ db }: Platform, scene: Scene, assetId: string): Promise<MessagePart> {
  const row = await requireAsset(db, scene, assetId);
  const { type, name, externalId } = row;
  const accountId = accountIdOf(row);

  return { type: "asset", assetId, assetType: type, name, externalId, accountId };
}

function toChatView(
  { id, sceneId, model, status, accountId, lastEvent, createdAt }: ChatRow,
  messages: MessageView[],
): ChatView {
  return {
    id,
    sceneId,
    model,
    status,
    accountId: accountId ?? undefined,
    lastEventId: lastEvent,
    createdAt,
    messages,
  };
}
