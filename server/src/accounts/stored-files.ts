/** Files that people upload for forms. They belong to an organisation. */
import { and, desc, eq, inArray, notExists, sql } from "drizzle-orm";
import { openScene, requirePerson } from "../identity/access";
import type { Caller } from "../identity/callers";
import { inOrganisation } from "../identity/scene-store";
import { notFound, PatchbayError } from "../lib/errors";
import type { Db } from "../platform/database";
import { newId } from "../platform/ids";
import { pack, unpack } from "../platform/packing";
import { assets } from "../platform/schema/assets";
import { storedFiles } from "../platform/schema/files";
import { scenes } from "../platform/schema/identity";
import type { AccountsContext } from "./context";

const UNUSED_LIFE_MS = 60 * 60_000;
const MOST_UNUSED = 20;

export interface StoredFileView {
  id: string;
  bytes: number;
}

/** The upload is read only once the caller is known to be allowed. */
export async function addFile(
  app: AccountsContext,
  caller: Caller,
  sceneId: string,
  readUpload: () => Promise<Buffer>,
): Promise<StoredFileView> {
  const { orgId } = await openScene(app, caller, sceneId);
  requirePerson(caller, "upload files");

  const content = await readUpload();
  if (content.length === 0) throw new PatchbayError("invalid_request", "The file is empty.");

  const id = newId("fil");
  await app.db.insert(storedFiles).values({ id, sceneId: orgId, packed: await pack(content) });
  await dropUnused(app.db, orgId);

  return { id, bytes: content.length };
}

export async function hasFile(db: Db, orgId: string, id: string): Promise<boolean> {
  return (
    (await db.$count(storedFiles, and(eq(storedFiles.id, id), eq(storedFiles.sceneId, orgId)))) > 0
  );
}

/** Reads a file of the scene's organisation. */
export async function readFile(db: Db, sceneId: string, id: string): Promise<Buffer> {
  const [file] = await db
    .select({ packed: storedFiles.packed })
    .from(storedFiles)
    .innerJoin(scenes, eq(sql`coalesce(${scenes.parentId}, ${scenes.id})`, storedFiles.sceneId))
    .where(and(eq(storedFiles.id, id), eq(scenes.id, sceneId)));
  if (!file) throw notFound("file", id, "Upload it again.");

  return unpack(file.packed);
}

/** A file that no asset holds may be for a form that is still open, so the latest few stay a while. */
async function dropUnused(db: Db, orgId: string): Promise<void> {
  const holders = db
    .select({ id: assets.id })
    .from(assets)
    .innerJoin(scenes, eq(scenes.id, assets.sceneId))
    .where(and(inOrganisation(orgId), sql`strpos(${assets.fields}::text, ${storedFiles.id}) > 0`));

  const unused = await db
    .select({ id: storedFiles.id, createdAt: storedFiles.createdAt })
    .from(storedFiles)
    .where(and(eq(storedFiles.sceneId, orgId), notExists(holders)))
    .orderBy(desc(storedFiles.id));

  const ids = unused
    .filter(
      ({ createdAt }, rank) =>
        rank >= MOST_UNUSED || Date.now() - createdAt.getTime() > UNUSED_LIFE_MS,
    )
    .map(({ id }) => id);

  await db.delete(storedFiles).where(inArray(storedFiles.id, ids));
}
