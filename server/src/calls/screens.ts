/** The live screen of a call that waits for a person. Any server takes the request, and the one that runs the call answers. */
import pLimit from "p-limit";
import { requirePerson } from "../access/authorize";
import type { Redactor } from "../accounts/secrets/redactor";
import type { Caller } from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import type { Screen, ScreenFrame, ScreenInput } from "../lib/scope/screen";
import { answerOverBus, requestOverBus } from "../platform/bus/request";
import type { CallRow } from "../platform/db/schema/calls";
import { digest } from "../platform/ids";
import type { ToolsContext } from "./context";
import { openCall } from "./log/read";

export interface ScreenView extends Omit<ScreenFrame, "image"> {
  /** Changes when the image does. */
  version: string;
  /** Absent when the caller has this version. */
  image?: string;
}

interface ScreenRequest {
  input?: ScreenInput;
  after?: string;
}

/** The screens that this server holds, by call. */
export type Screens = Map<string, (request: ScreenRequest) => Promise<ScreenView>>;

const ANSWER_MS = 15_000;

/** Offers the screen until it is disposed of. */
export function offerScreen(
  app: ToolsContext,
  callId: string,
  screen: Screen,
  redactor: Redactor,
): Disposable {
  const inOrder = pLimit(1);

  const answer = ({ input, after }: ScreenRequest): Promise<ScreenView> =>
    inOrder(async () => {
      // What was still in line must not land on a page that the tool has taken back.
      if (app.screens.get(callId) !== answer) throw noScreen();
      if (input) await screen.send(input);

      const { image, width, height, ...words } = await screen.capture();
      const version = digest(image).slice(0, 16);

      return {
        ...redactor.json(words),
        width,
        height,
        version,
        image: version === after ? undefined : image,
      };
    });

  app.screens.set(callId, answer);
  const stopAnswering = answerOverBus(app, callId, answer);

  return {
    [Symbol.dispose](): void {
      app.screens.delete(callId);
      stopAnswering();
    },
  };
}

/** Passes on the input, if there is one, and gives the screen as it is then. */
export async function useScreen(
  app: ToolsContext,
  caller: Caller,
  callId: string,
  request: ScreenRequest,
): Promise<ScreenView> {
  const call = await openScreenOf(app, caller, callId);
  if (!call.question?.hasScreen) throw noScreen();

  const view =
    call.serverId === app.serverId
      ? await (app.screens.get(callId)?.(request) ?? Promise.reject(noScreen()))
      : await requestOverBus<ScreenView>(app, callId, request, ANSWER_MS);
  if (view) return view;

  throw new PatchbayError("unavailable", "The server that holds this screen did not answer.", {
    retryable: !request.input,
  });
}

/** A screen may be signed in as somebody, so not every member who may see the call may see that. */
export async function openScreenOf(
  app: ToolsContext,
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

function noScreen(): PatchbayError {
  return new PatchbayError("conflict", "This call is not showing a screen now.");
}
