import { setTimeout as sleep } from "node:timers/promises";
import type { Redactor } from "../../accounts/secrets/redactor";
import type { ErrorBody, ErrorCode } from "../../lib/errors";
import type { Limits } from "../../platform/config";
import type { ChatRow, MessagePart, MessageRow, Withheld } from "../../platform/db/schema/chats";
import type { Platform } from "../../platform/platform";
import type { ChatContext } from "../context";
import { addMessage, setDraft } from "../store/chat-store";
import { sizeOf, trimHistory } from "../store/history";
import { changeLeasedChat, type RunState } from "./lease";
import { type Attempt, requestReply } from "./model-request";
import { describeWithheld, fallbacksFor, withhold } from "./withholding";

const TRANSIENT_ERRORS: ErrorCode[] = [
  "service_rate_limited",
  "service_error",
  "service_unreachable",
];

/** Beyond this, reporting the error is better than waiting to retry. */
const MAX_RETRY_WAIT_MS = 60_000;

/** If even this little history overflows the context window, the history is not the cause. */
const MIN_HISTORY_CHARS = 1_000;

/** Asks the model, with retries, and stores its message. A final failure is stored in that message. */
export async function askModel(app: ChatContext, state: RunState): Promise<void> {
  const { limits } = app.config;
  const { chat, history } = state;

  if (stepsTaken(history) >= limits.runSteps)
    return endWithError(app, chat.id, tooManySteps(limits));

  const toolset = await app.toolsets.get(state.scene);
  let maxChars = limits.historyChars;
  let { withheld } = chat;
  let fallbacks: Withheld[] | undefined;

  for (let failures = 0; ; ) {
    const sendable = withhold(history, withheld);
    const { kept, from: historyFrom = chat.historyFrom } = trimHistory(sendable, maxChars);
    const attempt = await requestReply(app, { ...state, history: kept }, toolset);

    // This server is stopping. The one that resumes the run asks again.
    if (attempt.error && app.tasks.signal.aborted) return;

    // Vendors report context sizes in no common form, so shrink until the request is accepted.
    if (attempt.error?.code === "context_too_long") {
      maxChars = Math.floor(sizeOf(kept) * 0.7);
      if (canShrink(sendable, kept, maxChars)) continue;
    }

    if (attempt.error?.code === "service_refused") {
      fallbacks ??= fallbacksFor(history, chat.withheld);
      const fallback = fallbacks.shift();

      if (fallback) {
        withheld = fallback;
        continue;
      }
    }

    const waitMs = retryDelay(attempt, ++failures, limits);
    if (waitMs === undefined)
      return storeReply(app, state, attempt, toolset.redactor, { historyFrom, withheld });

    await waitToRetry(app, state, attempt, waitMs);
    if (app.tasks.draining.aborted) return;
  }
}

export async function endWithError(
  app: Pick<Platform, "db" | "bus" | "serverId">,
  chatId: string,
  error: ErrorBody,
): Promise<void> {
  await changeLeasedChat(app, chatId, (change) =>
    addMessage(change, { role: "assistant", parts: [{ type: "error", error }] }),
  );
}

/** Counted by position, since the history may lack the turn's first steps. A step is two messages. */
function stepsTaken(history: MessageRow[]): number {
  const first = history.findLast(({ role }) => role === "user")?.position ?? 0;

  return ((history.at(-1)?.position ?? 0) - first) / 2;
}

function tooManySteps({ runSteps }: Limits): ErrorBody {
  return {
    code: "limit_reached",
    message: `The run was ended after ${runSteps} steps (PATCHBAY_MAX_RUN_STEPS).`,
    suggestion: "Send a message to go on.",
    retryable: false,
  };
}

function canShrink(history: MessageRow[], sent: MessageRow[], maxChars: number): boolean {
  return (
    maxChars >= MIN_HISTORY_CHARS && sizeOf(trimHistory(history, maxChars).kept) < sizeOf(sent)
  );
}

/** Returns undefined if the request should not be retried. */
function retryDelay(
  { error, retryAfterMs }: Attempt,
  failures: number,
  limits: Limits,
): number | undefined {
  if (
    !error?.retryable ||
    !TRANSIENT_ERRORS.includes(error.code) ||
    failures >= limits.modelAttempts
  )
    return undefined;
  if (retryAfterMs !== undefined)
    return retryAfterMs <= MAX_RETRY_WAIT_MS ? retryAfterMs : undefined;

  // The jitter keeps chats that failed together from coming back together.
  return Math.min(
    MAX_RETRY_WAIT_MS,
    limits.modelBackoffMs * 2 ** (failures - 1) * (0.75 + Math.random() / 2),
  );
}

/** A stop ends the wait, and the next attempt then fails at once. */
async function waitToRetry(
  app: Pick<Platform, "db" | "bus" | "tasks" | "serverId">,
  { chat, stop }: RunState,
  { error }: Attempt,
  waitMs: number,
): Promise<void> {
  await changeLeasedChat(app, chat.id, (change) => {
    setDraft(change, null);
    change.events.push({
      type: "notice",
      text: `Trying again in ${Math.ceil(waitMs / 1000)} s. ${error?.message}`,
    });
  });

  await sleep(waitMs, undefined, { signal: AbortSignal.any([stop, app.tasks.draining]) }).catch(
    () => {},
  );
}

async function storeReply(
  app: Pick<Platform, "db" | "bus" | "serverId">,
  { chat }: RunState,
  { messageId: id, parts: received, error, usage, isTruncated }: Attempt,
  redactor: Redactor,
  sent: Pick<ChatRow, "historyFrom" | "withheld">,
): Promise<void> {
  const parts = finalParts(received, error).map((part) => redactPart(part, redactor));

  await changeLeasedChat(app, chat.id, async (change) => {
    const notice = (text: string): number => change.events.push({ type: "notice", text });

    // Trimming and withholding are saved only if they worked, and the chat's model is still the same.
    if (!error && change.chat.model === chat.model) {
      Object.assign(change.chat, sent);

      if (sent.historyFrom > chat.historyFrom)
        notice("This chat has grown long, so the model no longer sees its beginning.");
      for (const text of describeWithheld(chat.withheld, sent.withheld)) notice(text);
    }

    await addMessage(change, { id, role: "assistant", parts, model: chat.model, usage });
    if (isTruncated) notice("The model reached its length limit.");
  });
}

function redactPart(part: MessagePart, redactor: Redactor): MessagePart {
  if ("text" in part) return { ...part, text: redactor.text(part.text) };
  if (part.type !== "tool_call" || !redactor.finds(JSON.stringify([part.name, part.input])))
    return part;

  return {
    ...part,
    name: redactor.text(part.name),
    input: redactor.json(part.input),
    isRedacted: true,
  };
}

/** An interrupted reply's tool calls are dropped, since their arguments may be incomplete. */
function finalParts(parts: MessagePart[], error: ErrorBody | undefined): MessagePart[] {
  const received = parts.filter((part) => part.type !== "text" || part.text !== "");

  if (error)
    return [...received.filter(({ type }) => type !== "tool_call"), { type: "error", error }];
  if (
    received.some((part) => part.type === "tool_call" || (part.type === "text" && part.text.trim()))
  )
    return received;

  return [
    ...received,
    {
      type: "error",
      error: { code: "bad_reply", message: "The model answered with nothing.", retryable: true },
    },
  ];
}
