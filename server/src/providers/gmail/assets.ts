import {
  type AssetTypeDefinition,
  accountHealthy,
  type Browse,
  browseAccounts,
  defineAssetType,
  defineOAuthAccount,
} from "patchbay";
import { listLabels } from "./labels";
import { LabelCounts, MessageList, Profile } from "./replies";

/** Gmail's own estimate can be far off, so the matches on its largest page are counted. */
const MOST_COUNTED = 500;

const account = defineOAuthAccount({
  provider: "Gmail",
  service: "gmail",
  widget: {
    dashboardUrl: "https://mail.google.com/",
    async check({ http }) {
      const { emailAddress } = await http.get("/profile", { schema: Profile });

      return accountHealthy(`Connected as ${emailAddress}`);
    },
  },
});

const label = defineAssetType({
  id: "label",
  name: "Label",
  namePlural: "Labels",
  icon: "tag",
  parent: "account",
  display: { list: { title: "{{name}}" }, card: { body: "{{unread}} unread of {{messages}}" } },
  fields: [
    { key: "unread", label: "Unread", type: "number" },
    { key: "messages", label: "Messages", type: "number" },
  ],
  enrich: {
    fetch: ({ external_id: id }, _client, _token, { http }) =>
      http.get("/labels/{id}", { params: { id }, schema: LabelCounts }),
  },
  preview: {
    extract: ({ messagesUnread, messagesTotal }) => ({
      unread: messagesUnread,
      messages: messagesTotal,
    }),
  },
  contentTool: "gmail_search",
  actions: [
    { id: "unread", label: "Show Unread", tool: "gmail_search", input: { query: "is:unread" } },
  ],
});

const searchFilter = defineAssetType({
  id: "search_filter",
  name: "Search Filter",
  namePlural: "Search Filters",
  description: "A saved search. It is kept in Patchbay, and is not one of Gmail's own filters",
  icon: "line.3.horizontal.decrease.circle",
  parent: "account",
  crud: {
    create: {
      method: "form",
      buttonLabel: "Save a Search",
      fields: [
        { id: "name", label: "Name", type: { kind: "text" }, required: true },
        {
          id: "query",
          label: "Search",
          description: "As in Gmail's search box",
          type: { kind: "text", placeholder: "from:billing@example.com is:unread" },
          required: true,
        },
      ],
    },
    edit: true,
    delete: { confirm: "Remove this saved search? No mail is deleted." },
  },
  display: { list: { title: "{{name}}", subtitle: "{{query}}" }, card: { body: "{{summary}}" } },
  fields: [{ key: "query", label: "Search", type: "string" }],
  enrich: {
    async fetch({ fields }, _client, _token, { http }) {
      const { messages, nextPageToken } = await http.get("/messages", {
        query: { q: fields.query, maxResults: MOST_COUNTED },
        schema: MessageList,
      });

      return { matches: messages.length, hasMore: Boolean(nextPageToken) };
    },
  },
  preview: {
    extract: ({ matches, hasMore }) => ({
      matches,
      summary: `${matches}${hasMore ? "+" : ""} matching`,
    }),
  },
  contentTool: "gmail_search",
  actions: [{ id: "search", label: "Search", tool: "gmail_search" }],
});

export const assetTypes: AssetTypeDefinition[] = [account, label, searchFilter];

export const browse: Browse = async ({ type, sceneId }, context) => {
  if (type === "account" || !context.account) return browseAccounts(sceneId, "gmail");
  if (type === "search_filter") return { items: [], message: "Save a search to add a filter." };

  const labels = await listLabels(context.http);

  return {
    items: labels
      .map(({ id, name, type }) => ({ id, name, metadata: { type } }))
      .toSorted((a, b) => a.name.localeCompare(b.name)),
  };
};
