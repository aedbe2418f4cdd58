/** The schema of a broker's file, with the key names of the OptOut project. */

import { fault } from "patchbay";
import { z } from "zod";

const text = z.string().min(1);
const flag = z.boolean().default(false);
const pattern = text.refine(
  (source) => {
    try {
      return Boolean(new RegExp(source));
    } catch {
      return false;
    }
  },
  fault(
    "it is not a regular expression",
    "Put a backslash before a bracket that is meant as text.",
  ),
);

const common = {
  id: text,
  label: text.optional(),
  message: text.optional(),
  frame: text.optional(),
  optional: flag,
  timeout_ms: z.int().positive().optional(),
  retry: z
    .strictObject({
      attempts: z.int().min(1).max(10),
      backoff_seconds: z.number().min(0).max(60).default(1),
    })
    .optional(),
  on_failure: z.enum(["abort", "skip", "prompt"]).default("abort"),
};
const search = { search_url_template: text, result_selector: text };

const Field = z.strictObject({
  selector: text,
  value: z.string(),
  use_type: flag,
  use_js: flag,
  is_select: flag,
  force: flag,
});
export type Field = z.infer<typeof Field>;

const Step = z.discriminatedUnion("type", [
  z.strictObject({ ...common, type: z.literal("navigate"), url: text }),
  z.strictObject({ ...common, type: z.literal("open_in_browser"), url: text }),
  z.strictObject({
    ...common,
    type: z.literal("search"),
    ...search,
    pick_strategy: z.literal("prompt_user").optional(),
  }),
  z.strictObject({ ...common, type: z.literal("form_fill"), fields: z.record(text, Field) }),
  z.strictObject({ ...common, type: z.literal("click"), selector: text, force: flag }),
  z.strictObject({
    ...common,
    type: z.literal("wait_for"),
    selector: text.optional(),
    js_condition: text.optional(),
  }),
  z.strictObject({
    ...common,
    type: z.literal("assert"),
    selector: text.optional(),
    text_contains: text.optional(),
    url_matches: pattern.optional(),
  }),
  z.strictObject({ ...common, type: z.literal("prompt_user"), message: text }),
  z.strictObject({
    ...common,
    type: z.literal("prompt_user_if_present"),
    selector: text,
    message: text,
  }),
  z.strictObject({ ...common, type: z.literal("collect_input"), message: text, store_as: text }),
  z.strictObject({ ...common, type: z.literal("sms_verification_prompt"), code_selector: text }),
  z.strictObject({
    ...common,
    type: z.literal("capture"),
    method: z.literal("screenshot").optional(),
    save_as: text.optional(),
  }),
]);
export type Step = z.infer<typeof Step>;

const ProfileField = z.enum([
  "full_name",
  "current_address",
  "email_current",
  "phone_current",
  "dob",
  "aliases",
  "previous_addresses",
  "listing_url",
]);
export type ProfileField = z.infer<typeof ProfileField>;

export const Broker = z.strictObject({
  slug: text,
  name: text,
  domain: text,
  category: z.enum(["people_search", "marketing", "background_check", "other"]),
  parent_company: text.nullish(),
  method: z.enum(["web_form", "email", "postal", "manual"]),
  opt_out_url: z.url({ protocol: /^https?$/ }).nullish(),
  opt_out_email: z.email().nullish(),
  opt_out_postal_address: text.nullish(),
  required_fields: z.array(ProfileField).default([]),
  optional_fields: z.array(text).default([]),
  requires_listing_url: flag,
  requires_phone_verification: flag,
  requires_email_verification: flag,
  requires_id_upload: flag,
  requires_notarization: flag,
  legal_basis: z
    .array(z.enum(["CCPA", "CPRA", "GDPR", "VCDPA", "CPA", "CTDPA", "UCPA"]))
    .default([]),
  statutory_response_days: z.int().positive(),
  re_add_window_days: z.int().positive().nullish(),
  last_verified_at: z.iso.date().nullish(),
  notes: z.string().nullish(),
  scan: z
    .strictObject({
      ...search,
      no_results_selector: text.optional(),
      match_fields: z.array(ProfileField).default([]),
    })
    .nullish(),
  steps: z.array(Step).default([]),
});
export type Broker = z.infer<typeof Broker>;
