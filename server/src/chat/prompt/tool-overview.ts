import { formatCount, shorten } from "../../lib/text/text";
import { SEARCH_TOOL_NAME } from "../../tools/search/search";
import { wordsOf } from "../../tools/search/terms";
import type { SceneTool } from "../../tools/toolset/toolset";

const PREAMBLE = `There are too many tools to list at once (PATCHBAY_MAX_MODEL_TOOLS, PATCHBAY_MAX_TOOL_DEFINITION_CHARS). Use ${SEARCH_TOOL_NAME} to load those that you need, and search before you say that something cannot be done. The providers by id, with common words in their tools' names:`;

const MAX_LIST_CHARS = 4_000;
const MAX_NAME_CHARS = 60;
const MAX_TOPICS = 12;

/** These appear in every provider's tool names, so they do not distinguish one. */
const COMMON_VERBS = new Set(["get", "list", "create", "update", "delete", "set", "add", "remove"]);

/** Tells a model what there is to search for. It does not depend on what is loaded. */
export function describeProviders(tools: SceneTool[]): string {
  const groups = [...Map.groupBy(tools, ({ provider }) => provider.id).values()];
  const lineChars = Math.floor(MAX_LIST_CHARS / groups.length) - 1;
  const lines: string[] = [];
  let left = MAX_LIST_CHARS;

  for (const group of groups) {
    const line = providerLine(group, lineChars);
    left -= line.length + 1;
    if (left < 0) break;

    lines.push(line);
  }

  const rest = groups.length - lines.length;
  if (rest > 0) lines.push(`${formatCount(rest)} more providers can be searched too.`);

  return [PREAMBLE, ...lines].join("\n");
}

function providerLine(tools: SceneTool[], maxChars: number): string {
  const [{ provider }] = tools;
  const count = tools.length === 1 ? "1 tool" : `${formatCount(tools.length)} tools`;

  return topicsOf(tools).reduce(
    (line, topic) => (line.length + topic.length < maxChars ? `${line} ${topic}` : line),
    `- ${provider.id} (${shorten(provider.name, MAX_NAME_CHARS)}), ${count}:`,
  );
}

function topicsOf(tools: SceneTool[]): string[] {
  const words = tools
    .flatMap(({ provider, declaration }) => wordsOf(declaration.name.slice(provider.id.length)))
    .filter((word) => !COMMON_VERBS.has(word));

  return [...Map.groupBy(words, (word) => word)]
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, MAX_TOPICS)
    .map(([word]) => word);
}
