/** A message's tree of MIME parts: which are its text, which are files, and what they hold. */
import { isUtf8 } from "node:buffer";
import type { Http } from "patchbay";
import { Body, type Part } from "./replies";

const ESCAPE = 0x1b;

export function headerOf({ headers }: Part, name: string): string {
  return headers.find((header) => header.name.toLowerCase() === name.toLowerCase())?.value ?? "";
}

function isFile(part: Part): boolean {
  return part.filename !== "" || /^attachment/i.test(headerOf(part, "Content-Disposition"));
}

function isText(part: Part): boolean {
  return !isFile(part) && ["text/plain", "text/html"].includes(part.mimeType);
}

function hasContent({ body }: Part): boolean {
  return Boolean(body.data || body.attachmentId);
}

/** Every part with content that is not the message's own text, inline pictures included. */
export function attachmentsIn(part: Part): Part[] {
  if (hasContent(part) && !isText(part)) return [part];

  return part.parts?.flatMap(attachmentsIn) ?? [];
}

/** The parts to read, in order. Of alternatives, the preferred type is taken, or else the richest. */
export function textPartsIn(part: Part, preferred: string): Part[] {
  if (hasContent(part) && isFile(part)) return [];
  if (isText(part)) return hasContent(part) ? [part] : [];

  const children = (part.parts ?? []).map((child) => textPartsIn(child, preferred));
  if (part.mimeType !== "multipart/alternative") return children.flat();

  const forms = children.filter((form) => form.length > 0);

  return forms.find(([first]) => first.mimeType === preferred) ?? forms.at(-1) ?? [];
}

/** Any large part, the text too, has an id in place of its data. */
export async function bytesOf(http: Http, messageId: string, { body }: Part): Promise<Buffer> {
  const { data = "" } = body.attachmentId
    ? await http.get("/messages/{messageId}/attachments/{id}", {
        params: { messageId, id: body.attachmentId },
        schema: Body,
      })
    : body;

  return Buffer.from(data, "base64url");
}

/**
 * Gmail may recode text as UTF-8 and leave its header as it was, so the bytes are believed first.
 * ISO-2022 and UTF-16 can pass for UTF-8, and are known by their escapes and zeros.
 */
export function decodeText(part: Part, bytes: Buffer): string {
  const likely = isUtf8(bytes) ? "utf-8" : "windows-1252";
  const isPlainUtf8 = likely === "utf-8" && !bytes.includes(ESCAPE) && !bytes.includes(0);
  const declared = /charset\s*=\s*["']?([\w:.-]+)/i.exec(headerOf(part, "Content-Type"))?.[1];

  try {
    return new TextDecoder(isPlainUtf8 ? likely : (declared ?? likely)).decode(bytes);
  } catch {
    // Bun does not know that charset.
    return new TextDecoder(likely).decode(bytes);
  }
}
