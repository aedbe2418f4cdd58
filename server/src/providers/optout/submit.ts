import { ask } from "../../lib/ask";
import { withBrowser } from "../../lib/browser/with-browser";
import { accountMemory } from "../../lib/memory";
import type { Broker } from "./broker";
import { variablesOf } from "./checklist";
import { requestText, sendMail } from "./mail";
import { incomplete, type Profile } from "./profile";
import { runStep } from "./steps";
import { keepSubmission, type Submission } from "./submissions";
import { fill, valuesOf } from "./variables";

export function requireOwn(profile: Profile): void {
  if (!profile.is_own)
    throw incomplete("The person has not confirmed that the profile is their own.");
}

export async function submit(broker: Broker, profile: Profile): Promise<object> {
  requireOwn(profile);

  const id = crypto.randomUUID();
  const values = valuesOf(profile, broker.slug, id);
  const address = [profile.street, profile.city, profile.state, profile.zip];
  const details = {
    full_name: profile.legal_name,
    current_address: address.every(Boolean) ? address.join(", ") : "",
    email_current: profile.email,
    phone_current: profile.phone,
    dob: values["profile.dob"] ?? "",
  };
  const required = broker.required_fields.filter((name) => name !== "listing_url");
  const missing = required.filter((name) => !details[name]);
  if (missing.length > 0) throw incomplete(`${broker.name} needs ${missing.join(", ")}.`);

  // A gap must show before anything has been sent.
  for (const name of variablesOf(broker.steps))
    if (!name.startsWith("state.")) fill(`{${name}}`, values);

  const record = (status: Submission["status"]): Promise<void> =>
    keepSubmission({
      id,
      broker: broker.slug,
      name: `${broker.name} (${id.slice(0, 8)})`,
      status,
      changedAt: new Date().toISOString(),
      responseDays: broker.statutory_response_days,
      reAddDays: broker.re_add_window_days,
    });
  const maySend = (): Promise<void> => record("unfinished");

  if (broker.method === "postal" || broker.method === "manual") {
    await record("to_send");

    return {
      submission: id,
      status: "to_send",
      sendTo: broker.opt_out_postal_address ?? broker.opt_out_url ?? broker.opt_out_email,
      letter: requestText(broker),
      include: broker.required_fields,
      needsId: broker.requires_id_upload,
      needsNotary: broker.requires_notarization,
      brokerNotes: broker.notes,
      note: "Nothing was sent. Once the person has sent it, use optout_record_outcome.",
    };
  }

  if (broker.method === "email") {
    const lines = [...new Set([profile.legal_name, ...required.map((name) => details[name])])];
    if (broker.required_fields.includes("listing_url"))
      lines.push(await ask.text("What is your listing's address?"));

    await sendMail(broker, profile, lines, maySend);
  } else {
    const keep = (jpeg: Buffer): Promise<void> =>
      accountMemory().set(`screenshot ${id}`, jpeg.toString("base64"));

    await withBrowser(async (tab) => {
      for (const step of broker.steps) await runStep(step, { tab, values, maySend, keep });
    });
  }

  await record("sent");

  return {
    submission: id,
    status: "sent",
    responseDays: broker.statutory_response_days,
    needsEmailVerification: broker.requires_email_verification,
    note: "The run finished. That does not show that anything was removed: scan again later.",
  };
}
