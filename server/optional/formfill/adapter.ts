/** The schema of an adapter's file, with the key names of the equiPay project. It contains no code. */

import { type Finding, fault } from "patchbay";
import { z } from "zod";
import { PLACEHOLDERS, placeholdersIn, SANITIZERS, SOURCES, sourceOf } from "./values";

const text = z.string().min(1);
const texts = z.array(text).min(1);
const url = z.url({
  protocol: /^https?$/,
  error: fault("it is not a web address", "Begin it with https://."),
});

const template = z
  .string()
  .refine(
    (value) => placeholdersIn(value).every((name) => PLACEHOLDERS.includes(name)),
    fault(
      "it has a placeholder that is not known",
      `Use ${PLACEHOLDERS.map((name) => `{{${name}}}`).join(", ")}.`,
    ),
  );

const from = text.refine(
  (value) => value.split("|").every((name) => SOURCES.includes(sourceOf(name))),
  fault(
    "it names a value that is not known",
    `Use one of these, or several parted by |: ${SOURCES.join(", ")}.`,
  ),
);

const target = {
  section: z.preprocess((value) => (typeof value === "string" ? [value] : value), texts).optional(),
  labels: texts,
  preferTag: z.enum(["input", "textarea", "select"]).optional(),
};

const Button = z.discriminatedUnion("action", [
  z.strictObject({ label: text, action: z.literal("clipboardAndOpen"), url }),
  z.strictObject({
    label: text,
    action: z.literal("webSearch"),
    query: template,
    url: url.optional(),
  }),
]);

const ReviewPanel = z.strictObject({
  title: template.optional(),
  requirements: z
    .strictObject({
      title: template.optional(),
      items: z.array(template),
      warning: template.optional(),
    })
    .optional(),
  addressLookup: z
    .strictObject({
      title: template.optional(),
      description: template.optional(),
      buttons: z.array(Button).max(10),
    })
    .optional(),
  links: z
    .array(z.strictObject({ label: text, href: url }))
    .max(10)
    .default([]),
});

export const Adapter = z.strictObject({
  id: text,
  name: text.optional(),
  host: text.toLowerCase(),
  formUrl: url,

  waitForSelector: text.default("form"),
  hydrationDelayMs: z.int().min(0).max(30_000).default(0),
  fileInputSelector: text.nullish(),

  textFieldMappings: z.array(z.strictObject({ ...target, from })).default([]),
  inputMappings: z.array(z.strictObject({ name: text, option: text })).default([]),
  explanationMappings: z.array(z.strictObject({ nearInputName: text, text: template })).default([]),
  commentsField: z
    .strictObject({
      ...target,
      sanitizer: z.keyof(z.object(SANITIZERS)).optional(),
      templateLines: z.array(template),
    })
    .nullish(),

  reviewPanel: ReviewPanel.nullish(),
});

export type Adapter = z.output<typeof Adapter>;

export type Target = z.output<z.ZodObject<typeof target>>;

export function isOnHost(address: string, { host }: Adapter): boolean {
  const url = URL.parse(address);

  return url?.host === host || url?.hostname === host;
}

export function checkAdapter(
  adapter: Adapter,
  { earlier }: { earlier: ReadonlyMap<string, Adapter> },
): Finding[] {
  const [rival] = [...earlier].find(([, { host }]) => host === adapter.host) ?? [];

  if (rival)
    return [
      {
        path: ["host"],
        problem: `the adapter ${rival} has it too`,
        mend: "Keep one adapter for each host.",
      },
    ];

  return isOnHost(adapter.formUrl, adapter)
    ? []
    : [
        {
          path: ["host"],
          problem: "it is not the host of formUrl",
          mend: `Write ${new URL(adapter.formUrl).host}.`,
        },
      ];
}
