/** A reducer from chat events to what is shown. Unchanged entries keep their identity, for memo. */
import type {
  Call,
  Chat,
  ChatEvent,
  ChatSummary,
  Message,
  MessagePart,
  TokenUsage,
} from "../api/contract";

/** What is known of one tool call. */
export interface CallState {
  call?: Call;
  progress?: string;
  outcome?: Extract<MessagePart, { type: "tool_result" }>;
}

export interface Said extends Pick<Message, "id" | "role" | "parts" | "model" | "usage"> {
  /** The model is still writing it. */
  isDraft?: boolean;
  /** Keyed by the model's tool call id, which a later message may reuse. */
  calls?: Map<string, CallState>;
}

export type Entry = Said | { id: string; role: "notice"; text: string };

export interface Transcript {
  chat: ChatSummary;
  entries: Entry[];
  queued: Message[];
  lastEventId: number;
}

/** Before its first event. */
export function emptyTranscript(chat: ChatSummary): Transcript {
  return { chat, entries: [], queued: [], lastEventId: 0 };
}

export function transcriptOf({
  messages,
  waitingCalls,
  lastEventId,
  turnEventId,
  ...chat
}: Chat): Transcript {
  const transcript = { ...messages.reduce(withMessage, emptyTranscript(chat)), lastEventId };

  return waitingCalls.reduce(
    (before, call) => withCall(before, call.toolCallId ?? "", () => ({ call })),
    transcript,
  );
}

/** The state at the start of the current turn. Replaying that turn's events builds the rest. */
export function transcriptBeforeTurn(chat: Chat): Transcript {
  if (chat.status === "idle") return transcriptOf(chat);

  const turn = chat.messages.findLastIndex(({ role, queued }) => role === "user" && !queued);

  return transcriptOf({
    ...chat,
    messages: chat.messages.filter(({ queued }, index) => queued || index <= turn),
    waitingCalls: [],
    lastEventId: chat.turnEventId,
  });
}

/** Events are numbered without gaps, so counting them gives the id to resume from. */
export function withEvent(before: Transcript, event: ChatEvent): Transcript {
  const now = { ...before, lastEventId: before.lastEventId + 1 };

  switch (event.type) {
    case "status":
      return { ...now, chat: { ...now.chat, status: event.status } };
    case "chat":
      return { ...now, chat: event.chat };
    case "message":
      return withMessage(now, event.message);
    case "delta":
      return withDelta(now, event);
    case "discard":
      return { ...now, entries: now.entries.filter(({ id }) => id !== event.messageId) };
    case "call":
      return withCall(now, event.toolCallId, () => ({ call: event.call }));
    case "progress":
      return withCall(now, event.toolCallId, ({ progress = "" }) => ({
        progress: progress + event.text,
      }));
    case "notice":
      return withEntry(now, { id: `notice ${now.lastEventId}`, role: "notice", text: event.text });
    default:
      return now;
  }
}

/** No event carries the chat's total usage, so answers since it was fetched are added to it. */
export function usageOf({ entries }: Transcript, read: Chat): TokenUsage {
  const counted = new Set(read.messages.map(({ id }) => id));
  const usages = entries.flatMap(
    (entry) => (entry.role === "assistant" && !counted.has(entry.id) && entry.usage) || [],
  );
  const sum = (key: keyof TokenUsage): number =>
    usages.reduce((total, usage) => total + usage[key], read.usage[key]);

  return {
    inputTokens: sum("inputTokens"),
    outputTokens: sum("outputTokens"),
    cacheReadTokens: sum("cacheReadTokens"),
    cacheWriteTokens: sum("cacheWriteTokens"),
    reasoningTokens: sum("reasoningTokens"),
  };
}

function withMessage(before: Transcript, message: Message): Transcript {
  const queued = before.queued.filter(({ id }) => id !== message.id);
  if (message.queued) return { ...before, queued: [...queued, message] };

  if (message.role !== "tool") return withEntry({ ...before, queued }, message);

  return message.parts
    .filter((part) => part.type === "tool_result")
    .reduce((now, outcome) => withCall(now, outcome.toolCallId, () => ({ outcome })), before);
}

function withDelta(
  before: Transcript,
  { messageId: id, kind, text }: Extract<ChatEvent, { type: "delta" }>,
): Transcript {
  const known = before.entries.findLast((entry): entry is Said => entry.id === id);

  // A chat is read a moment after its `lastEventId`, so it may hold the whole message already.
  if (known && !known.isDraft) return before;

  const parts = known?.parts ?? [];
  const last = parts.at(-1);

  return withEntry(before, {
    id,
    role: "assistant",
    isDraft: true,
    parts:
      last?.type === kind
        ? parts.with(-1, { type: kind, text: last.text + text })
        : [...parts, { type: kind, text }],
  });
}

function withCall(
  before: Transcript,
  toolCallId: string,
  change: (state: CallState) => CallState,
): Transcript {
  const asker = before.entries.findLast(
    (entry): entry is Said =>
      entry.role === "assistant" &&
      entry.parts.some((part) => part.type === "tool_call" && part.toolCallId === toolCallId),
  );
  if (!asker) return before;

  const state = asker.calls?.get(toolCallId) ?? {};
  const calls = new Map(asker.calls).set(toolCallId, { ...state, ...change(state) });

  return withEntry(before, { ...asker, calls });
}

function withEntry(before: Transcript, entry: Entry): Transcript {
  const { entries } = before;
  const index = entries.findLastIndex(({ id }) => id === entry.id);

  return { ...before, entries: index < 0 ? [...entries, entry] : entries.with(index, entry) };
}
