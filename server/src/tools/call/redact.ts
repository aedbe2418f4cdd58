import type { Redactor } from "../../accounts/redactor";
import type { MCPContent, MCPToolResult } from "../../job-provider";

export function redactResult(result: MCPToolResult, redactor: Redactor): MCPToolResult {
  const redactPart = (part: MCPContent): MCPContent => {
    if (part.type === "text") return { type: "text", text: redactor.text(part.text) };

    return redactor.finds(part.data)
      ? { type: "text", text: "[An image was left out: its bytes hold a secret.]" }
      : part;
  };

  return { ...result, content: result.content.map(redactPart) };
}
