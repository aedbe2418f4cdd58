import type { Redactor } from "../../accounts/secrets/redactor";
import type { MCPContent, MCPToolResult } from "../../job-provider";

import { bytesOf } from "./cap";

export function redactResult(result: MCPToolResult, redactor: Redactor): MCPToolResult {
  const redactPart = (part: MCPContent): MCPContent => {
    if (part.type === "text") return { type: "text", text: redactor.text(part.text) };

    if (
      redactor.finds(
        `${bytesOf(part) ?? ""} ${(part.type === "resource" ? part.resource : part).mimeType}`,
      )
    )
      return {
        type: "text",
        text: `[${part.type === "image" ? "An image" : "A file"} was left out: its bytes hold a secret.]`,
      };

    if (part.type !== "resource") return part;

    const { resource } = part;
    const uri = redactor.text(resource.uri);

    return {
      ...part,
      resource:
        "text" in resource
          ? { ...resource, uri, text: redactor.text(resource.text) }
          : { ...resource, uri },
    };
  };

  return { ...result, content: result.content.map(redactPart) };
}
