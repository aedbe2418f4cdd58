import { z } from "zod";

/** What the search tool takes, in a chat and over MCP. */
export const SearchArguments = z.strictObject({
  query: z
    .string()
    .optional()
    .describe(
      'A few words for the action and its object, such as "create invoice", or exact tool names. Leave it out to list tools in order.',
    ),
  provider: z.string().optional().describe("Only the tools of the provider with this id."),
  offset: z.int().min(0).optional().describe("The nextOffset of an earlier answer."),
});
