import { defineUnifiedProvider } from "patchbay";
import { account } from "./account";
import { browse, channelType } from "./assets";
import { channelTools } from "./channels";
import { SlackClient } from "./client";
import { readError } from "./errors";
import { APPS_URL, BOT_SCOPES, oauth } from "./oauth";
import { readTools } from "./read-tools";
import { searchTools } from "./search";
import { userTools } from "./users";
import { writeTools } from "./write-tools";

export default defineUnifiedProvider<SlackClient>({
  id: "slack",
  name: "Slack",
  icon: "bubble.left.and.bubble.right",
  color: "4A154B",

  logo: { type: "svgLogos", slug: "slack-icon" },
  website: {
    tagline: "Read, search and post in your team's channels",
    description:
      "Let an AI follow channels and threads, find people and messages, and post as a bot.",
    category: "communication",
    useCases: [
      "Sum up what a channel discussed this week",
      "Find where a decision was made",
      "Post an update, or answer in a thread",
    ],
    public: true,
    docsUrl: "https://docs.slack.dev/apis/web-api/",
    notes: [
      "The bot reads and posts only in channels that it is in. It can join a public one; a member must invite it to a private one. Whoever may use the account can then read that channel.",
      "Slack lets no bot search, so search uses the token of the person who last signed in, or a pasted user token. That token can see their private channels and direct messages, so Patchbay shows matches from public channels alone, and no totals. A further page can still betray roughly how many private messages match.",
      "Without a user token, everything but search works.",
      "Token rotation works for an account that signed in. A pasted token is never renewed, and is not revoked when its account is removed.",
      "A mention such as `<!channel>` stays text unless the call sets `allowMarkup`.",
      "Slack limits history and threads far more tightly for apps that are distributed outside its Marketplace. An app made for your own workspace is exempt.",
      "The bot can send direct messages, but not read them. Files are listed, but neither read nor uploaded. Installing for a whole Enterprise organisation is not supported.",
    ],
  },

  auth: { type: "oauth", scopes: BOT_SCOPES, credentialField: "bot_token" },
  oauth,
  instructionText: "Sign in to Slack, or install an app of your own and paste its bot token.",
  dashboardUrl: APPS_URL,
  api: { baseUrl: "https://slack.com/api", readError },

  assetTypes: [account, channelType],
  browse,
  createJobClient: async (config) => new SlackClient(config),
  tools: (tool) =>
    [channelTools, readTools, searchTools, writeTools, userTools].flatMap((tools) => tools(tool)),

  keywords: { message: "dm chat", channel: "room", "post message": "tell announce ping dm" },

  checks: {
    against:
      "Slack's method reference for arguments, scopes and replies, and its 2021 Swagger file for the objects in them",
    fields: { user_token: "xoxp-sample-user-token" },
  },
});
