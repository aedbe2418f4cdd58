import { notFound, PatchbayError, quote } from "../../lib/errors";
import { formatCount, shorten } from "../../lib/text/text";
import { searchTools } from "../search/search";
import { usableTools } from "./tool-list";
import type { SceneTool, Toolset } from "./toolset";

const NAMES_SUGGESTED = 20;

export function findTool(toolset: Toolset, name: string): SceneTool {
  const tool = toolset.tools.get(name);
  if (tool) return tool;

  const [providerId] = name.split("_");
  const failure = toolset.failures.find(
    (failed) => failed.provider === providerId && (failed.tool ?? name) === name,
  );

  if (failure) {
    const { message, suggestion, retryable } = failure.error;

    throw new PatchbayError("not_found", `${quote(name)} is not available. ${message}`, {
      suggestion,
      retryable,
    });
  }

  throw notFound("tool", shorten(name, 100), suggestTools(toolset, providerId, name));
}

function suggestTools(toolset: Toolset, providerId: string, name: string): string {
  const siblings = usableTools(toolset).filter(({ provider }) => provider.id === providerId);

  if (siblings.length === 0)
    return "A provider's tools appear once one of its accounts is connected.";
  if (siblings.length <= NAMES_SUGGESTED) return `This provider has: ${namesOf(siblings)}.`;

  const nearest = searchTools(toolset, { query: name, provider: providerId });

  return `This provider has ${formatCount(siblings.length)} tools. The nearest are: ${namesOf(nearest)}.`;
}

function namesOf(tools: SceneTool[]): string {
  return tools
    .slice(0, NAMES_SUGGESTED)
    .map(({ declaration }) => declaration.name)
    .join(", ");
}
