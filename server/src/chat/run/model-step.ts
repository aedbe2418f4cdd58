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
import { describeWithheld, remediesFor, withhold } from "./withholding";

const PASSING_FAULTS: ErrorCode[] = [
  "service_rate_limited",
  "service_error",
  "service_unreachable",
];

/** A person would rather be told than wait longer than this. */
const LONGEST_WAIT_MS = 60_000;

/** If a model has no room for this much history, the history is not what fills it. */
const LEAST_ROOM = 1_000;

/** Asks the model, as often as its failures warrant, and stores its message. A failure is stored in that message. */
export async function askModel(app: ChatContext, state: RunState): Promise<void> {
  const { limits } = app.config;
  const { chat, history } = state;

  if (stepsTaken(history) >= limits.runSteps)
    return endWithError(app, chat.id, tooManySteps(limits));

  const toolset = await app.toolsets.get(state.scene);
  let room = limits.historyChars;
  let { withheld } = chat;
  let remedies: Withheld[] | undefined;

  for (let failures = 0; ; ) {
    const sendable = withhold(history, withheld);
    const { kept, from: historyFrom = chat.historyFrom } = trimHistory(sendable, room);
    const attempt = await requestReply(app, { ...state, history: kept }, toolset);

    // Cut off because the server stops: the next one asks again.
    if (attempt.error && app.tasks.signal.aborted) return;

    // No vendor says in a common form how much a model takes, so its refusal is the measure.
    if (attempt.error?.code === "context_too_long") {
      room = Math.floor(sizeOf(kept) * 0.7);
      if (canShrink(sendable, kept, room)) continue;
    }

    if (attempt.error?.code === "service_refused") {
      remedies ??= remediesFor(history, chat.withheld);
      const remedy = remedies.shift();

      if (remedy) {
        withheld = remedy;
        continue;
      }
    }

    const waitMs = waitBeforeRetry(attempt, ++failures, limits);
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

function canShrink(history: MessageRow[], sent: MessageRow[], room: number): boolean {
  return room >= LEAST_ROOM && sizeOf(trimHistory(history, room).kept) < sizeOf(sent);
}

/** Gives nothing when there is to be no further attempt. */
function waitBeforeRetry(
  { error, retryAfterMs }: Attempt,
  failures: number,
  limits: Limits,
): number | undefined {
  if (!error?.retryable || !PASSING_FAULTS.includes(error.code) || failures >= limits.modelAttempts)
    return undefined;
  if (retryAfterMs !== undefined) return retryAfterMs <= LONGEST_WAIT_MS ? retryAfterMs : undefined;

  // The jitter keeps chats that failed together from coming back together.
  return Math.min(
    LONGEST_WAIT_MS,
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
  { messageId: id, parts: said, error, usage, wasCut }: Attempt,
  redactor: Redactor,
  sent: Pick<ChatRow, "historyFrom" | "withheld">,
): Promise<void> {
  const parts = finalParts(said, error).map((part) => redactPart(part, redactor));

  await changeLeasedChat(app, chat.id, async (change) => {
    const notice = (text: string): number => change.events.push({ type: "notice", text });

    // A cut that did not help is not kept, and neither is one made for a model that has been replaced.
    if (!error && change.chat.model === chat.model) {
      Object.assign(change.chat, sent);

      if (sent.historyFrom > chat.historyFrom)
        notice("This chat has grown long, so the model no longer sees its beginning.");
      for (const text of describeWithheld(chat.withheld, sent.withheld)) notice(text);
    }

    await addMessage(change, { id, role: "assistant", parts, model: chat.model, usage });
    if (wasCut) notice("The model reached its length limit.");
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

/** The calls of a reply that broke off are dropped, since their arguments may be incomplete. */
function finalParts(parts: MessagePart[], error: ErrorBody | undefined): MessagePart[] {
  const said = parts.filter((part) => part.type !== "text" || part.text !== "");

  if (error) return [...said.filter(({ type }) => type !== "tool_call"), { type: "error", error }];
  if (said.some((part) => part.type === "tool_call" || (part.type === "text" && part.text.trim())))
    return said;

  return [
    ...said,
    {
      type: "error",
      error: { code: "bad_reply", message: "The model answered with nothing.", retryable: true },
    },
  ];
}
