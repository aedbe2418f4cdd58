/** Images that people attach. They belong to one chat, and are deleted with it. */
import { and, eq } from "drizzle-orm";
import type { Caller } from "../../identity/callers";
import { notFound } from "../../lib/errors";
import type { Db } from "../../platform/db/database";
import { chatImages, type MessagePart } from "../../platform/db/schema/chats";
import { newId } from "../../platform/ids";
import { type FittedImage, fitImage } from "../../platform/images";
import type { Platform } from "../../platform/platform";
import { openChat } from "../chats";

export interface ImageView {
  id: string;
  mimeType: string;
  /** As stored, after shrinking. */
  bytes: number;
}

/** The upload is read only once the caller is known to be allowed. */
export async function addImage(
  app: Pick<Platform, "config" | "db">,
  caller: Caller,
  chatId: string,
  readUpload: () => Promise<Buffer>,
): Promise<ImageView> {
  await openChat(app.db, caller, chatId);

  const { bytes, mimeType } = await fitImage(await readUpload(), app.config.limits.imageBytes);
  const id = newId("img");
  await app.db.insert(chatImages).values({ id, chatId, mimeType, data: bytes.toString("base64") });

  return { id, mimeType, bytes: bytes.length };
}

export async function getImage(
  app: Pick<Platform, "db">,
  caller: Caller,
  chatId: string,
  id: string,
): Promise<FittedImage> {
  await openChat(app.db, caller, chatId);
  const { mimeType, data } = await requireImage(app.db, chatId, id);

  return { mimeType, bytes: Buffer.from(data, "base64") };
}

export async function imagePart(db: Db, chatId: string, imageId: string): Promise<MessagePart> {
  const { mimeType } = await requireImage(db, chatId, imageId);

  return { type: "image", imageId, mimeType };
}

async function requireImage(
  db: Db,
  chatId: string,
  id: string,
): Promise<typeof chatImages.$inferSelect> {
  const [row] = await db
    .select()
    .from(chatImages)
    .where(and(eq(chatImages.chatId, chatId), eq(chatImages.id, id)));
  if (!row) throw notFound("image", id, "Upload it to this chat first.");

  return row;
}
