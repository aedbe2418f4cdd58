import { assetRef, type Http, PatchbayError, quote, type Tools } from "patchbay";
import { z } from "zod";
import { FIND_CHANNEL } from "./errors";
import { Channel, OneChannel, Paged } from "./replies";
import { cursor, type Found, LARGEST_PAGE, matches, nextPage, scan, write } from "./requests";

/** Names are in lower case, so none looks like an id. */
const ID = /^[A-Z][A-Z0-9]{8,}$/;

const Channels = Paged.extend({ channels: z.array(Channel) });
const ALL_TYPES = "public_channel,private_channel";

export const channel = assetRef("slack_channel", "C0123ABCDEF").describe(
  "The channel's id, or its name as #name. An id is faster",
);

export function listChannels(
  http: Http,
  options: { search?: string; cursor?: string; includeArchived?: boolean },
): Promise<Found<Channel>> {
  const { search, cursor, includeArchived } = options;

  return scan(http, "/conversations.list", {
    query: { types: ALL_TYPES, exclude_archived: !includeArchived, cursor },
    schema: Channels,
    isSearch: Boolean(search),
    pick: ({ channels }) =>
      channels.filter(({ name, topic, purpose }) => matches(search, [name, topic, purpose])),
  });
}

/** Nearly all of Slack's methods take only an id, and none finds a channel by name. */
export async function channelId(http: Http, idOrName: string): Promise<string> {
  if (ID.test(idOrName)) return idOrName;

  const name = `#${idOrName.replace(/^#/, "").toLowerCase()}`;
  const pages = http.pages("/conversations.list", {
    query: { types: ALL_TYPES, limit: LARGEST_PAGE },
    schema: Channels,
    next: (page) => nextPage(page),
  });

  for await (const { channels } of pages) {
    const found = channels.find((each) => each.name === name);
    if (found) return found.id;
  }

  throw new PatchbayError("service_not_found", `The bot sees no channel ${quote(name)}.`, {
    field: "channel",
    suggestion: FIND_CHANNEL,
  });
}

export async function getChannel(http: Http, idOrName: string): Promise<Channel> {
  const query = { channel: await channelId(http, idOrName), include_num_members: true };

  return (await http.get("/conversations.info", { query, schema: OneChannel })).channel;
}

export const channelTools: Tools = (tool) => [
  tool({
    name: "slack_list_channels",
    description:
      "List or search the public channels, and the private ones that the bot is in. The bot can read and post only where isMember is true.",
    readOnly: true,
    input: z.object({
      query: z.string().optional().describe("Part of a name, topic or purpose"),
      includeArchived: z.boolean().default(false),
      cursor,
    }),
    async run({ query, ...options }, { http }) {
      const { items, nextCursor } = await listChannels(http, { ...options, search: query });

      return { channels: items, nextCursor };
    },
  }),

  tool({
    name: "slack_get_channel",
    description:
      "A channel's topic, purpose and size, whether the bot is in it, and whether people from other organisations are.",
    readOnly: true,
    input: z.object({ channel }),
    run: ({ channel }, { http }) => getChannel(http, channel),
  }),

  tool({
    name: "slack_join_channel",
    description:
      "Add the bot to a public channel, so that it can read and post there. The members see that it joined. For a private channel, a member must invite it.",
    requiresApproval: true,
    destructive: false,
    input: z.object({ channel }),
    async run({ channel }, { http }) {
      const json = { channel: await channelId(http, channel) };
      const joined = await write(http, "/conversations.join", json, OneChannel);

      return { ...joined.channel, isMember: true };
    },
  }),
];
