import type { Tool } from "@modelcontextprotocol/server";
import { modelSchema, toolsUsableBy } from "../tools/toolset/tool-list";
import type { SceneTool } from "../tools/toolset/toolset";
import type { McpRequest } from "./context";

/** The scene's tools that this token may use, in their stable order. */
export function offeredTools({ toolset, agent }: McpRequest): SceneTool[] {
  return toolsUsableBy(toolset, agent);
}

export function toMcpTool(tool: SceneTool): Tool {
  const {
    name,
    description,
    readOnly = false,
    destructive = true,
    inputSchema,
    title = titleOf(tool),
  } = tool.declaration;

  const assetTypes = Object.entries(inputSchema.properties ?? {}).flatMap(
    ([argument, { assetType, items }]) => {
      const type =
        assetType ??
        (typeof items === "object" && "assetType" in items ? items.assetType : undefined);

      return type ? [[argument, type]] : [];
    },
  );

  return {
    name,
    title,
    description,
    inputSchema: modelSchema(tool) as Tool["inputSchema"],
    // Even a write that needs no approval may overwrite, so it is destructive unless it declares
    // otherwise.
    annotations: {
      title,
      readOnlyHint: readOnly,
      destructiveHint: !readOnly && destructive,
      openWorldHint: true,
    },
    _meta: {
      "patchbay/policy": tool.decision,
      ...(assetTypes.length > 0 && { "patchbay/assetTypes": Object.fromEntries(assetTypes) }),
    },
  };
}

/** `tides_get_forecast` becomes "Tides: get forecast". */
function titleOf({ provider, declaration }: SceneTool): string {
  return `${provider.name}: ${declaration.name.slice(provider.id.length + 1).replaceAll("_", " ")}`;
}
