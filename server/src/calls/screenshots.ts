/** What a call's screen showed when it failed. It is for people, so it is no part of the result. */

import { eq } from "drizzle-orm";
import type { Caller } from "../identity/callers";
import { notFound } from "../lib/errors";
import { callScreenshots } from "../platform/db/schema/calls";
import type { CallsContext } from "./context";
import { openScreenOf } from "./screens";

/** A later one takes the place of an earlier one. */
export async function keepScreenshot(
  { db, keyring, store }: Pick<CallsContext, "db" | "keyring" | "store">,
  id: string,
  jpeg: Uint8Array,
): Promise<void> {
  const sealedImage = keyring.seal(id, Buffer.from(jpeg).toString("base64"));

  if (!(await store.update(id, { hasScreenshot: true }))) return;

  await db
    .insert(callScreenshots)
    .values({ id, sealedImage })
    .onConflictDoUpdate({ target: callScreenshots.id, set: { sealedImage } });
}

export async function getScreenshot(
  app: Pick<CallsContext, "db" | "keyring" | "store">,
  caller: Caller,
  id: string,
): Promise<Buffer> {
  await openScreenOf(app, caller, id);

  const [row] = await app.db.select().from(callScreenshots).where(eq(callScreenshots.id, id));
  if (!row) throw notFound("screenshot of the call", id);

  return Buffer.from(app.keyring.open<string>(id, row.sealedImage), "base64");
}
