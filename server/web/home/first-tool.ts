import type { SceneTool } from "../api/contract";

/** The tool to try first: the read-only one with the fewest required arguments. */
export function firstTool(tools: SceneTool[], providers: string[]): SceneTool | undefined {
  const effortOf = ({ inputSchema: { required } }: SceneTool): number =>
    Array.isArray(required) ? required.filter((name) => name !== "accountId").length : 0;

  return tools
    .filter(({ provider }) => providers.includes(provider))
    .filter(({ readOnly, policy }) => readOnly && policy !== "deny")
    .sort((a, b) => effortOf(a) - effortOf(b))
    .at(0);
}
