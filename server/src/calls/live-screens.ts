import pLimit from "p-limit";
import type { Redactor } from "../accounts/secrets/redactor";
import { PatchbayError } from "../lib/errors";
import type { Screen, ScreenFrame, ScreenInput } from "../lib/scope/screen";
import { answerOverBus, requestOverBus } from "../platform/bus/request";
import type { CallRow } from "../platform/db/schema/calls";
import { digest } from "../platform/ids";
import type { Platform } from "../platform/platform";

export interface ScreenView extends Omit<ScreenFrame, "image"> {
  /** Changes when the image does. */
  version: string;
  /** Absent when the caller has this version. */
  image?: string;
}

export interface ScreenRequest {
  input?: ScreenInput;
  after?: string;
}

const ANSWER_MS = 15_000;

/** A screen stays in the process that runs its call. Any server takes a request for it, and forwards it over the bus. */
export class LiveScreens {
  private readonly byCall = new Map<string, (request: ScreenRequest) => Promise<ScreenView>>();

  constructor(private readonly app: Pick<Platform, "bus" | "keyring" | "tasks" | "serverId">) {}

  /** Offers the screen until it is disposed of. */
  offer(callId: string, screen: Screen, redactor: Redactor): Disposable {
    const inOrder = pLimit(1);

    const answer = ({ input, after }: ScreenRequest): Promise<ScreenView> =>
      inOrder(async () => {
        // Queued input must not land on a page that the tool is driving again.
        if (this.byCall.get(callId) !== answer) throw noScreen();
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

    this.byCall.set(callId, answer);
    const stopAnswering = answerOverBus(this.app, callId, answer);

    return {
      [Symbol.dispose]: (): void => {
        this.byCall.delete(callId);
        stopAnswering();
      },
    };
  }

  async request({ id, question, serverId }: CallRow, request: ScreenRequest): Promise<ScreenView> {
    if (!question?.hasScreen) throw noScreen();
    if (serverId === this.app.serverId)
      return this.byCall.get(id)?.(request) ?? Promise.reject(noScreen());

    const view = await requestOverBus<ScreenView>(this.app, id, request, ANSWER_MS);
    if (view) return view;

    throw new PatchbayError("unavailable", "The server that holds this screen did not answer.", {
      retryable: !request.input,
    });
  }
}

function noScreen(): PatchbayError {
  return new PatchbayError("conflict", "This call is not showing a screen now.");
}
