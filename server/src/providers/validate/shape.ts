import { z } from "zod";
import { quote } from "../../lib/errors";
import { formatPath, isObject } from "../../lib/json";
import { isTemplate } from "../../lib/text/templates";
import { SUITE_CASES } from "../checks";
import type { UnifiedProvider } from "../unified";
import { isKeywords, type ValidationIssue } from "./tool";

/** Separates the problem from the fix in a rule's message. */
const FIX = " → ";

function named(pattern: RegExp, problem: string, fix: string): z.ZodString {
  const error = problem + FIX + fix;

  return z.string({ error }).regex(pattern, { error });
}

const text = named(/\S/, "it is missing or empty", "Give it some text.");
const icon = named(
  /^[a-z0-9]+(\.[a-z0-9]+)*$/,
  "it is not an SF Symbols name",
  'Use one such as "cube" or "key.fill".',
);
const color = named(
  /^[0-9a-f]{6}$/i,
  "it is not a colour",
  'Use six hex digits with no "#", such as "1B6CA8".',
);
const hook = z.custom(
  (value) => typeof value === "function",
  `it is not a function${FIX}Give it one.`,
);

const optionalText = z.string().optional();
const url = z.url({ protocol: /^https?$/ });
const status = z.enum(["green", "yellow", "red", "unknown"]);
const NOT_A_TEMPLATE = `it is not a template${FIX}Write text such as "{{status}} · {{owner.name}}".`;
const template = z.custom(isTemplate, NOT_A_TEMPLATE);
const line = z.custom((value) => [value].flat().every(isTemplate), NOT_A_TEMPLATE);

/**
 * An object inside a definition. Breaking a rule of `enforced` stops the start. Breaking one of
 * `advised`, or adding an unknown key, is only a warning, because released providers may do so.
 */
type Section = (enforced: z.ZodRawShape, advised?: z.ZodRawShape) => z.ZodObject;

const forErrors: Section = (enforced) => z.object(enforced);

const forWarnings: Section = (enforced, advised = {}) => {
  const shape = { ...enforced, ...z.object(advised).partial().shape };
  const fix = `Check its spelling and its place. The keys here are: ${Object.keys(shape).join(", ")}.`;

  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `it has no key ${issue.keys.map(quote).join(" or ")}${FIX}${fix}`
        : undefined,
  });
};

function formFields(section: Section): z.ZodType {
  const number = z.number();
  const flag = z.boolean();

  const type = z.discriminatedUnion("kind", [
    section(
      { kind: z.enum(["text", "multiline", "secret", "url", "number", "toggle", "file"]) },
      { placeholder: z.string(), multiline: flag, min: number, max: number, integer: flag },
    ),
    section({ kind: z.literal("asset"), assetType: text }),
    section({
      kind: z.literal("select"),
      options: z.array(section({ value: text, label: text })).min(1),
    }),
  ]);
  const id = named(/^[a-zA-Z]\w*$/, "it is not a field id", "Use letters, digits and underscores.");

  return z.array(
    section(
      { id, label: text, type },
      {
        description: z.string(),
        required: flag,
        destination: flag,
        default: z.union([z.string(), number, flag]),
      },
    ),
  );
}

