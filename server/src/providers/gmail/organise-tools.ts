import { assetRef, PatchbayError, type Tools } from "patchbay";
import { z } from "zod";
import { messageId, threadId } from "./arguments";
import { labelIdOf, labelNames, listLabels } from "./labels";
import { Label, MessageIds } from "./replies";

/** Gmail deletes what has these labels after 30 days, so adding one must not pass unapproved. */
const DISCARDING = ["TRASH", "SPAM"];

const labelList = z.array(assetRef("gmail_label", "STARRED")).max(100).default([]);

export const organiseTools: Tools = (tool) => [
  tool({
    name: "gmail_list_labels",
    title: "List labels",
    description: "List all of the mailbox's labels, which are its folders.",
    readOnly: true,
    run: async (_input, { http }) => ({ labels: await listLabels(http) }),
  }),

  tool({
    name: "gmail_create_label",
    title: "Create a label",
    description: "Create a label for sorting email.",
    destructive: false,
    input: z.object({
      name: z.string().trim().min(1).max(225).describe("A slash nests it: Clients/Acme"),
    }),
    run: (json, { http }) => http.post("/labels", { json, schema: Label }),
  }),

  tool({
    name: "gmail_label_messages",
    title: "Label messages",
    description:
      "Add and remove labels on emails, or on a whole thread. Remove INBOX to archive, remove UNREAD to mark as read, and add STARRED to star.",
    input: z
      .object({
        messageIds: z.array(messageId).min(1).max(1000).optional(),
        threadId: threadId.optional().describe("A whole thread, in place of messageIds"),
        add: labelList.describe("Labels to add, by name or id"),
        remove: labelList.describe("Labels to remove, by name or id"),
      })
      .refine((input) => !input.messageIds !== !input.threadId, "Give messageIds or threadId.")
      .refine(({ add, remove }) => add.length + remove.length > 0, "Give add or remove."),
    async run({ messageIds, threadId, add, remove }, { http }) {
      const labels = await listLabels(http);
      const addLabelIds = add.map((label) => labelIdOf(labels, label, "add"));
      const removeLabelIds = remove.map((label) => labelIdOf(labels, label, "remove"));
      const change = { addLabelIds, removeLabelIds };

      if (addLabelIds.some((id) => DISCARDING.includes(id))) {
        throw new PatchbayError("invalid_input", "TRASH and SPAM cannot be added as labels.", {
          field: "add",
          suggestion: "Use gmail_trash_message.",
        });
      }

      await (threadId
        ? http.post("/threads/{threadId}/modify", { params: { threadId }, json: change })
        : http.post("/messages/batchModify", { json: { ids: messageIds, ...change } }));

      return {
        added: labelNames(labels, addLabelIds),
        removed: labelNames(labels, removeLabelIds),
      };
    },
  }),

  tool({
    name: "gmail_trash_message",
    title: "Trash a message",
    description: "Move an email to the trash, where Gmail deletes it after 30 days.",
    requiresApproval: true,
    input: z.object({ messageId }),
    async run(params, { http }) {
      const ids = await http.post("/messages/{messageId}/trash", { params, schema: MessageIds });

      return { ...ids, trashed: true };
    },
  }),

  tool({
    name: "gmail_restore_message",
    title: "Restore a message",
    description: "Take an email back out of the trash.",
    destructive: false,
    input: z.object({ messageId }),
    async run(params, { http }) {
      const ids = await http.post("/messages/{messageId}/untrash", { params, schema: MessageIds });

      return { ...ids, trashed: false };
    },
  }),
];
