import { runProviderCode } from "../accounts/provider-code";
import type { Redactor } from "../accounts/redactor";
import { type ErrorBody, PatchbayError } from "../lib/errors";
import { newId } from "../platform/ids";
import type { ChatRow, MessagePart, MessageRow } from "../platform/schema/chats";
import type { ToolsContext } from "../tools/context";
import type { Toolset } from "../tools/toolset";
import { type ChatModel, resolveModel } from "./chat-model";
import { addMessage } from "./chat-store";
import { ModelReply, modelError } from "./model-reply";
import { toolsForModel } from "./model-tools";
import { toPrompt } from "./prompt";
import { changeHeldChat, emit, type RunState } from "./run-hold";
import { TextBatcher } from "./text-batcher";

/** Asks the model once, streams its words, and stores its message. A failure is stored in that message. */
export async function askModel(
  app: ToolsContext,
  { chat, scene, history }: RunState,
): Promise<void> {
  const toolset = await app.toolsets.get(scene);
  const messageId = newId("msg");
  const { redactor } = toolset;

  const batcherFor = (kind: "text" | "reasoning"): TextBatcher =>
    new TextBatcher(
      (text) => redactor.text(text),
      (text) => emit(app, chat.id, { type: "delta", messageId, kind, text }),
    );

  const batchers = { reasoning: batcherFor("reasoning"), text: batcherFor("text") };
  const reply = new ModelReply(app.config.limits.jsonDepth, (kind, text) =>
    batchers[kind].add(text),
  );
  let error: ErrorBody | undefined;

  try {
    refuseEndlessRun(history, app.config.limits.runSteps);

    refuseRemovedAccount(toolset, chat);

    const model = resolveModel(app.registry, toolset, chat);
    await streamReply(app, model, toolset, { chat, scene, history }, reply);
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;
    error = thrown.toJSON();
  }

  await batchers.reasoning.close();
  await batchers.text.close();

  // Cut off by a stop: the next server asks again.
  if (error && app.tasks.signal.aborted) return;

  const parts = finalParts(reply.parts, error).map((part) => redactPart(part, redactor));

  await changeHeldChat(app, chat.id, async (change) => {
    await addMessage(change, { id: messageId, role: "assistant", parts });
    if (reply.wasCut)
      change.events.push({ type: "notice", text: "The model reached its length limit." });
  });
}

async function streamReply(
  app: ToolsContext,
  { seat, modelId }: ChatModel,
  toolset: Toolset,
  { chat, history }: RunState,
  reply: ModelReply,
): Promise<void> {
  const { tools, instructions } = toolsForModel(toolset, history, app.config.limits);
  const context = [toolset.context, instructions].filter(Boolean).join("\n\n");

  const prompt = toPrompt({ model: chat.model, context, history, images: new Map() });
  const bounds = { activity: `The model ${chat.model}`, limit: "modelTimeoutMs" } as const;

  await runProviderCode(app, seat, bounds, async ({ config, signal }) => {
    const model = await seat.provider.createModel?.(modelId, config);
    if (!model) throw new Error("createModel returned no model");

    try {
      const { stream } = await model.doStream({
        prompt,
        tools: tools.length > 0 ? tools : undefined,
        abortSignal: signal,
      });

      for await (const part of stream) reply.take(part);
    } catch (thrown) {
      throw modelError(seat.account?.name ?? seat.provider.name, thrown);
    }
  });
}

function refuseEndlessRun(history: MessageRow[], limit: number): void {
  const run = history.slice(history.findLastIndex(({ role }) => role === "user"));

  if (run.filter(({ role }) => role === "assistant").length >= limit) {
    throw new PatchbayError(
      "limit_reached",
      `The run was ended after ${limit} steps (PATCHBAY_MAX_RUN_STEPS).`,
      {
        suggestion: "Send a message to go on.",
      },
    );
  }
}

function refuseRemovedAccount({ accounts }: Toolset, { accountId }: ChatRow): void {
  if (accountId && !accounts.some(({ id }) => id === accountId)) {
    throw new PatchbayError("not_connected", "The model account of this chat has been removed.", {
      suggestion: "Begin a new chat.",
    });
  }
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
  if (said.length > 0) return said;

  return [
    {
      type: "error",
      error: { code: "bad_reply", message: "The model answered with nothing.", retryable: true },
    },
  ];
}
