import { APICallError, type LanguageModelV4StreamPart } from "@ai-sdk/provider";
import { messageOf, PatchbayError } from "../lib/errors";
import { networkError, replyError } from "../lib/http-errors";
import { isDeeperThan, isObject, parseJson } from "../lib/json";
import { newId } from "../platform/ids";
import type { MessagePart } from "../platform/schema/chats";

type Prose = Extract<MessagePart, { type: "text" | "reasoning" }>;

/** Builds one message out of a model's stream. What came before a failure is kept. */
export class ModelReply {
  readonly parts: MessagePart[] = [];
  /** The model ran out of room. */
  wasCut = false;

  private readonly open = new Map<string, Prose>();

  constructor(
    private readonly maxDepth: number,
    private readonly onDelta: (kind: Prose["type"], text: string) => void,
  ) {}

  take(part: LanguageModelV4StreamPart): void {
    switch (part.type) {
      case "text-start":
      case "text-delta":
      case "text-end":
      case "reasoning-start":
      case "reasoning-delta":
      case "reasoning-end": {
        const prose = this.proseFor(part.type.startsWith("text") ? "text" : "reasoning", part.id);
        if (part.providerMetadata)
          prose.vendorData = { ...prose.vendorData, ...part.providerMetadata };

        if ("delta" in part) {
          prose.text += part.delta;
          this.onDelta(prose.type, part.delta);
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
        this.wasCut = part.finishReason.unified === "length";
        break;
      case "error":
        throw part.error;
    }
  }

  private proseFor(type: Prose["type"], id: string): Prose {
    const known = this.open.get(`${type} ${id}`);
    if (known) return known;

    const prose: Prose = { type, text: "" };
    this.open.set(`${type} ${id}`, prose);
    this.parts.push(prose);

    return prose;
  }

  /** Some local servers give every call the same id, or none. */
  private distinctId(id: string): string {
    const isTaken = this.parts.some((part) => part.type === "tool_call" && part.toolCallId === id);

    return id && !isTaken ? id : newId("call");
  }

  /** Arguments that are not an object stay text, and the call path tells the model what is wrong. */
  private readArguments(text: string): unknown {
    const parsed = parseJson(text.trim() || "{}");

    return isObject(parsed) && !isDeeperThan(parsed, this.maxDepth) ? parsed : text;
  }
}

/** Puts a failure of a model's API in the words and codes of any other service's. */
export function modelError(service: string, thrown: unknown): PatchbayError {
  if (thrown instanceof PatchbayError) return thrown;

  if (!APICallError.isInstance(thrown)) {
    const words =
      isObject(thrown) && typeof thrown.message === "string" ? thrown.message : messageOf(thrown);

    return new PatchbayError("service_error", `${service} did not finish its answer: ${words}`, {
      retryable: true,
    });
  }

  const { statusCode: status = 0, responseBody: text = "", responseHeaders, cause } = thrown;
  if (status < 400) return networkError(service, cause ?? thrown);

  return replyError(service, {
    status,
    text,
    json: parseJson(text),
    headers: new Headers(responseHeaders),
  });
}
