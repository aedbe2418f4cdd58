import pLimit from "p-limit";
import { type Asset, assetRef, HttpError, PatchbayError, type Tools } from "patchbay";
import { z } from "zod";
import { messageId, threadId } from "./arguments";
import { readAttachment } from "./attachments";
import { labelIdOf, listLabels } from "./labels";
import { getMessage, readInFull, summarise } from "./messages";
import { MessageList, Thread } from "./replies";

/** Gmail refuses a mailbox's requests when too many run at once. */
const AT_ONCE = 5;

const prefer = z
  .enum(["plain", "html"])
  .default("plain")
  .describe("Which version to read when there are both. Try html if the plain one is a stub");

function withinFilter(filter: Asset | undefined, query: string | undefined): string {
  const saved = filter?.fields.query;

  if (!saved) {
    throw new PatchbayError("invalid_input", "There is no such saved filter.", {
      field: "filter",
      suggestion: "Name one of this scene's, or put the search in query.",
    });
  }

  // A bracket could close the group below, and widen what the filter allows.
  if (query && /[(){}]/.test(query)) {
    throw new PatchbayError("invalid_input", "With a filter, query must have no brackets.", {
      field: "query",
    });
  }

  return query ? `(${saved}) (${query})` : saved;
}

/** A message may be deleted between the search and the reading of it. */
function unlessGone(thrown: unknown): undefined {
  if (thrown instanceof HttpError && thrown.status === 404) return undefined;

  throw thrown;
}

export const readTools: Tools = (tool) => [
  tool({
    name: "gmail_search",
    title: "Search mail",
    description:
      "Find email messages, newest first, with sender, subject, labels and a snippet. With no arguments it lists the latest mail. Read one with gmail_get_message.",
    readOnly: true,
    input: z.object({
      query: z
        .string()
        .trim()
        .optional()
        .describe("As in Gmail's search box: from:ann is:unread has:attachment newer_than:7d"),
      label: assetRef("gmail_label", "INBOX").optional().describe("Only this label, by name or id"),
      filter: assetRef("gmail_search_filter")
        .optional()
        .describe("A saved search filter. query and label narrow it"),
      includeSpamTrash: z.boolean().default(false),
      limit: z.int().min(1).max(50).default(20),
      cursor: z.string().min(1).optional().describe("The nextCursor of the page before"),
    }),
    async run({ query, label, filter, includeSpamTrash, limit, cursor }, { http, pinned }) {
      const q = filter ? withinFilter(pinned("gmail_search_filter", filter), query) : query;
      const labels = await listLabels(http);
      const labelId = label && labelIdOf(labels, label, "label");

      const { messages, nextPageToken } = await http.get("/messages", {
        query: {
          q: q || undefined,
          labelIds: labelId,
          includeSpamTrash: includeSpamTrash || labelId === "SPAM" || labelId === "TRASH",
          maxResults: limit,
          pageToken: cursor,
        },
        schema: MessageList,
      });

      // The list has nothing but ids.
      const found = await pLimit(AT_ONCE).map(messages, ({ id }) =>
        getMessage(http, id, "metadata").then((each) => summarise(each, labels), unlessGone),
      );

      return { messages: found.filter(Boolean), nextCursor: nextPageToken };
    },
  }),

  tool({
    name: "gmail_get_message",
    title: "Read a message",
    description: "Read one email: its headers, its body as text, and a list of its attachments.",
    readOnly: true,
    input: z.object({ messageId, prefer }),
    async run({ messageId, prefer }, { http }) {
      const message = await getMessage(http, messageId, "full");

      return readInFull(http, message, await listLabels(http), prefer);
    },
  }),

  tool({
    name: "gmail_get_thread",
    title: "Read a thread",
    description: "Read a whole email conversation, oldest message first. Do so before replying.",
    readOnly: true,
    input: z.object({
      threadId,
      prefer,
      limit: z.int().min(1).max(100).default(10).describe("Messages on a page"),
      page: z.int().min(1).default(1),
    }),
    async run({ threadId, prefer, limit, page }, { http }) {
      const { id, messages } = await http.get("/threads/{threadId}", {
        params: { threadId },
        schema: Thread,
      });
      const labels = await listLabels(http);
      const shown = messages.slice((page - 1) * limit, page * limit);

      return {
        id,
        messageCount: messages.length,
        nextPage: page * limit < messages.length ? page + 1 : undefined,
        messages: await pLimit(AT_ONCE).map(shown, (each) =>
          readInFull(http, each, labels, prefer),
        ),
      };
    },
  }),

  tool({
    name: "gmail_get_attachment",
    title: "Read an attachment",
    description:
      "Get a file attached to an email. Text comes as text, a picture as an image, and anything else as bytes.",
    readOnly: true,
    input: z.object({
      messageId,
      partId: z.string().min(1).describe("From the attachments that gmail_get_message lists"),
      encoding: z
        .enum(["auto", "base64"])
        .default("auto")
        .describe("base64 gives the exact bytes of any file"),
    }),
    run: (input, { http }) => readAttachment(http, input),
  }),
];