function assetType(section: Section): z.ZodType {
  const form = formFields(section);
  const lines = { title: line, subtitle: line };
  const fieldType = z.enum(["string", "number", "boolean", "date", "url"]);
  const actionId = named(
    /^[\w-]+$/,
    "it is not an action id",
    "Use letters, digits, hyphens and underscores.",
  );

  const create = section(
    { method: z.enum(["form", "oauth", "device_code"]), fields: form.optional() },
    { oauthProvider: text, service: text, buttonLabel: z.string(), buttonSubtitle: z.string() },
  );
  const edit = z.preprocess(
    (value) => (value === true ? undefined : value),
    section({ fields: form }).optional(),
  );

  return z.strictObject({
    id: named(
      /^[a-z][a-z0-9_]*$/,
      "it is not an asset type id",
      'Use lower case and underscores, as in "pull_request".',
    ),
    name: text,
    namePlural: text,
    description: optionalText,
    icon,
    color: color.optional(),
    scope: z.enum(["org", "scene"]).optional(),
    parent: optionalText,
    alsoUnder: z.array(z.string()).optional(),
    hasSearch: z.boolean().optional(),
    groupByParent: z.boolean().optional(),
    tools: z.array(z.unknown()).optional(),
    contentTool: text.optional(),
    fields: z
      .array(section({ key: text, label: text, type: text }, { type: fieldType }))
      .optional(),
    configFields: form.optional(),
    crud: section(
      { create: create.optional(), edit: edit.optional() },
      { delete: section({}, { confirm: template, tool: text }) },
    ).optional(),
    widget: section({ check: hook }, { dashboardUrl: z.string() }).optional(),
    browse: section({ mapResult: hook }).optional(),
    enrich: section({ fetch: hook, intervalMs: z.number().min(1_000).optional() }).optional(),
    health: section({
      rules: z.array(section({ when: hook, status, reason: text })),
      default: section({ status: text, reason: text }, { status }),
    }).optional(),
    preview: section({ extract: hook }).optional(),
    display: section(
      {},
      { list: section({}, lines), card: section({}, { ...lines, body: line }) },
    ).optional(),
    actions: z
      .array(
        section(
          { id: actionId, label: text, icon: icon.optional(), confirm: text.optional() },
          { tool: text, input: z.object({}), url: template, confirm: template },
        ),
      )
      .optional(),
  });
}

const endpoint = named(
  /^(https:\/\/[^/\s]|http:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(\/|$))/,
  "it is not a safe place to send tokens",
  "Give an https URL. Plain http is for loopback alone.",
).refine(URL.canParse);

const oauth = z.strictObject({
  tokenUrl: endpoint,
  authorizeUrl: endpoint.optional(),
  deviceUrl: endpoint.optional(),
  revokeUrl: endpoint.optional(),
  userinfoUrl: endpoint.optional(),
  issuer: text.optional(),
  setupUrl: text.optional(),
  setupHint: text.optional(),
  services: z.record(z.string(), z.array(text)).optional(),
  scopeSeparator: z.string().optional(),
  authorizeParams: z.record(z.string(), z.string()).optional(),
  clientAuth: z.enum(["body", "basic"]).optional(),
  pkce: z.boolean().optional(),
  overlapRefreshes: z.boolean().optional(),
  optIn: z.boolean().optional(),
  readTokens: hook.optional(),
  identify: hook.optional(),
  authorize: hook.optional(),
  exchange: hook.optional(),
  refresh: hook.optional(),
  revoke: hook.optional(),
  device: z.object({ start: hook, poll: hook }).optional(),
});

const addresses = z
  .record(z.string(), url)
  .refine(
    (urls) => Object.keys(urls).every((name) => /^(?!base$)[a-z]+$/.test(name)),
    `one has a name that cannot be used${FIX}Use lower-case letters, and not "base".`,
  );

const keywords = z
  .record(
    z.string(),
    z.custom(isKeywords, `they are not words${FIX}List them, as in ["ebb", "flood"].`),
    `it is not an object${FIX}Put them under a word or a tool that they stand for, as in { harbour: ["port"] }.`,
  )
  .refine(
    (table) => isKeywords(Object.keys(table)),
    `a key has no word${FIX}For all of the tools, use the provider's id as the key.`,
  );

