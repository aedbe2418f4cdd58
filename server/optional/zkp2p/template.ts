/** A ZKP2P provider template. Real ones write an empty text for what they leave out. */

import { fault } from "patchbay";
import { z } from "zod";

function optional<T extends z.ZodType>(schema: T): z.ZodType<z.output<T> | undefined> {
  return z.preprocess((value) => (value === "" ? undefined : value), schema.optional());
}

const Text = z.string().min(1, fault("it is empty", "Fill it in."));
const Method = z.enum(["GET", "POST", "PUT", "PATCH"]);
const Names = z.array(Text).default([]);
const Columns = z.record(z.string(), z.string()).default({});

/** For the prover's TLS client, and for the mobile SDK. Patchbay only passes these on. */
const Settings = z.record(z.string(), z.unknown()).optional();

/** A parameter must not be able to choose the host that the secret headers go to. */
const Address = z
  .string()
  .refine(
    (text) => /^https?:\/\/[^/?#{}@\\\s]+([/?#]|$)/.test(text) && URL.canParse(text),
    fault("it is not an http or https address with a fixed host", "Write the host out in full."),
  );

const Selector = z.strictObject({ type: z.enum(["jsonPath", "xPath", "regex"]), value: Text });

const ParamSelector = Selector.extend({
  source: optional(
    z.enum(["url", "responseBody", "responseHeaders", "requestHeaders", "requestBody"]),
  ),
});

const Match = z.strictObject({
  type: z.enum(["regex", "contains", "jsonPath"]),
  value: Text,
  hash: z.boolean().optional(),
});

const Redaction = z.strictObject({
  xPath: optional(z.string()),
  jsonPath: optional(z.string()),
  regex: optional(z.string()),
});

/** One request of a claim. The template itself is the first. */
const Part = z.strictObject({
  url: Address,
  method: Method,
  body: z.string().default(""),
  paramNames: z.array(
    z.string().regex(/^\w+$/, fault("it is not a name", "Use letters, digits and _.")),
  ),
  paramSelectors: z.array(ParamSelector),
  skipRequestHeaders: Names,
  secretHeaders: Names,
  responseMatches: z
    .array(Match)
    .min(1, fault("it is empty, so nothing is checked", "Add a match.")),
  responseRedactions: z.array(Redaction).default([]),
});

const Extraction = z.strictObject({
  transactionJsonPathListSelector: optional(z.string()),
  transactionJsonPathSelectors: Columns,
  transactionXPathListSelector: optional(z.string()),
  transactionXPathSelectors: Columns,
});

const Metadata = z.strictObject({
  platform: Text,
  urlRegex: Text,
  method: Method,
  bodyRegex: optional(z.string()),
  fallbackUrlRegex: optional(z.string()),
  fallbackMethod: optional(Method),
  fallbackBodyRegex: optional(z.string()),
  metadataUrl: optional(Address),
  metadataUrlMethod: optional(Method),
  metadataUrlBody: z.string().default(""),
  preprocessRegex: optional(z.string()),
  shouldReplayRequestInPage: z.boolean().default(false),
  shouldSkipCloseTab: z.boolean().optional(),
  userInput: z
    .strictObject({ promptText: Text, transactionXpath: optional(z.string()) })
    .optional(),
  transactionsExtraction: Extraction,
  proofMetadataSelectors: z.array(Selector).default([]),
});

const AppLinks = z.looseObject({
  actionLink: optional(
    z
      .string()
      .regex(
        /^(?!javascript:|data:|vbscript:|file:)[a-z][a-z\d+.-]*:/i,
        fault("it is not a link to an app or a site", "Begin it with the app's scheme, or https:."),
      ),
  ),
  appStoreLink: optional(Address),
  playStoreLink: optional(Address),
});

export const Template = Part.extend({
  actionType: Text,
  proofEngine: optional(z.enum(["reclaim", "legacy"])),
  authLink: Address,
  metadata: Metadata,
  additionalProofs: z.array(Part).default([]),
  additionalClientOptions: Settings,
  mobile: AppLinks.extend({
    useExternalAction: z.boolean().optional(),
    external: AppLinks.optional(),
    internal: AppLinks.optional(),
  }).optional(),
});

export type Template = z.output<typeof Template>;
export type Part = z.output<typeof Part>;
export type Selector = z.output<typeof Selector>;
export type AppLinks = z.output<typeof AppLinks>;

/** A path into a template, for error messages. */
export type Path = (string | number)[];

export function partsOf(template: Template): { part: Part; path: Path }[] {
  return [
    { part: template, path: [] },
    ...template.additionalProofs.map((part, index) => ({
      part,
      path: ["additionalProofs", index],
    })),
  ];
}
