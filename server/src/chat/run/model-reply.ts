import type { LanguageModelV4FinishReason, LanguageModelV4StreamPart } from "@ai-sdk/provider";
import { PatchbayError } from "../../lib/errors";
import { isDeeperThan, isObject, parseJson } from "../../lib/json";
import { storable } from "../../lib/text/text";
import type { MessagePart } from "../../platform/db/schema/chats";
import { newId } from "../../platform/ids";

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

        for (const [vendor, data] of Object.entries(part.providerMetadata ?? {})) {
          prose.vendorData = {
            ...prose.vendorData,
            [vendor]: { ...prose.vendorData?.[vendor], ...data },
          };
        }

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
        refuseUnfinished(part.finishReason);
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

/** These ends come with no error, although what was said is not a whole answer. */
function refuseUnfinished({ unified, raw }: LanguageModelV4FinishReason): void {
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
