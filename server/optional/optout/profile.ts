/** The account, which is the person's own details. */

import {
  accountHealthy,
  accountUnhealthy,
  type ConfigFieldDefinition,
  defineAssetType,
  PatchbayError,
} from "patchbay";
import { z } from "zod";
import type { ProfileField } from "./broker";
import { STATES } from "./states";

const text = z.string().catch("");
const lines = text.transform((value) => value.split(/\s*\n\s*/).filter(Boolean));

export const Profile = z.object({
  is_own: z.boolean().catch(false),
  legal_name: text,
  aliases: lines,
  email: text,
  phone: text,
  street: text,
  city: text,
  state: text,
  zip: text,
  previous_addresses: lines,
  dob: text,
  smtp_host: text,
  smtp_port: z.number().catch(587),
  smtp_user: text,
  smtp_password: text,
});
export type Profile = z.infer<typeof Profile>;

export const LABELS: Record<ProfileField, string> = {
  full_name: "Name",
  aliases: "Other names",
  current_address: "Address",
  previous_addresses: "Earlier addresses",
  email_current: "Email",
  phone_current: "Phone",
  dob: "Date of birth",
  listing_url: "Listing",
};

const states = [...STATES].map(([value, label]) => ({ value, label }));

/** Fields that reveal an address or a date of birth are secrets, so they are encrypted and reach no model. */
const FIELDS: ConfigFieldDefinition[] = [
  { id: "legal_name", label: "Full legal name", type: { kind: "text" }, required: true },
  { id: "is_own", label: "These details are my own", type: { kind: "toggle" }, required: true },
  {
    id: "aliases",
    label: "Other names",
    description: "One to a line",
    type: { kind: "multiline" },
  },
  { id: "email", label: "Email", type: { kind: "text" } },
  { id: "phone", label: "Phone", type: { kind: "text" } },
  { id: "street", label: "Street", type: { kind: "secret" } },
  { id: "city", label: "City", type: { kind: "text" } },
  { id: "state", label: "State", type: { kind: "select", options: states } },
  { id: "zip", label: "ZIP code", type: { kind: "text" } },
  {
    id: "previous_addresses",
    label: "Earlier addresses",
    description: "One to a line",
    type: { kind: "secret", multiline: true },
  },
  { id: "dob", label: "Date of birth", type: { kind: "secret", placeholder: "YYYY-MM-DD" } },
  {
    id: "smtp_host",
    label: "SMTP host",
    description: "For brokers that take email",
    type: { kind: "text" },
  },
  {
    id: "smtp_port",
    label: "SMTP port",
    type: { kind: "number", min: 1, max: 65_535, integer: true },
  },
  { id: "smtp_user", label: "SMTP user", type: { kind: "text" } },
  { id: "smtp_password", label: "SMTP password", type: { kind: "secret" } },
];

export const account = defineAssetType({
  id: "account",
  name: "Profile",
  namePlural: "Profiles",
  icon: "person",
  scope: "org",
  crud: {
    create: { method: "form", fields: FIELDS, buttonLabel: "Add your profile" },
    edit: true,
    delete: { confirm: "Remove this profile, and the record of its requests?" },
  },
  widget: {
    check({ account: { fields } }) {
      const profile = Profile.parse(fields);

      if (!profile.is_own) return accountUnhealthy("Confirm that these details are your own");
      if (profile.dob && !birthdayOf(profile))
        return accountUnhealthy("Write the date of birth as YYYY-MM-DD");

      return accountHealthy("Ready");
    },
  },
});

export function birthdayOf({ dob }: Profile): string | undefined {
  return z.iso.date().safeParse(dob).data;
}

/** Empty where the profile lacks it. */
export function detailsOf(profile: Profile): Record<Exclude<ProfileField, "listing_url">, string> {
  const address = [profile.street, profile.city, profile.state, profile.zip];

  return {
    full_name: profile.legal_name,
    aliases: profile.aliases.join("; "),
    current_address: address.every(Boolean) ? address.join(", ") : "",
    previous_addresses: profile.previous_addresses.join("; "),
    email_current: profile.email,
    phone_current: profile.phone,
    dob: birthdayOf(profile) ?? "",
  };
}

export function requireOwn({ is_own }: Profile): void {
  if (!is_own) throw incomplete("The person has not confirmed that the profile is their own.");
}

export function incomplete(problem: string): PatchbayError {
  return new PatchbayError("not_configured", problem, {
    suggestion: "The person can edit their profile in the console.",
  });
}
