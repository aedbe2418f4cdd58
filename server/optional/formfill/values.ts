/** What goes into a form: the complainant's details from the account, and the posting's from the call. */

import { accountHealthy, type ConfigFieldDefinition, defineAssetType } from "patchbay";
import { z } from "zod";

const detail = z.string().trim().max(300);

export const Posting = z.object({
  url: z.url({ protocol: /^https?$/ }).describe("The job posting. It is captured as a PDF"),
  jobTitle: detail,
  companyName: detail,
  location: detail.default(""),
});

/** Keyed by the names that `from` and placeholders use. An unknown value is empty. */
export type Values = Record<string, string>;

const FIELDS: ConfigFieldDefinition[] = [
  { id: "firstName", label: "First name", type: { kind: "text" }, required: true },
  { id: "lastName", label: "Last name", type: { kind: "text" }, required: true },
  { id: "email", label: "Email", type: { kind: "text" } },
  { id: "phone", label: "Phone", type: { kind: "text" } },
  // A secret is encrypted, and reaches no model.
  { id: "address1", label: "Street", type: { kind: "secret" } },
  { id: "address2", label: "Flat or suite", type: { kind: "text" }, destination: false },
  { id: "city", label: "City", type: { kind: "text" } },
  { id: "state", label: "State", type: { kind: "text" } },
  { id: "zip", label: "ZIP code", type: { kind: "text" } },
];

export const account = defineAssetType({
  id: "account",
  name: "Complainant",
  namePlural: "Complainants",
  icon: "person",
  scope: "org",
  crud: {
    create: {
      method: "form",
      fields: [...FIELDS, { id: "name", label: "Display Name", type: { kind: "text" } }],
      buttonLabel: "Add your details",
    },
    edit: true,
    delete: { confirm: "Remove these details?" },
  },
  widget: { check: () => accountHealthy("Ready") },
});

export const PLACEHOLDERS: string[] = [...Object.keys(Posting.shape), "bareUrl"];

export const SOURCES: string[] = [
  ...FIELDS.map(({ id }) => `complainant.${id}`),
  "complainant.fullName",
  ...PLACEHOLDERS,
];

export const SANITIZERS = {
  // Accents are stripped first, so that the base letter is kept.
  alphanumDotSlash: (text: string): string =>
    text.normalize("NFKD").replace(/[^A-Za-z0-9\s./]/g, ""),
  none: (text: string): string => text,
};

const PLACEHOLDER = /\{\{\s*([\w.]+)\s*\}\}/g;

export function valuesOf(
  fields: Record<string, unknown>,
  posting: z.output<typeof Posting>,
): Values {
  const { host, pathname } = new URL(posting.url);

  return {
    ...Object.fromEntries(FIELDS.map(({ id }) => [`complainant.${id}`, String(fields[id] ?? "")])),
    "complainant.fullName": `${fields.firstName} ${fields.lastName}`,
    ...posting,
    bareUrl: host + pathname,
  };
}

/** A posting's values may be written with `meta.` before them. */
export function sourceOf(name: string): string {
  return name.trim().replace(/^meta\./, "");
}

/** The first of `a|b` that is not empty. */
export function firstValue(from: string, values: Values): string | undefined {
  return from
    .split("|")
    .map((name) => values[sourceOf(name)])
    .find(Boolean);
}

export function placeholdersIn(template: string): string[] {
  return [...template.matchAll(PLACEHOLDER)].map(([, name]) => name);
}

export function render(template: string, values: Values): string {
  return template.replace(PLACEHOLDER, (_whole, name: string) => values[name]);
}
