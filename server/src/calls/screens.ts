/** Who may see and use the live screen of a call that waits for a person. */

import type { Caller } from "../identity/callers";
import { requirePerson } from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import type { CallRow } from "../platform/db/schema/calls";
import type { CallsContext } from "./context";
import type { ScreenRequest, ScreenView } from "./live-screens";
import { openCall } from "./log/read";

/** Passes on the input, if there is one, and gives the screen as it is then. */
export async function useScreen(
  app: Pick<CallsContext, "db" | "screens" | "store">,
  caller: Caller,
  callId: string,
  request: ScreenRequest,
): Promise<ScreenView> {
  return app.screens.request(await openScreenOf(app, caller, callId), request);
}

/** A screen may be signed in as somebody, so not every member who may see the call may see that. */
export async function openScreenOf(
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
