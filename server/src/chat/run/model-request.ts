import { type ErrorBody, PatchbayError } from "../../lib/errors";
import { HttpError } from "../../lib/http/errors";
import { modelFailure } from "../../lib/models/failures";
import { pick } from "../../lib/objects";
import { isOutage } from "../../platform/db/outage";
import type { ChatRow, MessageRow } from "../../platform/db/schema/chats";
import { newId } from "../../platform/ids";
import type { Toolset } from "../../tools/toolset/toolset";
import { resolveModel } from "../chat-model";
import type { ChatContext } from "../context";
import { toolsForModel } from "../prompt/model-tools";
import { toPrompt } from "../prompt/prompt";
import { withImages } from "../store/history";
import { type RunState, storeDelta } from "./lease";
import { ModelReply } from "./model-reply";
import { TextBatcher } from "./text-batcher";

/** The outcome of one request to a model. `parts` has what arrived before any failure, not yet redacted. */
export interface Attempt
  extends Pick<ModelReply, "parts" | "isTruncated" | "usage" | "retryAfterMs"> {
  messageId: string;
  error?: ErrorBody;
}

const TRIMMED = "Earlier parts of this chat have been left out for length.";

/** Asks the model once, and streams its text as events. */
export async function requestReply(
  app: ChatContext,
  state: RunState,
  toolset: Toolset,
): Promise<Attempt> {
  const messageId = newId("msg");

  const batcherFor = (kind: "text" | "reasoning"): TextBatcher =>
    new TextBatcher(toolset.redactor, (text) =>
      storeDelta(app, state.chat.id, { type: "delta", messageId, kind, text }),
    );

  const batchers = { reasoning: batcherFor("reasoning"), text: batcherFor("text") };
  const reply = new ModelReply(app.config.limits.jsonDepth, (kind, text) =>
    batchers[kind].add(text),
  );
  let error: ErrorBody | undefined;

  try {
    await streamReply(app, state, toolset, reply);
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError) || isOutage(thrown)) throw thrown;
    error = thrown.toJSON();
  }

  if (reply.usage) app.metrics?.modelAnswered(state.chat.model.split("/")[0], reply.usage);

  const parts = structuredClone(reply.parts);
  await Promise.all([batchers.reasoning.close(), batchers.text.close()]);

  return { messageId, parts, error, ...pick(reply, "isTruncated", "usage", "retryAfterMs") };
}

async function streamReply(
  app: Pick<ChatContext, "config" | "db" | "registry" | "runtime">,
  { chat, history, stop }: RunState,
  toolset: Toolset,
  reply: ModelReply,
): Promise<void> {
  stop.throwIfAborted();
  requireModelAccount(toolset, chat);

  const { binding, modelId } = resolveModel(app.registry, toolset, chat);
  const { tools, instructions } = toolsForModel(toolset, history, app.config.limits);

  const prompt = toPrompt({
    model: chat.model,
    context: [toolset.context, instructions, hasGap(history) && TRIMMED]
      .filter(Boolean)
      .join("\n\n"),
    ...(await withImages(app.db, history)),
  });
  const bounds = {
    activity: `The model ${chat.model}`,
    limit: "modelTimeoutMs",
    signal: stop,
  } as const;

  await app.runtime.run(binding, bounds, async ({ config, signal }) => {
    const model = await binding.provider.createModel?.(modelId, config);
    if (!model) throw new Error("createModel returned no model");

    try {
      const { stream } = await model.doStream({
        prompt,
        tools: tools.length > 0 ? tools : undefined,
        abortSignal: signal,
      });

      for await (const part of stream) reply.take(part);
    } catch (thrown) {
      const error = modelFailure(binding.account?.name ?? binding.provider.name, thrown);
      if (error instanceof HttpError) reply.retryAfterMs = error.retryAfterMs;

      throw error;
    }
  });
}

function hasGap(history: MessageRow[]): boolean {
  return history.at(-1)?.position !== history.length;
}

function requireModelAccount({ accounts }: Toolset, { accountId }: ChatRow): void {
  if (accountId && !accounts.some(({ id }) => id === accountId)) {
    throw new PatchbayError("not_connected", "The model account of this chat has been removed.", {
      suggestion: "Choose a model for the chat again.",
    });
  }
}
