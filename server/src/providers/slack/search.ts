import { PatchbayError, type Tools } from "patchbay";
import { z } from "zod";
import { channel, getChannel } from "./channels";
import type { SlackClient } from "./client";
import { showMessages } from "./messages";
import { Message } from "./replies";

/** Fixed, since with pages of one a caller could easily count the private matches that are left out. */
const PAGE_SIZE = 50;
const LAST_PAGE = 100;

const Match = Message.extend({
  permalink: z.string().optional(),
  channel: z.object({
    id: z.string(),
    name: z.string().optional(),
    is_private: z.boolean().optional(),
    is_im: z.boolean().optional(),
    is_mpim: z.boolean().optional(),
  }),
});
type Match = z.output<typeof Match>;

const Results = z.object({
  messages: z.object({
    matches: z.array(Match).default([]),
    paging: z.object({ pages: z.number().optional() }).optional(),
  }),
});

/** The token sees all that its person sees, and everybody here may use it. In doubt, a match is private. */
function isPublic({ channel }: Match): boolean {
  const { id, is_private, is_im, is_mpim } = channel;

  return id.startsWith("C") && is_private === false && !is_im && !is_mpim;
}

/** A match that is a reply names its thread only in its link. */
function threadOf({ permalink = "" }: Match): string | undefined {
  return URL.parse(permalink)?.searchParams.get("thread_ts") ?? undefined;
}

export const searchTools: Tools<SlackClient> = (tool) => [
  tool({
    name: "slack_search_messages",
    description:
      "Search the messages of public channels, even those that the bot is not in. Private channels and direct messages are never shown, so a page may be short or empty and still have a nextPage.",
    readOnly: true,
    input: z.object({
      query: z
        .string()
        .min(1)
        .describe('Words or a "phrase", with any of from:<@USERID>, after:2026-01-31 and has:link'),
      channel: channel.optional().describe("Search this channel alone: its id or #name"),
      sort: z.enum(["relevance", "newest"]).default("relevance"),
      page: z.int().min(1).max(LAST_PAGE).default(1),
    }),
    async run({ query, channel, sort, page }, context) {
      const asUser = context.client.asUser();
      const within = channel ? await getChannel(context.http, channel) : undefined;

      if (within?.isPrivate) {
        throw new PatchbayError(
          "invalid_input",
          `${within.name} is private, so it is not searched.`,
          {
            field: "channel",
            suggestion: "Read it with slack_list_messages.",
          },
        );
      }

      const { messages } = await asUser.get("/search.messages", {
        query: {
          query: within ? `${query} in:${within.name}` : query,
          sort: sort === "newest" ? "timestamp" : "score",
          count: PAGE_SIZE,
          page,
        },
        schema: Results,
      });

      // The query may name channels of its own, which must not widen the search.
      const matches = messages.matches
        .filter(isPublic)
        .filter((match) => !within || match.channel.id === within.id);
      const shown = await showMessages(context, matches);

      return {
        messages: matches.map((match, index) => ({
          channelId: match.channel.id,
          channel: match.channel.name && `#${match.channel.name}`,
          ...shown[index],
          threadTs: match.thread_ts ?? threadOf(match),
          url: match.permalink,
        })),
        nextPage: page < Math.min(messages.paging?.pages ?? 1, LAST_PAGE) ? page + 1 : undefined,
      };
    },
  }),
];
