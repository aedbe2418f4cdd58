import type { Tools } from "patchbay";
import { z } from "zod";
import { channel, channelId } from "./channels";
import { ts } from "./messages";
import { Ok } from "./replies";
import { write } from "./requests";
import { escapeText } from "./text";

const Written = z
  .object({ channel: z.string(), ts: z.string() })
  .transform(({ channel, ts }) => ({ channelId: channel, ts }));

const Wording = z.object({
  text: z
    .string()
    .min(1)
    .max(4000)
    .describe("In Slack's format, not Markdown: *bold*, _italic_, `code`, and bare URLs"),
  allowMarkup: z
    .boolean()
    .default(false)
    .describe(
      "Makes <@USERID>, <!here> and <!channel> notify people, and <url|label> a link. Otherwise they stay text",
    ),
});

const Target = z.object({ channel, ts: ts.describe("The message's ts") });

const Reaction = Target.extend({
  emoji: z
    .string()
    .min(1)
    .overwrite((name) => name.replace(/^:|:$/g, ""))
    .describe("An emoji's name, such as thumbsup"),
});

/** Without `link_names`, a bare @here is text too. */
function worded({ text, allowMarkup }: z.output<typeof Wording>): object {
  return { text: allowMarkup ? text : escapeText(text), link_names: false };
}

export const writeTools: Tools = (tool) => [
  tool({
    name: "slack_post_message",
    description:
      "Post a message as the bot: in a channel, in a thread, or directly to a person. It gives the ts by which to edit it or reply to it.",
    requiresApproval: true,
    destructive: false,
    input: z.object({
      channel: channel.describe("A channel's id or #name, or a person's id for a direct message"),
      ...Wording.shape,
      threadTs: ts.optional().describe("To reply in a thread: the ts of its first message"),
      alsoToChannel: z.boolean().optional().describe("Shows a reply in the channel too"),
    }),
    async run({ channel, threadTs, alsoToChannel, ...wording }, { http }) {
      const json = {
        channel: await channelId(http, channel),
        thread_ts: threadTs,
        reply_broadcast: alsoToChannel,
        ...worded(wording),
      };

      return write(http, "/chat.postMessage", json, Written);
    },
  }),

  tool({
    name: "slack_update_message",
    description: "Replace the whole text of a message that the bot posted.",
    requiresApproval: true,
    input: Target.extend(Wording.shape),
    async run({ channel, ts, ...wording }, { http }) {
      // Unlike a new message, an edit is by default parsed as if a person had typed it.
      const json = {
        channel: await channelId(http, channel),
        ts,
        parse: "none",
        ...worded(wording),
      };

      return write(http, "/chat.update", json, Written);
    },
  }),

  tool({
    name: "slack_delete_message",
    description: "Delete a message that the bot posted. This cannot be undone.",
    requiresApproval: true,
    input: Target,
    async run({ channel, ts }, { http }) {
      await write(http, "/chat.delete", { channel: await channelId(http, channel), ts }, Ok);

      return { deleted: ts };
    },
  }),

  tool({
    name: "slack_add_reaction",
    description: "React to a message with an emoji, as the bot.",
    requiresApproval: true,
    destructive: false,
    input: Reaction,
    async run({ channel, ts, emoji }, { http }) {
      const json = { channel: await channelId(http, channel), timestamp: ts, name: emoji };
      await write(http, "/reactions.add", json, Ok);

      return { added: emoji };
    },
  }),

  tool({
    name: "slack_remove_reaction",
    description: "Take back one of the bot's own reactions to a message.",
    requiresApproval: true,
    input: Reaction,
    async run({ channel, ts, emoji }, { http }) {
      const json = { channel: await channelId(http, channel), timestamp: ts, name: emoji };
      await write(http, "/reactions.remove", json, Ok);

      return { removed: emoji };
    },
  }),
];
