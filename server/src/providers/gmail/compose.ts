/** Outgoing mail: who gets a reply, and the MIME that Gmail takes. */
import { type Http, PatchbayError } from "patchbay";
import type { Content } from "./arguments";
import { type Mailbox, readEnvelope } from "./envelope";
import { getMessage } from "./messages";
import { headerOf } from "./parts";
import { Profile } from "./replies";

export interface Mail extends Content {
  to: Mailbox[];
  subject: string;
  threadId?: string;
  inReplyTo?: string;
  references?: string[];
}

export interface Reply extends Content {
  messageId: string;
  replyAll: boolean;
  to?: Mailbox[];
}

/** Gmail adds the sender. */
export async function compose(mail: Mail): Promise<{ raw: string; threadId?: string }> {
  const { default: MailComposer } = await import("nodemailer/lib/mail-composer");
  const { body, threadId, ...rest } = mail;

  const message = new MailComposer({ ...rest, text: body, newline: "\r\n" }).compile();

  // Gmail learns of blind copies from the header, and then removes it.
  message.keepBcc = true;

  return { raw: (await message.build()).toString("base64url"), threadId };
}

/** To join a thread, a reply needs the thread's id, its subject, and both headers of references. */
export async function replyTo(http: Http, reply: Reply): Promise<Mail> {
  const { messageId, replyAll, to: chosen, ...content } = reply;

  const { payload, threadId, labelIds } = await getMessage(http, messageId, "metadata");
  const original = await readEnvelope(payload);
  const { emailAddress } = await http.get("/profile", { schema: Profile });

  // A reply to one's own message goes to its original recipients, whichever alias sent it.
  const isOwn = labelIds.includes("SENT");
  const author = original.replyTo.length > 0 ? original.replyTo : original.from;
  const self = [{ name: "", address: emailAddress }, ...(isOwn ? original.from : [])];

  const to = without([], chosen ?? (isOwn ? original.to : author));
  const others = replyAll ? without(self, [...original.to, ...original.cc]) : [];

  if (to.length === 0) {
    throw new PatchbayError("invalid_input", "That message has no address to reply to.", {
      field: "to",
      suggestion: "Say who gets the reply, in to.",
    });
  }

  const idsIn = (header: string): string[] => headerOf(payload, header).match(/<[^<>\s]+>/g) ?? [];
  const parent = idsIn("Message-ID").slice(0, 1);
  const earlier = idsIn("References").length > 0 ? idsIn("References") : idsIn("In-Reply-To");

  return {
    ...content,
    to,
    cc: without(to, [...others, ...content.cc]),
    subject: /^re:/i.test(original.subject) ? original.subject : `Re: ${original.subject}`,
    threadId,
    inReplyTo: parent.at(0),
    references: [...earlier, ...parent],
  };
}

/** Each address once, and none of those that are `taken`. */
function without(taken: Mailbox[], mailboxes: Mailbox[]): Mailbox[] {
  const seen = new Set(["", ...taken.map(({ address }) => address.toLowerCase())]);

  return mailboxes.filter(({ address }) => {
    const key = address.toLowerCase();

    return !seen.has(key) && seen.add(key);
  });
}
