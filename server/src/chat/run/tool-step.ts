import { failure, internalFailure } from "../../calls/run/outcome";
import type { MCPToolResult } from "../../job-provider";
import { PatchbayError } from "../../lib/errors";
import { storable } from "../../lib/text/text";
import { isOutage } from "../../platform/db/outage";
import type { CallRow } from "../../platform/db/schema/calls";
import type { ToolCallPart, ToolResultPart } from "../../platform/db/schema/chats";
import type { Platform } from "../../platform/platform";
import type { ChatContext } from "../context";
import { READ_TOOL } from "../prompt/read-tool";
import { SEARCH_TOOL } from "../prompt/search-tool";
import { addMessage, setStatus } from "../store/chat-store";
import { emitCallEvent } from "./call-events";
import { changeLeasedChat, type RunState } from "./lease";

/** Attempts for a read-only call that keeps being interrupted by a server's crash. */
const READ_ATTEMPTS = 3;

/**
 * Runs one message's tool calls in parallel, and stores their results as one message. If any must
 * wait for a person, the chat waits without occupying a worker. Each call has an idempotency key, so
 * repeating this step finds the calls already made and makes only the others.
 */
export async function runToolCalls(
  app: ChatContext,
  state: RunState,
  messageId: string,
  toolCalls: ToolCallPart[],
): Promise<void> {
  const { chat, stop } = state;

  // An approved call runs outside this step, so the stop signal does not reach it.
  let cancelling: Promise<void> | undefined;
  const cancel = (): void => {
    cancelling = app.tasks.run("cancel a chat's calls", () => app.calls.cancelChatCalls(chat.id));
  };

  if (stop.aborted) cancel();
  else stop.addEventListener("abort", cancel);
  await cancelling;

  const answering = toolCalls.map((part, index) =>
    answer(app, state, part, `${messageId}:${index}`),
  );

  // Even if one fails, the step lasts as long as its calls, so that a stop reaches them.
  await Promise.allSettled(answering);

  stop.removeEventListener("abort", cancel);
  await cancelling;
  if (app.tasks.signal.aborted) return;

  const answers = await Promise.all(answering);

  await changeLeasedChat(app, chat.id, async (change) => {
    const parts = answers.filter((part) => part !== undefined);

    if (parts.length === answers.length) await addMessage(change, { role: "tool", parts });
    else if (!change.chat.isStopping) setStatus(change, "waiting");
  });
}

/** Returns undefined while the call awaits a person. Rejects only on an outage, which repeats the step. */
async function answer(
  app: ChatContext,
  state: RunState,
  part: ToolCallPart,
  key: string,
): Promise<ToolResultPart | undefined> {
  const { toolCallId, name } = part;

  try {
    if (part.isRedacted) {
      throw new PatchbayError(
        "invalid_input",
        "The arguments contain a stored credential, so the call was not made.",
      );
    }

    const own = await answerOwnTool(app, state, part);
    if (own) return { type: "tool_result", toolCallId, name, result: own };

    let call = await attempt(app, state, part, key);

    for (let count = 2; count <= READ_ATTEMPTS && mayRunAgain(app, call); count++) {
      call = await attempt(app, state, part, `${key}:${count}`);
    }

    return call.result
      ? { type: "tool_result", toolCallId, name, callId: call.id, result: call.result }
      : undefined;
  } catch (thrown) {
    if (isOutage(thrown)) throw thrown;

    const isUnexpected = !(thrown instanceof PatchbayError);
    if (isUnexpected) app.log.error({ error: thrown, chatId: state.chat.id }, "A call failed");
    else app.metrics?.failed(thrown);

    const { result } = isUnexpected
      ? internalFailure({ readOnly: false })
      : failure(thrown.toJSON());

    return { type: "tool_result", toolCallId, name, result };
  }
}

function mayRunAgain(
  app: Pick<Platform, "tasks">,
  { readOnly, error, isCancelled }: CallRow,
): boolean {
  return readOnly && error?.code === "interrupted" && !isCancelled && !app.tasks.signal.aborted;
}

async function attempt(
  app: Pick<ChatContext, "db" | "log" | "bus" | "calls">,
  { chat, scene, history, stop }: RunState,
  { toolCallId, name, input }: ToolCallPart,
  idempotencyKey: string,
): Promise<CallRow> {
  const personId = history.findLast(({ authorId }) => authorId)?.authorId ?? chat.createdBy;
  const actor = { kind: "chat", id: chat.id, personId } as const;

  const call = await app.calls.callInScene(scene, actor, {
    name,
    input,
    idempotencyKey,
    toolCallId,
    signal: stop,
  });

  // A server may have crashed between updating the call and storing its event.
  await emitCallEvent(app, call);

  return call;
}

/** Answers a call to one of Patchbay's own tools. Returns undefined for a provider's tool. */
async function answerOwnTool(
  app: ChatContext,
  state: RunState,
  { name, input }: ToolCallPart,
): Promise<MCPToolResult | undefined> {
  const tool = [SEARCH_TOOL, READ_TOOL].find(({ definition }) => definition.name === name);
  if (!tool) return undefined;

  // An offset that the model chose may split a surrogate pair.
  return { content: [{ type: "text", text: storable(await tool.answer(app, state, input)) }] };
}
