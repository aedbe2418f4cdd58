import type { Http, JsonObject, Tools } from "patchbay";
import { z } from "zod";
import { Content, messageId, recipient, subject } from "./arguments";
import { compose, type Mail, replyTo } from "./compose";
import { checkDraft } from "./drafts";
import { formatMailboxes } from "./envelope";
import { Draft, MessageIds } from "./replies";

const Reply = z.object({
  messageId,
  ...Content.shape,
  replyAll: z.boolean().default(false).describe("Copy in everyone else who got the message"),
  to: z
    .array(recipient)
    .min(1)
    .optional()
    .describe("In place of the message's Reply-To or sender, which is the default"),
});

function addressing({ to, cc, bcc, subject }: Mail): JsonObject {
  return { to: formatMailboxes(to), cc: formatMailboxes(cc), bcc: formatMailboxes(bcc), subject };
}

async function send(http: Http, mail: Mail): Promise<JsonObject> {
  const sent = await http.post("/messages/send", { json: await compose(mail), schema: MessageIds });

  return { ...sent, ...addressing(mail) };
}

async function saveDraft(http: Http, mail: Mail): Promise<JsonObject> {
  const { id, message } = await http.post("/drafts", {
    json: { message: await compose(mail) },
    schema: Draft,
  });

  return { draftId: id, messageId: message?.id, threadId: message?.threadId, ...addressing(mail) };
}

export const writeTools: Tools = (tool) => [
  tool({
    name: "gmail_send_message",
    title: "Send a message",
    description: "Send a new email now. To answer one, use gmail_send_reply.",
    requiresApproval: true,
    destructive: false,
    input: z.object({ to: z.array(recipient).min(1), subject, ...Content.shape }),
    run: (mail, { http }) => send(http, mail),
  }),

  tool({
    name: "gmail_send_reply",
    title: "Send a reply",
    description:
      "Answer an email now, in its thread. The recipients and the subject follow from that message, which is not quoted.",
    requiresApproval: true,
    destructive: false,
    input: Reply,
    run: async (reply, { http }) => send(http, await replyTo(http, reply)),
  }),

  tool({
    name: "gmail_create_draft",
    title: "Draft a message",
    description: "Save a new email as a draft, for a person to look over. Nothing is sent.",
    destructive: false,
    input: z.object({ to: z.array(recipient).default([]), subject, ...Content.shape }),
    run: (mail, { http }) => saveDraft(http, mail),
  }),

  tool({
    name: "gmail_draft_reply",
    title: "Draft a reply",
    description: "Save an answer to an email as a draft in its thread. Nothing is sent.",
    destructive: false,
    input: Reply,
    run: async (reply, { http }) => saveDraft(http, await replyTo(http, reply)),
  }),

  tool({
    name: "gmail_send_draft",
    title: "Send a draft",
    description:
      "Send a saved draft as it now stands. It is refused unless its recipients and subject are the ones given.",
    requiresApproval: true,
    input: z.object({
      draftId: z.string().min(1).describe("From gmail_create_draft or gmail_draft_reply"),
      recipients: z.array(recipient).min(1).describe("Everyone in its to, cc and bcc"),
      subject,
    }),
    async run({ draftId, ...expected }, { http }) {
      await checkDraft(http, draftId, expected);

      return http.post("/drafts/send", { json: { id: draftId }, schema: MessageIds });
    },
  }),
];
