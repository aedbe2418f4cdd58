/** A call's live screen and its screenshot, and who may see them. */

import { eq } from "drizzle-orm";
import { type Caller, requirePerson } from "../identity/callers";
import { notFound, PatchbayError } from "../lib/errors";
import { type CallRow, callScreenshots } from "../platform/db/schema/calls";
import type { CallsContext } from "./context";
import type { ScreenRequest, ScreenView } from "./live-screens";
import { openCall } from "./log/read";

/** Passes on the input, if there is one, and returns the screen as it is then. */
export async function useScreen(
  app: Pick<CallsContext, "db" | "screens" | "store">,
  caller: Caller,
  callId: string,
  request: ScreenRequest,
): Promise<ScreenView> {
  return app.screens.request(await openScreenOf(app, caller, callId), request);
}

/** A screen may be signed in as somebody, so not every member who may see the call may see that. */
async function openScreenOf(
  app: Pick<CallsContext, "db" | "store">,
  caller: Caller,
  callId: string,
): Promise<CallRow> {
  const { call, scene } = await openCall(app, caller, callId);
  requirePerson(caller, "see a call's screen");

  if (scene.role === "owner" || caller.id === call.personId || caller.id === call.decidedBy)
    return call;

  throw new PatchbayError(
    "forbidden",
    "A call's screen is for the person behind the call, whoever approved it, and owners.",
  );
}

/** Keeps what the screen showed when the call failed. It is for people, so it is no part of the result. */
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