function provider(section: Section): z.ZodType {
  return z.strictObject({
    logo: z
      .discriminatedUnion("type", [
        section({ type: z.enum(["simpleIcons", "svgLogos"]), slug: text }),
        section({ type: z.literal("brandfetch"), domain: text }),
        section({ type: z.literal("url"), url: text }),
      ])
      .optional(),
    website: section(
      {},
      {
        tagline: z.string(),
        description: z.string(),
        category: z.string(),
        useCases: z.array(z.string()),
        public: z.boolean(),
        docsUrl: z.string(),
        notes: z.array(z.string()),
      },
    ).optional(),
    keywords: keywords.optional(),
    requiresConnection: z.boolean().optional(),
    supportsMultipleConnections: z.boolean().optional(),
    instructionText: optionalText,
    dashboardUrl: optionalText,
    id: named(
      /^[a-z][a-z0-9]*$/,
      "it is not a provider id",
      "Use lower-case letters and digits, with no hyphen or underscore.",
    ),
    name: text,
    icon,
    color,
    status: z.enum(["active", "coming_soon"]).optional(),
    auth: section(
      {
        type: z.enum(["api_key", "oauth", "custom", "none", "device"]),
        scopes: z.array(text).optional(),
      },
      { credentialField: text, oauthProvider: text },
    ),
    assetTypes: z.array(assetType(section)),
    api: section(
      { baseUrl: z.union([url, hook], `it is not a URL${FIX}Begin it with https://.`) },
      {
        headers: z.record(z.string(), z.string()),
        readError: hook,
        sendKeyAs: section({}, { header: text, prefix: z.string(), query: text }),
        addresses: z.never(`it is in the wrong place${FIX}Move it up, beside api.`),
      },
    ).optional(),
    addresses: addresses.optional(),
    checks: z
      .strictObject({
        against: text.optional(),
        fields: z.object({}).optional(),
        inputs: z.record(z.string(), z.object({})).optional(),
        skip: z
          .partialRecord(
            z.enum(SUITE_CASES),
            z.union([text, z.record(z.string(), text)], `it gives no reason${FIX}Say why.`),
          )
          .optional(),
      })
      .optional(),
    oauth: oauth.optional(),
    discoverOAuth: hook.optional(),
    separateAccounts: z.boolean().optional(),
    trustedOrigins: z.array(url).optional(),
    createJobClient: hook.optional(),
    tools: hook.optional(),
    getTools: hook.optional(),
    executeTool: hook.optional(),
    disconnect: hook.optional(),
    buildContext: hook.optional(),
    initialize: hook.optional(),
    browse: hook.optional(),
    createModel: hook.optional(),
    formatError: hook.optional(),
    environment: hook.optional(),
  });
}

const ENFORCED = provider(forErrors);
const ADVISED = provider(forWarnings);

/** The naming rules, and what the compiler would have caught: an operator's provider is not compiled. */
export function checkShape(definition: unknown): ValidationIssue[] {
  if (!isObject(definition)) {
    const fix = "Write export default defineUnifiedProvider({ … }).";

    return [{ location: "the default export", problem: "it is not a provider", fix }];
  }

  return issuesIn(ENFORCED, definition);
}

/** Keys that would be silently ignored, and values of the wrong type, in a definition that has no error. */
export function shapeWarnings(definition: UnifiedProvider): ValidationIssue[] {
  return issuesIn(ADVISED, definition);
}

/** `addresses` inside `api` is an easy slip with only one meaning, so it counts as if it stood beside it. */
export function withMisplacedAddresses(definition: UnifiedProvider): UnifiedProvider {
  const misplaced = z.object({ addresses }).safeParse(definition.api).data?.addresses;

  return misplaced
    ? { ...definition, addresses: { ...misplaced, ...definition.addresses } }
    : definition;
}

function issuesIn(schema: z.ZodType, definition: object): ValidationIssue[] {
  return (schema.safeParse(definition).error?.issues ?? []).map(({ code, path, message }) => {
    const usual =
      code === "unrecognized_keys" ? "Check its spelling." : "Give it a value of that kind.";
    const [problem, fix = usual] = message.split(FIX);

    return { location: formatPath(path) || "the definition", problem, fix };
  });
}
