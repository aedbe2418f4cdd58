import { useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useEffect, useEffectEvent } from "react";
import { readAgain } from "../api/cache";
import { api, hasCode } from "../api/client";
import type { DeviceEvent } from "../api/contract";
import { follow } from "../api/follow";
import { useConfirm } from "../ui/confirm";
import { errorText } from "../ui/format";
import { useToast } from "../ui/toasts";
import { abilityFor } from "./abilities";
import { inTime } from "./in-time";
import { inOneTab } from "./one-tab";
import { asDevice, forgetRegistration, isOwnerSignedIn, type Registration } from "./registration";

type DeviceCall = Extract<DeviceEvent, { type: "call" }>;

/** Receives the device's calls and answers them. It renders nothing. */
export default function Serving({ registration }: { registration: Registration }): ReactNode {
  const queries = useQueryClient();
  const confirm = useConfirm();
  const toast = useToast();

  async function run(call: DeviceCall): Promise<{ text: string; done: string }> {
    // A tab in the background does not notice by itself that its session has ended.
    if (!(await isOwnerSignedIn(registration))) {
      void readAgain(queries, "getMe");
      throw new Error("The device's owner is no longer signed in on it, so nothing was done.");
    }

    const ability = abilityFor(registration.provider, { name: call.tool });
    if (!ability) throw new Error(`This browser cannot run ${call.tool}.`);

    const text = await inTime(call.expiresAt, (late) =>
      ability.run(
        call.input,
        async (question) => (await confirm({ question, verb: "Allow" })) && !late.aborted,
      ),
    );

    return { text, done: ability.done };
  }

  const answer = useEffectEvent(async (call: DeviceCall): Promise<void> => {
    const { text, done } = await run(call).catch((error: unknown) => ({
      text: errorText(error),
      done: undefined,
    }));

    try {
      await api(
        "answerDeviceCall",
        { id: call.callId, body: { content: [{ type: "text", text }], isError: !done } },
        asDevice(registration),
      );

      if (done) toast(done);
      else toast(`A tool could not run on this device. ${text}`, "problem");
    } catch (error) {
      const reason = hasCode(error, "not_found") ? "Its call had already ended." : errorText(error);
      toast(`A tool's result could not be sent from this device. ${reason}`, "problem");
    }
  });

  useEffect(() => {
    const leave = new AbortController();

    function listen(signal: AbortSignal): void {
      void follow(
        "followDevice",
        {},
        {
          ...asDevice(registration),
          signal,
          onRefusal: () => forgetRegistration(registration),
          onEvent(event) {
            if (event.type === "call") void answer(event);
            else void readAgain(queries, "getAsset");
          },
        },
      );
    }

    inOneTab(listen, leave.signal);

    return () => leave.abort();
  }, [registration, queries]);

  return null;
}
