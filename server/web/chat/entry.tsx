import { ChevronRight, Clock } from "lucide-react";
import { memo, type ReactNode } from "react";
import { urlOf } from "../api/client";
import type { MessagePart } from "../api/contract";
import { counted } from "../ui/format";
import { Badge, CopyButton, Logo } from "../ui/parts";
import { Notice, Problem } from "../ui/states";
import { Markdown } from "./markdown";
import { modelName } from "./models";
import { ToolCall } from "./tool-call";
import type { Entry, Said } from "./transcript";

interface EntryProps<Shown = Said> {
  chatId: string;
  entry: Shown;
  isQueued?: boolean;
}

/** Memoised, so a streamed delta re-renders only one message. */
export const EntryView = memo(function EntryView({ entry, ...rest }: EntryProps<Entry>): ReactNode {
  if (entry.role === "notice") return <Notice>{entry.text}</Notice>;

  return entry.role === "user" ? (
    <FromPerson entry={entry} {...rest} />
  ) : (
    <FromModel entry={entry} {...rest} />
  );
});

function FromPerson({ chatId, entry, isQueued }: EntryProps): ReactNode {
  const text = textOf(entry.parts);
  const attached = entry.parts.filter((part) => part.type === "asset" || part.type === "image");

  return (
    <article className="from-person" aria-label="Message">
      {text.trim() && <p className="bubble">{text}</p>}

      {attached.length > 0 && (
        <div className="cluster">
          {attached.map((part) =>
            part.type === "asset" ? (
              <span key={part.assetId} className="attached">
                <Logo provider={part.assetType.split("/")[0]} size={18} />
                <span className="one-line">{part.name}</span>
              </span>
            ) : (
              <img
                key={part.imageId}
                className="sent-image"
                src={urlOf("getChatImage", { id: chatId, imageId: part.imageId })}
                alt="Attached"
                loading="lazy"
              />
            ),
          )}
        </div>
      )}
      {isQueued && <Badge icon={Clock}>Queued</Badge>}
    </article>
  );
}

function FromModel({ chatId, entry }: EntryProps): ReactNode {
  const { parts, calls, isDraft, model, usage } = entry;
  const text = textOf(parts);
  const endsTurn = !isDraft && !parts.some(({ type }) => type === "tool_call");

  function show(part: MessagePart, index: number): ReactNode {
    switch (part.type) {
      case "text":
        return <Markdown key={index} text={part.text} />;
      case "reasoning":
        return part.text.trim() && <Reasoning key={index} text={part.text} />;
      case "tool_call":
        return (
          <ToolCall key={index} chatId={chatId} part={part} {...calls?.get(part.toolCallId)} />
        );
      case "error":
        return part.error.code === "cancelled" ? (
          <Notice key={index}>{part.error.message}</Notice>
        ) : (
          <Problem key={index} error={part.error} />
        );
      default:
        return null;
    }
  }

  return (
    <article className="stack" aria-label="Answer" aria-busy={isDraft}>
      {parts.map(show)}

      {endsTurn && text && (
        <div className="answer-foot quiet">
          <CopyButton text={text} label="the answer" />
          <span className="one-line">
            {model && modelName(model)}
            {usage && ` · ${counted(usage.inputTokens + usage.outputTokens, "token")}`}
          </span>
        </div>
      )}
    </article>
  );
}

function Reasoning({ text }: { text: string }): ReactNode {
  return (
    <details className="reasoning quiet">
      <summary>
        <ChevronRight />
        Reasoning
      </summary>
      <p>{text}</p>
    </details>
  );
}

function textOf(parts: MessagePart[]): string {
  return parts.map((part) => (part.type === "text" ? part.text : "")).join("");
}
