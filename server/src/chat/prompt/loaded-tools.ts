import type { MessageRow } from "../../platform/db/schema/chats";
import type { SceneTool } from "../../tools/toolset/toolset";
import { loadedDefinition, namesLoadedBy } from "./search-tool";
import { type Room, type ToolDefinition, takeFitting } from "./tool-definition";

/**
 * The tools that were found or called most recently, as many as fit. Only the history is read, so
 * every server comes to the same list. They are in the order of their names, not of their use:
 * calling a loaded tool must leave the request's prefix, and so the vendor's cache, as it was.
 */
export function loadedTools(
  usable: SceneTool[],
  history: MessageRow[],
  room: Room,
): ToolDefinition[] {
  const byName = new Map(usable.map((tool) => [tool.declaration.name, tool]));
  const newestFirst = [...new Set(history.toReversed().flatMap(namesIn))].flatMap(
    (name) => byName.get(name) ?? [],
  );

  return takeFitting(newestFirst, room, (tool) => loadedDefinition(tool, room)).sort((a, b) =>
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

  // Searches made at once may find more than fits, and each should keep its best.
  return ranked.sort((a, b) => a.rank - b.rank).map(({ name }) => name);
}
