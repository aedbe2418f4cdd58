/** The compact form: three tools through which all of the scene's are found, read and called. */
import { z } from "zod";
import { notFound, PatchbayError } from "../lib/errors";
import { shorten } from "../lib/text/text";
import { defineOwnTool } from "../tools/own-tool";
import { isBlockedByReadOnly } from "../tools/policy/enforce";
import { SearchArguments } from "../tools/search/arguments";
import { SEARCH_TOOL_NAME, searchTools } from "../tools/search/search";
import { findTool } from "../tools/toolset/find-tool";
import { callOverMcp } from "./call";
import { offeredTools, toMcpTool } from "./listing";
import { type McpTool, OWN_TOOLS } from "./own-tools";
import { jsonResult } from "./results";

const PAGE_TOOLS = 10;
const SUMMARY_CHARS = 300;

const SEARCH: McpTool = defineOwnTool({
  name: SEARCH_TOOL_NAME,
  description:
    "Finds tools of the connected services. Search for one task at a time, then read the tool with patchbay_describe_tool.",
  input: SearchArguments,

  async run(_app, { agent, toolset }, { offset = 0, ...query }) {
    const matches = searchTools(toolset, query).filter((tool) => !isBlockedByReadOnly(tool, agent));
    const end = offset + PAGE_TOOLS;

    return jsonResult({
      tools: matches.slice(offset, end).map(({ declaration: { name, description, readOnly } }) => ({
        name,
        description: shorten(description, SUMMARY_CHARS),
        readOnly: readOnly === true,
      })),
      total: matches.length,
      nextOffset: end < matches.length ? end : undefined,
    });
  },
});

const DESCRIBE: McpTool = defineOwnTool({
  name: "patchbay_describe_tool",
  description: "Gives a tool's whole description and the schema of its arguments.",
  input: z.strictObject({ name: z.string() }),

  async run(_app, exchange, { name }) {
    const own = findOwnTool(name);
    if (own) return jsonResult({ ...own.definition });

    const tool = findTool(exchange.toolset, name);
    if (!offeredTools(exchange).includes(tool))
      throw notFound("tool", name, "This token may not use it.");

    return jsonResult({ ...toMcpTool(tool) });
  },
});

export const CALL: McpTool = defineOwnTool({
  name: "patchbay_call_tool",
  description: "Calls a tool that a search found.",
  input: z.strictObject({
    name: z.string(),
    input: z.looseObject({}).optional().describe("The tool's arguments."),
  }),

  async run(app, exchange, { name, input = {} }) {
    const own = findOwnTool(name);

    if (own === CALL) {
      throw new PatchbayError("invalid_input", `${name} cannot call itself.`, {
        field: "name",
        suggestion: "Give the name of the tool that you want to call.",
      });
    }

    return own ? own.answer(app, exchange, input) : callOverMcp(app, exchange, name, input);
  },
});

export const COMPACT_TOOLS: McpTool[] = [SEARCH, DESCRIBE, CALL];

/** Finds one of Patchbay's own tools, whether or not the list is compact. */
export function findOwnTool(name: string): McpTool | undefined {
  return [...COMPACT_TOOLS, ...OWN_TOOLS].find(({ definition }) => definition.name === name);
}
