import { assetRef, type Definitions, type Tools, toolContent } from "patchbay";
import { z } from "zod";
import type { Broker } from "./broker";
import type { Profile } from "./profile";
import { scan } from "./scan";
import {
  getScreenshot,
  getSubmission,
  keepSubmission,
  listSubmissions,
  toView,
} from "./submissions";
import { submit } from "./submit";

const broker = assetRef("optout_broker").describe("From optout_list_brokers");
const submission = assetRef("optout_submission");

export function toolsFor(brokers: Definitions<Broker>): Tools<Profile> {
  return (tool) => [
    tool({
      name: "optout_list_brokers",
      description: "List the data brokers that this server knows, and what each needs. Start here.",
      readOnly: true,
      run: () => ({ brokers: [...brokers].map(([key, each]) => describeBroker(key, each)) }),
    }),

    tool({
      name: "optout_scan_broker",
      description:
        "Search a broker for the person's own listing, before a request or to see whether it is gone. It submits nothing.",
      readOnly: true,
      input: z.object({ broker }),
      run: (input, { client }) => scan(brokers.require(input.broker, "broker"), client),
    }),

    tool({
      name: "optout_submit_request",
      description:
        "Ask one broker to remove the person's own records. It may wait for them to pick a listing or pass a check. For a broker that takes post, it gives instructions.",
      requiresApproval: true,
      timeoutMs: 600_000,
      input: z.object({ broker }),
      run: (input, { client, progress }) =>
        submit(brokers.require(input.broker, "broker"), client, progress),
    }),

    tool({
      name: "optout_list_submissions",
      description:
        "The status of every request, newest first, with its deadline and what to do next.",
      readOnly: true,
      run: async () => ({ submissions: (await listSubmissions()).map(toView) }),
    }),

    tool({
      name: "optout_get_submission",
      description:
        "One request. With `screenshot`, also the page that it ended on, which may show personal details.",
      readOnly: true,
      input: z.object({ submission, screenshot: z.boolean().default(false) }),
      async run(input) {
        const view = toView(await getSubmission(input.submission));
        const data = input.screenshot && (await getScreenshot(input.submission));

        return data
          ? toolContent(
              { type: "text", text: JSON.stringify(view) },
              { type: "image", mimeType: "image/jpeg", data },
            )
          : { ...view, note: input.screenshot ? "This request has no screenshot." : undefined };
      },
    }),

    tool({
      name: "optout_record_outcome",
      description:
        "Record what the person says: they sent a request themselves, or the broker confirmed or rejected it.",
      // It turns a submission's health green with no evidence but the person's confirmation.
      requiresApproval: true,
      destructive: false,
      input: z.object({ submission, status: z.enum(["sent", "confirmed", "rejected"]) }),
      run: async ({ submission: id, status }) =>
        toView(await keepSubmission(await getSubmission(id), status)),
    }),
  ];
}

function describeBroker(key: string, broker: Broker): object {
  const alsoNeeds = {
    "a call or a text message": broker.requires_phone_verification,
    "a click in an email": broker.requires_email_verification,
    "a copy of an ID": broker.requires_id_upload,
    "a notary": broker.requires_notarization,
  };

  return {
    broker: key,
    name: broker.name,
    method: broker.method,
    needs: [
      ...broker.required_fields,
      ...Object.entries(alsoNeeds).flatMap(([what, is]) => (is ? what : [])),
    ],
    responseDays: broker.statutory_response_days,
    canScan: Boolean(broker.scan),
  };
}
