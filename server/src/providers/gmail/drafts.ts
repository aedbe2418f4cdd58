import { type Http, PatchbayError, quote } from "patchbay";
import { z } from "zod";
import { type Mailbox, readEnvelope } from "./envelope";
import { Message } from "./replies";

const Saved = z.object({ message: Message });

/** A draft is saved without approval, and its id alone does not show the approver who will receive it. */
export async function checkDraft(
  http: Http,
  id: string,
  expected: { recipients: Mailbox[]; subject: string },
): Promise<void> {
  const { message } = await http.get("/drafts/{id}", {
    params: { id },
    query: { format: "metadata" },
    schema: Saved,
  });
  const { to, cc, bcc, subject } = await readEnvelope(message.payload);
  const addresses = addressesOf([...to, ...cc, ...bcc]);

  if (addresses !== addressesOf(expected.recipients))
    throw notSent("recipients", `goes to ${addresses || "nobody"}`);
  if (subject.trim() !== expected.subject.trim())
    throw notSent("subject", `has the subject ${quote(subject)}`);
}

function addressesOf(mailboxes: Mailbox[]): string {
  return [...new Set(mailboxes.map(({ address }) => address.toLowerCase()))].sort().join(", ");
}

function notSent(field: string, fact: string): PatchbayError {
  return new PatchbayError("invalid_input", `That draft ${fact}, so it was not sent.`, { field });
}
