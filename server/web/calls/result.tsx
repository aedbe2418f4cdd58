import { type ReactNode, useState } from "react";
import { api } from "../api/client";
import type { ToolResult } from "../api/contract";
import { ActionButton } from "../ui/button";
import { Code } from "../ui/parts";
import { indented } from "./indented";

/** Other types, such as SVG, can hold script or refer to other hosts. */
const PICTURE = /^image\/(png|jpeg|gif|webp)$/;

/** The marker at the end of a truncated result, which has the offset of the rest. */
const CUT = /\n\n\[Cut: [^\n]*\/output\?offset=(\d+)\]$/;

/** A tool's result. Its text is never rendered as markup. */
export function Result({ callId, result }: { callId?: string; result: ToolResult }): ReactNode {
  const [rest, setRest] = useState<{ text: string; nextOffset?: number }>();

  const first = result.content.flatMap(textOf).join("\n\n");
  const [mark = "", cutAt] = (callId && CUT.exec(first)) || [];
  const text = first.slice(0, first.length - mark.length) + (rest?.text ?? "");
  const offset = rest ? rest.nextOffset : Number(cutAt);

  const pictures = result.content.flatMap((part) =>
    part.type === "image" && PICTURE.test(part.mimeType)
      ? `data:${part.mimeType};base64,${part.data}`
      : [],
  );

  async function readOn(id: string): Promise<void> {
    const page = await api("readCallOutput", { id, query: { offset } });

    setRest({ ...page, text: (rest?.text ?? "") + page.text });
  }

  return (
    <div className="stack">
      {text && <Code label="the result" heading="Result" text={indented(text)} />}
      {[...new Set(pictures)].map((source) => (
        <img key={source} className="picture" src={source} alt="Tool result" />
      ))}
      {offset && callId ? (
        <ActionButton small run={() => readOn(callId)}>
          Show more
        </ActionButton>
      ) : null}
    </div>
  );
}

function textOf(part: ToolResult["content"][number]): string[] {
  if (part.type === "text") return [part.text];
  if (part.type === "resource")
    return ["text" in part.resource ? part.resource.text : `[A file: ${part.resource.uri}]`];

  return part.type === "image" && PICTURE.test(part.mimeType)
    ? []
    : [`[Content of type ${part.mimeType}]`];
}
