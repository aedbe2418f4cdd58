import { PatchbayError } from "../lib/errors";
import type { CallRow } from "../platform/schema/calls";
import type { ToolCallPart, ToolResultPart } from "../platform/schema/chats";
import { callInScene } from "../tools/call/call-tool";
import { failure } from "../tools/call/outcome";
import { toCallView } from "../tools/calls";
import type { ToolsContext } from "../tools/context";
import { accountsIn } from "../tools/toolset";
import { addMessage, setStatus } from "./chat-store";
import { answerOwnTool } from "./own-tools";
import { changeHeldChat, emit, type RunState } from "./run-hold";
import { TextBatcher } from "./text-batcher";

/** How often a read is begun, if servers keep dying under it. */
const READ_ATTEMPTS = 3;

/**
 * Runs one message's tool calls in parallel, and stores their results as one message. If any must
 * wait for a person, the chat waits and holds no worker. Each call has an idempotency key, so
 * taking this step again finds the calls that were made and makes only the others.
 */
export async function runToolCalls(
  app: ToolsContext,
  state: RunState,
  messageId: string,
  toolCalls: ToolCallPart[],
): Promise<void> {
  const settled = await Promise.allSettled(
    toolCalls.map((part, index) => answer(app, state, part, `${messageId}:${index}`)),
  );
  if (app.tasks.signal.aborted) return;

  const answers = settled.map((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;

    return outcome.value;
  });

  await changeHeldChat(app, state.chat.id, async (change) => {
    const parts = answers.filter((part) => part !== undefined);

    if (parts.length < answers.length) setStatus(change, "waiting");
    else await addMessage(change, { role: "tool", parts });
  });
}

/** Gives nothing while the call waits. */
async function answer(
  app: ToolsContext,
  state: RunState,
  part: ToolCallPart,
  key: string,
): Promise<ToolResultPart | undefined> {
  const { toolCallId, name } = part;

  try {
    if (part.isRedacted) {
      throw new PatchbayError(
        "invalid_input",
        "The arguments hold a stored credential, so the call was not made.",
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
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return { type: "tool_result", toolCallId, name, result: failure(thrown.toJSON()).result };
  }
}

function mayRunAgain(app: ToolsContext, call: CallRow): boolean {
  return call.readOnly && call.status === "interrupted" && !app.tasks.signal.aborted;
}

async function attempt(
  app: ToolsContext,
  { chat, scene, history }: RunState,
  { toolCallId, name, input }: ToolCallPart,
  idempotencyKey: string,
): Promise<CallRow> {
  const toolset = await app.toolsets.get(scene);
  const redactors = [
    toolset.redactor,
    ...accountsIn(toolset.tools.get(name)?.seats ?? []).map(({ redactor }) => redactor),
  ];

  const progress = new TextBatcher(
    (text) => redactors.reduce((clean, redactor) => redactor.text(clean), text),
    (text) => emit(app, chat.id, { type: "progress", toolCallId, text }),
  );

  let room = app.config.limits.resultChars;
  const onProgress = (text: string): void => {
    if (room < 0) return;

    room -= text.length;
    progress.add(room < 0 ? "\n[More progress was left out (PATCHBAY_MAX_RESULT_CHARS).]" : text);
  };

  let announced: CallRow["status"] | undefined;
  const announce = async (row: CallRow): Promise<void> => {
    if (row.status === announced) return;
    announced = row.status;

    const { result, ...call } = toCallView(row);
    await emit(app, chat.id, { type: "call", toolCallId, call });
  };

  const personId = history.findLast(({ authorId }) => authorId)?.authorId ?? chat.createdBy;
  const actor = { kind: "chat", id: chat.id, personId } as const;
  const call = await callInScene(app, scene, actor, {
    name,
    input,
    idempotencyKey,
    onProgress,
    onRecorded: announce,
  });

  await progress.close();
  await announce(call);

  return call;
}
