import { openScene } from "../../access/authorize";
import { describeAccounts } from "../../accounts/accounts";
import type { Caller } from "../../identity/callers";
import { pick } from "../../lib/objects";
import { type JsonSchema, mapSchema } from "../../lib/schema/json-schema";
import type { ToolDeclaration } from "../../providers/base";
import type { ToolsContext } from "../context";
import type { Decision } from "../policy/decide";
import { isBlockedByReadOnly } from "../policy/enforce";
import { accountsIn, type SceneTool, type Toolset, type ToolsetFailure } from "./toolset";

export interface ToolView
  extends Pick<ToolDeclaration, "name" | "title" | "description" | "inputSchema"> {
  readOnly: boolean;
  requiresApproval: boolean;
}

export interface PlainTool extends ToolView {
  provider: string;
  policy: Decision;
}

export interface OpenAiTool {
  type: "function";
  function: { name: string; description: string; parameters: JsonSchema };
}

export interface AnthropicTool {
  name: string;
  description: string;
  input_schema: JsonSchema;
}

export interface ToolList {
  items: (PlainTool | OpenAiTool | AnthropicTool)[];
  context: string;
  failures: ToolsetFailure[];
}

const FORMATS = {
  plain: (tool: SceneTool): PlainTool => ({
    ...toToolView(tool.declaration),
    inputSchema: offeredSchema(tool),
    provider: tool.provider.id,
    policy: tool.decision,
  }),

  openai: (tool: SceneTool): OpenAiTool => ({
    type: "function",
    function: {
      name: tool.declaration.name,
      description: tool.declaration.description,
      parameters: modelSchema(tool),
    },
  }),

  anthropic: (tool: SceneTool): AnthropicTool => ({
    name: tool.declaration.name,
    description: tool.declaration.description,
    input_schema: modelSchema(tool),
  }),
};

export async function listTools(
  app: Pick<ToolsContext, "db" | "toolsets">,
  caller: Caller,
  sceneId: string,
  format: keyof typeof FORMATS,
): Promise<ToolList> {
  const toolset = await app.toolsets.get(await openScene(app.db, caller, sceneId));

  // A person sees denied tools too, to be able to allow them again.
  const tools =
    caller.kind === "person" && format === "plain"
      ? [...toolset.tools.values()]
      : toolsUsableBy(toolset, caller);

  return {
    items: tools.map((tool) => FORMATS[format](tool)),
    context: toolset.context,
    failures: toolset.failures,
  };
}

export function usableTools(toolset: Toolset): SceneTool[] {
  return [...toolset.tools.values()].filter(
    ({ decision, isUnpinnable }) => decision !== "deny" && !isUnpinnable,
  );
}

/** The usable tools, less the writes for a read-only token. */
export function toolsUsableBy(toolset: Toolset, caller: Caller): SceneTool[] {
  return usableTools(toolset).filter((tool) => !isBlockedByReadOnly(tool, caller));
}

export function toToolView(tool: ToolDeclaration): ToolView {
  return {
    ...pick(tool, "name", "title", "description", "inputSchema"),
    readOnly: tool.readOnly === true,
    requiresApproval: tool.requiresApproval === true,
  };
}

/** The schema without our own keyword, which some models refuse. */
export function modelSchema(tool: SceneTool): JsonSchema {
  return mapSchema(offeredSchema(tool), ({ assetType, ...schema }) => schema);
}

function offeredSchema({
  declaration,
  bindings,
  takesAccountId,
  hasReferences,
}: SceneTool): JsonSchema {
  const schema = declaration.inputSchema;
  const properties = schema.properties ?? {};
  if (!takesAccountId) return { ...schema, properties };

  const accounts = accountsIn(bindings);
  const hint = hasReferences ? " A pinned asset chooses its own account." : "";
  const accountId: JsonSchema = {
    type: "string",
    enum: accounts.map(({ id }) => id),
    description: `The account to use: ${describeAccounts(accounts)}.${hint}`,
  };

  const isRequired = accounts.length > 1 && !hasReferences;

  return {
    ...schema,
    properties: { ...properties, accountId },
    ...(isRequired && { required: [...(schema.required ?? []), "accountId"] }),
  };
}
