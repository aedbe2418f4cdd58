import type { Tools } from "patchbay";
import { z } from "zod";
import { channel, channelId } from "./channels";
import type { SlackClient } from "./client";
import { showMessages, ts } from "./messages";
import { Messages } from "./replies";
import { cursor } from "./requests";

const limit = z.int().min(1).max(200).default(50);
const moment = z.union([z.iso.datetime({ offset: true }), z.iso.date()]).optional();

function toSeconds(time: string | undefined): number | undefined {
  return time === undefined ? undefined : Date.parse(time) / 1000;
}

export const readTools: Tools<SlackClient> = (tool) => [
  tool({
    name: "slack_list_messages",
    description:
      "Read a channel's history, newest first. Replies in threads are left out: for a message with a replyCount, use slack_list_replies.",
    readOnly: true,
    input: z.object({
      channel,
      after: moment.describe("An ISO time with its offset, or a date for its start in UTC"),
      before: moment.describe("In the same form as after"),
      limit,
      cursor,
    }),
    async run({ channel, after, before, limit, cursor }, context) {
      const { http } = context;
      const id = await channelId(http, channel);

      const page = await http.get("/conversations.history", {
        query: { channel: id, oldest: toSeconds(after), latest: toSeconds(before), limit, cursor },
        schema: Messages,
      });

      return {
        channelId: id,
        messages: await showMessages(context, page.messages),
        nextCursor: page.response_metadata?.next_cursor,
      };
    },
  }),

  tool({
    name: "slack_list_replies",
    description: "Read a thread: its first message and then the replies, oldest first.",
    readOnly: true,
    input: z.object({
      channel,
      threadTs: ts.describe("The ts of the thread's first message"),
      limit,
      cursor,
    }),
    async run({ channel, threadTs, limit, cursor }, context) {
      const { http } = context;
      const id = await channelId(http, channel);

      const page = await http.get("/conversations.replies", {
        query: { channel: id, ts: threadTs, limit, cursor },
        schema: Messages,
      });

      return {
        channelId: id,
        messages: await showMessages(context, page.messages),
        nextCursor: page.response_metadata?.next_cursor,
      };
    },
  }),
];
