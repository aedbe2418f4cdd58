import type {
  LanguageModelV4FinishReason,
  LanguageModelV4StreamPart,
  LanguageModelV4Usage,
} from "@ai-sdk/provider";
import { PatchbayError } from "../../lib/errors";
import { isDeeperThan, isObject, parseJson } from "../../lib/json";
import { storable } from "../../lib/text/text";
import type { MessagePart, TokenUsage } from "../../platform/db/schema/chats";
import { newId } from "../../platform/ids";

type TextPart = Extract<MessagePart, { type: "text" | "reasoning" }>;

/** Builds one message out of a model's stream. What came before a failure is kept. */
export class ModelReply {
  readonly parts: MessagePart[] = [];
  /** The model reached its output limit. */
  isTruncated = false;
  usage?: TokenUsage;
  /** The Retry-After of a failed request. */
  retryAfterMs?: number;

  private readonly open = new Map<string, TextPart>();

  constructor(
    private readonly maxDepth: number,
    private readonly onDelta: (kind: TextPart["type"], text: string) => void,
  ) {}

  take(part: LanguageModelV4StreamPart): void {
    switch (part.type) {
      case "text-start":
      case "text-delta":
      case "text-end":
      case "reasoning-start":
      case "reasoning-delta":
      case "reasoning-end": {
        const textPart = this.textPartFor(
          part.type.startsWith("text") ? "text" : "reasoning",
          part.id,
        );

        for (const [vendor, data] of Object.entries(part.providerMetadata ?? {})) {
          textPart.vendorData = {
            ...textPart.vendorData,
            [vendor]: { ...textPart.vendorData?.[vendor], ...data },
          };
        }

        if ("delta" in part) {
          textPart.text += part.delta;
          this.onDelta(textPart.type, part.delta);
        }
        break;
      }
      case "tool-call":
        this.parts.push({
          type: "tool_call",
          toolCallId: this.distinctId(part.toolCallId),
          name: part.toolName,
          input: this.readArguments(part.input),
          vendorData: part.providerMetadata,
        });
        break;
      case "finish":
        this.usage = toTokenUsage(part.usage);
        this.isTruncated = part.finishReason.unified === "length";
        throwIfIncomplete(part.finishReason);
        break;
      case "error":
        throw part.error;
    }
  }

  private textPartFor(type: TextPart["type"], id: string): TextPart {
    return this.open.getOrInsertComputed(`${type} ${id}`, () => {
      const textPart: TextPart = { type, text: "" };
      this.parts.push(textPart);

      return textPart;
    });
  }

  /** Some local servers give every call the same id, or none. One that cannot be stored is replaced too. */
  private distinctId(id: string): string {
    const isTaken = this.parts.some((part) => part.type === "tool_call" && part.toolCallId === id);

    return id && !isTaken && id === storable(id) ? id : newId("call");
  }

  /** Arguments that are not an object stay text, and the call path tells the model what is wrong. */
  private readArguments(text: string): unknown {
    const parsed = parseJson(text.trim() || "{}");

    return isObject(parsed) && !isDeeperThan(parsed, this.maxDepth) ? parsed : text;
  }
}

/** These finish reasons come with no error, although the answer is incomplete. */
function throwIfIncomplete({ unified, raw }: LanguageModelV4FinishReason): void {
  const reason = raw ? ` (${raw})` : "";

  if (unified === "content-filter") {
    throw new PatchbayError("service_refused", `The model's vendor withheld the answer${reason}.`);
  }

  if (unified === "interrupted" || unified === "error") {
    throw new PatchbayError("service_error", `The model's answer broke off${reason}.`, {
      retryable: true,
    });
  }
}

/** A count that the vendor does not report is 0. */
function toTokenUsage({ inputTokens, outputTokens }: LanguageModelV4Usage): TokenUsage {
  return {
    inputTokens: countOf(inputTokens.total),
    outputTokens: countOf(outputTokens.total),
    cacheReadTokens: countOf(inputTokens.cacheRead),
    cacheWriteTokens: countOf(inputTokens.cacheWrite),
    reasoningTokens: countOf(outputTokens.reasoning),
  };
}

/** Anything that is not a plausible count would make the chat unreadable to clients. */
function countOf(value: number | undefined): number {
  return value && Number.isInteger(value) && value > 0 && value < 2 ** 31 ? value : 0;
}
