import { type Browse, browseAccounts, defineAssetType } from "patchbay";
import { getChannel, listChannels } from "./channels";
import type { Channel } from "./replies";

export const channelType = defineAssetType({
  id: "channel",
  name: "Channel",
  namePlural: "Channels",
  icon: "number",
  parent: "account",
  hasSearch: true,

  display: { list: { title: "{{name}}", subtitle: "{{topic}}" }, card: { body: "{{purpose}}" } },
  fields: [
    { key: "topic", label: "Topic", type: "string" },
    { key: "memberCount", label: "Members", type: "number" },
    { key: "isPrivate", label: "Private", type: "boolean" },
  ],

  enrich: { fetch: (asset, _client, _token, { http }) => getChannel(http, asset.external_id) },
  health: {
    rules: [
      { when: ({ isArchived }: Channel) => isArchived, status: "red", reason: "Archived" },
      {
        when: ({ isMember }: Channel) => !isMember,
        status: "yellow",
        reason: "The bot is not a member, so it cannot read or post",
      },
    ],
    default: { status: "green", reason: "The bot is a member" },
  },
  preview: { extract: ({ id, name, ...facts }: Channel) => facts },

  contentTool: "slack_list_messages",
  actions: [
    {
      id: "open",
      label: "Open in Slack",
      url: "https://slack.com/app_redirect?channel={{external_id}}",
    },
    {
      id: "join",
      label: "Add the Bot",
      tool: "slack_join_channel",
      confirm: "Add the bot to {{name}}?",
    },
  ],
});

export const browse: Browse = async ({ type, sceneId, search, cursor }, { account, http }) => {
  if (type === "account" || !account) return browseAccounts(sceneId, "slack");

  const { items, nextCursor } = await listChannels(http, { search, cursor });

  return {
    items: items.map(({ id, name, topic, purpose, memberCount, isPrivate }) => ({
      id,
      name,
      description: purpose,
      metadata: { topic, purpose, memberCount, isPrivate },
    })),
    nextCursor,
    message: "No channel was found. A private one shows once a member has invited the bot.",
  };
};
