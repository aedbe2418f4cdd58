/** Files uploaded for forms and tools. They belong to an organisation, and are encrypted at rest. */

import { and, desc, eq, inArray, lt, notExists, type SQL, sql } from "drizzle-orm";
import { openScene } from "../access/authorize";
import { type Caller, requirePerson } from "../identity/callers";
import { notFound, PatchbayError } from "../lib/errors";
import { packEncrypted, unpackEncrypted } from "../platform/crypto/packing";
import type { Db } from "../platform/db/database";
import { assets } from "../platform/db/schema/assets";
import { storedFiles } from "../platform/db/schema/files";
import { scenes } from "../platform/db/schema/identity";
import { newId } from "../platform/ids";
import { HOUR_MS } from "../platform/jobs";
import type { Platform } from "../platform/platform";

const UNUSED_TTL_MS = HOUR_MS;
const MAX_UNUSED_FILES = 20;

/** The request body is read only after the caller is authorized. */
export async function addFile(
  app: Pick<Platform, "db" | "keyring">,
  caller: Caller,
  sceneId: string,
  readUpload: () => Promise<Buffer>,
): Promise<{ id: string; bytes: number }> {
  const { orgId } = await openScene(app.db, caller, sceneId);
  requirePerson(caller, "upload files");

  const content = await readUpload();
  if (content.length === 0) throw new PatchbayError("invalid_request", "The file is empty.");

  const id = newId("fil");
  const { key, packed } = await packEncrypted(content);

  await app.db
    .insert(storedFiles)
    .values({ id, sceneId: orgId, sealedKey: app.keyring.seal(id, key), packed });
  await deleteExcessUploads(app.db, orgId);
  await deleteUnusedFiles(app.db);

  return { id, bytes: content.length };
}

export async function hasFile(db: Db, orgId: string, id: string): Promise<boolean> {
  return (
    (await db.$count(storedFiles, and(eq(storedFiles.id, id), eq(storedFiles.sceneId, orgId)))) > 0
  );
}

/** Reads a file of the scene's organisation. */
export async function readFile(
  { db, keyring }: Pick<Platform, "db" | "keyring">,
  sceneId: string,
  id: string,
): Promise<Buffer> {
  const [file] = await db.select().from(storedFiles).where(isFileOf(sceneId, id));
  if (!file) throw notFound("file", id, "Upload it again.");

  return unpackEncrypted({ key: keyring.open(id, file.sealedKey), packed: file.packed });
}

/** Reads an upload and deletes it. A file that an asset refers to is treated as not found. */
export async function takeFile(
  { db, keyring }: Pick<Platform, "db" | "keyring">,
  sceneId: string,
  id: string,
): Promise<Buffer> {
  const [file] = await db
    .delete(storedFiles)
    .where(and(isFileOf(sceneId, id), isUnused(db)))
    .returning();
  if (!file)
    throw notFound("upload", id, "An upload can be used only once. A person must upload it again.");

  return unpackEncrypted({ key: keyring.open(id, file.sealedKey), packed: file.packed });
}

/** An unreferenced file may belong to a form that is still open, so only old ones are deleted. */
export async function deleteUnusedFiles(db: Db): Promise<void> {
  const isOld = lt(storedFiles.createdAt, new Date(Date.now() - UNUSED_TTL_MS));

  await db.delete(storedFiles).where(and(isOld, isUnused(db)));
}

async function deleteExcessUploads(db: Db, orgId: string): Promise<void> {
  const surplus = db
    .select({ id: storedFiles.id })
    .from(storedFiles)
    .where(and(eq(storedFiles.sceneId, orgId), isUnused(db)))
    .orderBy(desc(storedFiles.id))
    .offset(MAX_UNUSED_FILES);

  await db.delete(storedFiles).where(inArray(storedFiles.id, surplus));
}

const ORGANISATION = sql`coalesce(${scenes.parentId}, ${scenes.id})`;

function isFileOf(sceneId: string, id: string): SQL {
  return sql`${storedFiles.id} = ${id} and ${storedFiles.sceneId} =
    (select ${ORGANISATION} from ${scenes} where ${scenes.id} = ${sceneId})`;
}

function isUnused(db: Db): SQL {
  const refersToFile = sql`strpos(${assets.fields}::text, ${storedFiles.id}) > 0`;

  return notExists(
    db
      .select({ id: assets.id })
      .from(assets)
      .innerJoin(scenes, eq(scenes.id, assets.sceneId))
      .where(and(eq(ORGANISATION, storedFiles.sceneId), refersToFile)),
  );
}
