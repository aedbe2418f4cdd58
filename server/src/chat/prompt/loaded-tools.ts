import type { MessageRow } from "../../platform/db/schema/chats";
import type { SceneTool } from "../../tools/toolset/toolset";
import { loadedDefinition, namesLoadedBy } from "./search-tool";
import { type ToolBudget, type ToolDefinition, takeFitting } from "./tool-definition";

/**
 * The most recently found or called tools, as many as fit. It depends on the history alone, so every
 * server computes the same list. They are sorted by name, not by use, so that calling one does not
 * change the request's prefix and invalidate the vendor's prompt cache.
 */
export function loadedTools(
  usable: SceneTool[],
  history: MessageRow[],
  budget: ToolBudget,
): ToolDefinition[] {
  const byName = new Map(usable.map((tool) => [tool.declaration.name, tool]));
  const newestFirst = [...new Set(history.toReversed().flatMap(namesIn))].flatMap(
    (name) => byName.get(name) ?? [],
  );

  return takeFitting(newestFirst, budget, (tool) => loadedDefinition(tool, budget)).sort((a, b) =>
    a.name < b.name ? -1 : 1,
  );
}

/** A call counts too, since the search that led to it may have been trimmed away. */
function namesIn({ parts }: MessageRow): string[] {
  const ranked = parts.flatMap((part) => {
    if (part.type === "tool_call") return [{ name: part.name, rank: 0 }];
    if (part.type !== "tool_result") return [];

    return namesLoadedBy(part).map((name, rank) => ({ name, rank }));
  });

  // Parallel searches may find more than fits, and each should keep its best matches.
  return ranked.sort((a, b) => a.rank - b.rank).map(({ name }) => name);
}
