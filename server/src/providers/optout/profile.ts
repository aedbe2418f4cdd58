import { z } from "zod";
import { PatchbayError } from "../../lib/errors";
import type { ConfigFieldDefinition } from "../../lib/form-fields";
import { accountHealthy, defineAssetType } from "../base";

const text = z.string().catch("");

export const Profile = z.object({
  legal_name: text,
  email: text,
  phone: text,
  street: text,
  city: text,
  state: text,
  zip: text,
  dob: text,
  is_own: z.boolean().catch(false),
  smtp_host: text,
  smtp_port: z.number().catch(587),
  smtp_user: text,
  smtp_password: text,
});
export type Profile = z.infer<typeof Profile>;

const field = (
  id: string,
  label: string,
  kind: "text" | "secret" = "text",
): ConfigFieldDefinition => ({ id, label, type: { kind } });

export const account = defineAssetType({
  id: "account",
  name: "Profile",
  namePlural: "Profiles",
  icon: "person",
  scope: "org",
  crud: {
    create: {
      method: "form",
      fields: [
        { ...field("legal_name", "Full legal name"), required: true },
        {
          id: "is_own",
          label: "These details are my own",
          type: { kind: "toggle" },
          required: true,
        },
        field("email", "Email"),
        field("phone", "Phone"),
        field("street", "Street", "secret"),
        field("city", "City"),
        field("state", "State (two letters)"),
        field("zip", "ZIP code"),
        field("dob", "Date of birth (YYYY-MM-DD)", "secret"),
        field("smtp_host", "SMTP host"),
        {
          id: "smtp_port",
          label: "SMTP port",
          type: { kind: "number", min: 1, max: 65535, integer: true },
        },
        field("smtp_user", "SMTP user"),
        field("smtp_password", "SMTP password", "secret"),
      ],
    },
    edit: true,
  },
  widget: {
    check: ({ account }) =>
      account.fields.is_own === true
        ? accountHealthy("Ready")
        : { status: "red", reason: "Confirm that these details are your own" },
  },
});

export function incomplete(problem: string): PatchbayError {
  return new PatchbayError("not_configured", problem, {
    suggestion: "The person can edit their profile in the console.",
  });
}
