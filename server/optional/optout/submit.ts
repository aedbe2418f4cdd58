/** Makes one request, by the broker's method. */

import { ask } from "patchbay";
import { withBrowser } from "patchbay/browser";
import type { Broker } from "./broker";
import { askForListing } from "./listings";
import { requestText, sendMail } from "./mail";
import { detailsOf, incomplete, LABELS, type Profile, requireOwn } from "./profile";
import { type Run, runStep } from "./steps";
import {
  keepScreenshot,
  keepSubmission,
  newSubmission,
  type Submission,
  toView,
} from "./submissions";
import { fill, valuesOf, variablesWithPaths } from "./variables";

interface Request {
  broker: Broker;
  profile: Profile;
  submission: Submission;
  progress(text: string): void;
  /** Records the request as unfinished, before anything that may send it. */
  maySend(): Promise<void>;
}

export async function submit(
  broker: Broker,
  profile: Profile,
  progress: Request["progress"],
): Promise<object> {
  requireOwn(profile);

  const details = detailsOf(profile);
  const missing = broker.required_fields.filter(
    (field) => field !== "listing_url" && !details[field],
  );
  if (missing.length > 0)
    throw incomplete(
      `${broker.name} needs what the profile lacks: ${missing.map((field) => LABELS[field]).join(", ")}.`,
    );

  const submission = newSubmission(broker);

  if (broker.method === "postal" || broker.method === "manual")
    return { ...toView(await keepSubmission(submission, "to_send")), ...instructionsFor(broker) };

  let recording: Promise<unknown> | undefined;

  async function maySend(): Promise<void> {
    recording ??= keepSubmission(submission, "unfinished");
    await recording;
  }

  await (broker.method === "email" ? byMail : byForm)({
    broker,
    profile,
    submission,
    progress,
    maySend,
  });

  return {
    ...toView(await keepSubmission(submission, "sent")),
    nextStep: broker.requires_email_verification
      ? "The person must confirm by the broker's email."
      : undefined,
    note: "The run finished. That does not show that anything was removed: scan again later.",
  };
}

async function byForm({ broker, profile, submission, progress, maySend }: Request): Promise<void> {
  const values = valuesOf(profile, broker.slug, submission.id);

  // A missing profile field must be reported before anything is sent.
  for (const [name] of variablesWithPaths(broker.steps))
    if (!name.startsWith("state.")) fill(`{${name}}`, values);

  const keep: Run["keep"] = (jpeg, name = "confirmation") => {
    submission.screenshot = name.replace(/\.\w+$/, "");

    return keepScreenshot(submission.id, jpeg);
  };

  await withBrowser(async (tab) => {
    for (const step of broker.steps) {
      progress(`${step.label ?? step.id}\n`);
      await runStep(step, { tab, values, maySend, keep });
    }
  });
}

/** The broker is told only what it demands. */
async function byMail({ broker, profile, maySend }: Request): Promise<void> {
  const fields = new Set(["full_name" as const, ...broker.required_fields]);
  const needsListing = broker.requires_listing_url || fields.has("listing_url");
  const details = {
    ...detailsOf(profile),
    listing_url: needsListing ? await askForListing(ask) : "",
  };

  if (needsListing) fields.add("listing_url");

  await sendMail(
    broker,
    profile,
    [...fields].map((field) => `${LABELS[field]}: ${details[field]}`),
    maySend,
  );
}

function instructionsFor(broker: Broker): object {
  const address = broker.method === "postal" ? broker.opt_out_postal_address : undefined;

  return {
    sendTo: address ?? broker.opt_out_url ?? broker.opt_out_email ?? broker.domain,
    letter: requestText(broker),
    include: [
      ...broker.required_fields.map((field) => LABELS[field]),
      ...(broker.requires_id_upload ? ["A copy of an ID"] : []),
      ...(broker.requires_notarization ? ["A notary's seal"] : []),
    ],
    brokerNotes: broker.notes ?? undefined,
    nextStep: "Nothing was sent. Once the person has sent it, use optout_record_outcome.",
  };
}
