import { defineUnifiedProvider } from "patchbay";
import { readRpcStatus } from "patchbay/http";
import { assetTypes, browse } from "./assets";
import { organiseTools } from "./organise-tools";
import { readTools } from "./read-tools";
import { writeTools } from "./write-tools";

export default defineUnifiedProvider({
  id: "gmail",
  name: "Gmail",
  icon: "envelope",
  color: "EA4335",
  logo: { type: "simpleIcons", slug: "gmail" },
  website: {
    tagline: "Search, read, write and sort your mail",
    description:
      "Let an AI find and read mail with its attachments, draft and send messages, reply in a thread, and keep the inbox in order.",
    category: "communication",
    useCases: [
      "Sum up what is unread",
      "Draft a reply in its thread",
      "Save a search and watch how many messages match",
      "Label and archive mail",
    ],
    public: true,
    docsUrl: "https://developers.google.com/workspace/gmail/api",
    notes: [
      "It signs in through the OAuth app of the `google` provider, whose project must have the Gmail API enabled.",
      "It asks for `gmail.modify`, a restricted scope. That is the narrowest that can label mail, and it cannot delete mail for good.",
      "Anyone can write to an inbox, so what a model reads there may try to instruct it. Sending and trashing wait for approval by default.",
      "Mail is sent from the account's default address, and not from its aliases.",
      "An attachment comes as base64, a third larger than its file, and must fit within the server's limit on a reply.",
      "Messages are not assets. In a pinned-only scene an AI can search within pinned labels and filters and apply pinned labels, but cannot open or send mail.",
    ],
  },
  instructionText: "Sign in with your Google account, and leave every permission ticked.",
  dashboardUrl: "https://mail.google.com/",

  auth: { type: "oauth", oauthProvider: "google" },
  api: { baseUrl: "https://gmail.googleapis.com/gmail/v1/users/me", readError: readRpcStatus },
  assetTypes,
  browse,
  tools: (tool) => [...readTools(tool), ...writeTools(tool), ...organiseTools(tool)],
  keywords: { gmail: "email mail inbox", label: "folder archive star unread" },

  checks: {
    against:
      "Google's Discovery document for Gmail v1. What it sends is read back by `postal-mime`",
    inputs: { gmail_label_messages: { threadId: "18c2f0a1b2c3d4e5", add: ["STARRED"] } },
  },
});
