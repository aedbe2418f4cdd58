/** Messages, in the form that is of most use to a model. */
import type { Http, JsonObject } from "patchbay";
import { formatMailboxes, readEnvelope } from "./envelope";
import { htmlAsText } from "./html";
import { labelNames } from "./labels";
import { attachmentsIn, bytesOf, decodeText, textPartsIn } from "./parts";
import { type Label, Message, type Part } from "./replies";

export function getMessage(http: Http, id: string, format: "full" | "metadata"): Promise<Message> {
  return http.get("/messages/{id}", { params: { id }, query: { format }, schema: Message });
}

/** A line in a list of results. Gmail escapes a snippet as HTML. */
export async function summarise(message: Message, labels: Label[]): Promise<JsonObject> {
  return { ...(await factsOf(message, labels)), snippet: await htmlAsText(message.snippet) };
}

export async function readInFull(
  http: Http,
  message: Message,
  labels: Label[],
  prefer: "plain" | "html",
): Promise<JsonObject> {
  const texts: string[] = [];

  for (const part of textPartsIn(message.payload, `text/${prefer}`)) {
    const text = decodeText(part, await bytesOf(http, message.id, part));
    texts.push(part.mimeType === "text/html" ? await htmlAsText(text) : text);
  }

  const attachments = await Promise.all(attachmentsIn(message.payload).map(describeAttachment));

  return {
    ...(await factsOf(message, labels)),
    attachments: attachments.length > 0 ? attachments : undefined,
    body: texts.join("\n\n").replaceAll("\r\n", "\n").trim(),
  };
}

/** Identified by its part id, since Gmail's attachment id is very long and changes with every read. */
export async function describeAttachment(part: Part): Promise<JsonObject> {
  const { decodeWords } = await import("postal-mime");

  return {
    partId: partIdOf(part),
    filename: decodeWords(part.filename) || undefined,
    mimeType: part.mimeType,
    size: part.body.size,
  };
}

/** A message may be nothing but a file, and its top part has no id. */
export function partIdOf({ partId }: Part): string {
  return partId || "root";
}

async function factsOf(message: Message, labels: Label[]): Promise<JsonObject> {
  const { id, threadId, internalDate, labelIds, payload } = message;
  const { subject, from, replyTo, to, cc, bcc } = await readEnvelope(payload);

  return {
    id,
    threadId,
    date: internalDate ? new Date(internalDate).toISOString() : undefined,
    from: formatMailboxes(from)?.join(", "),
    replyTo: formatMailboxes(replyTo),
    to: formatMailboxes(to),
    cc: formatMailboxes(cc),
    bcc: formatMailboxes(bcc),
    subject,
    labels: labelNames(labels, labelIds),
  };
}
