import { getMimeType } from "hono/utils/mime";
import { type Http, PatchbayError, quote, toolContent } from "patchbay";
import { asText, isImageType } from "patchbay/content";
import { describeAttachment, getMessage, partIdOf } from "./messages";
import { attachmentsIn, bytesOf, decodeText } from "./parts";
import type { Part } from "./replies";

export interface AttachmentRequest {
  messageId: string;
  partId: string;
  encoding: "auto" | "base64";
}

/** Text as text, a picture as an image, and anything else as a file for the client. */
export async function readAttachment(
  http: Http,
  { messageId, partId, encoding }: AttachmentRequest,
): Promise<unknown> {
  const part = await findPart(http, messageId, partId);
  const bytes = await bytesOf(http, messageId, part);
  const facts = await describeAttachment(part);
  const mimeType = typeOf(part);

  if (encoding === "base64") return { ...facts, base64: bytes.toBase64() };
  if (isText(mimeType, bytes)) return { ...facts, text: decodeText(part, bytes) };

  const data = bytes.toBase64();
  const uri = `gmail://messages/${encodeURIComponent(messageId)}/parts/${partId}`;

  return toolContent(
    { type: "text", text: JSON.stringify(facts) },
    isImageType(mimeType)
      ? { type: "image", mimeType, data }
      : { type: "resource", resource: { uri, mimeType, blob: data } },
  );
}

async function findPart(http: Http, messageId: string, partId: string): Promise<Part> {
  const parts = attachmentsIn((await getMessage(http, messageId, "full")).payload);

  const part = parts.find((each) => partIdOf(each) === partId);
  if (part) return part;

  throw new PatchbayError("invalid_input", `That message has no attachment ${quote(partId)}.`, {
    field: "partId",
    suggestion: `Its attachments are: ${parts.map(partIdOf).join(", ") || "none"}.`,
  });
}

/** Many senders label every file `application/octet-stream`. */
function typeOf({ mimeType, filename }: Part): string {
  const guessed = mimeType === "application/octet-stream" && getMimeType(filename.toLowerCase());

  return guessed || mimeType;
}

function isText(mimeType: string, bytes: Buffer): boolean {
  if (mimeType.startsWith("text/")) return true;

  return mimeType !== "application/pdf" && asText(bytes) !== undefined;
}
