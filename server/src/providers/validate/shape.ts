import { z } from "zod";
import { formatPath, isObject } from "../../lib/json";
import { SUITE_CASES } from "../checks";
import type { Fault } from "./tool";

/** A rule's message holds the problem and the mend, parted by this. */
const MEND = " → ";

function named(pattern: RegExp, problem: string, mend: string): z.ZodString {
  const error = problem + MEND + mend;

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
  `it is not a function${MEND}Give it one.`,
);

const formFields = z.array(
  z.object({
    id: named(/^[a-zA-Z]\w*$/, "it is not a field id", "Use letters, digits and underscores."),
    label: text,
    type: z.discriminatedUnion("kind", [
      z.object({
        kind: z.enum(["text", "multiline", "secret", "url", "number", "toggle", "file"]),
      }),
      z.object({ kind: z.literal("asset"), assetType: text }),
      z.object({
        kind: z.literal("select"),
        options: z.array(z.object({ value: text, label: text })).min(1),
      }),
    ]),
  }),
);

const assetType = z.strictObject({
  description: z.string().optional(),
  parent: z.string().optional(),
  hasSearch: z.boolean().optional(),
  groupByParent: z.boolean().optional(),
  fields: z.array(z.object({ key: text, label: text, type: text })).optional(),
  browse: z.object({ mapResult: hook }).optional(),
  contentTool: text.optional(),
  enrich: z.object({ fetch: hook, intervalMs: z.number().min(1_000).optional() }).optional(),
  health: z
    .object({
      rules: z.array(
        z.object({
          when: hook,
          status: z.enum(["green", "yellow", "red", "unknown"]),
          reason: text,
        }),
      ),
      default: z.object({ status: text, reason: text }),
    })
    .optional(),
  preview: z.object({ extract: hook }).optional(),
  display: z.object({}).optional(),
  actions: z
    .array(
      z.object({
        id: named(
          /^[\w-]+$/,
          "it is not an action id",
          "Use letters, digits, hyphens and underscores.",
        ),
        label: text,
        icon: icon.optional(),
        confirm: text.optional(),
      }),
    )
    .optional(),
  id: named(
    /^[a-z][a-z0-9_]*$/,
    "it is not an asset type id",
    'Use lower case and underscores, as in "pull_request".',
  ),
  name: text,
  namePlural: text,
  icon,
  color: color.optional(),
  scope: z.enum(["org", "scene"]).optional(),
  alsoUnder: z.array(z.string()).optional(),
  tools: z.array(z.unknown()).optional(),
  configFields: formFields.optional(),
  widget: z.object({ check: hook }).optional(),
  crud: z
    .object({
      create: z
        .object({ method: z.enum(["form", "oauth", "device_code"]), fields: formFields.optional() })
        .optional(),
      edit: z.union([z.literal(true), z.object({ fields: formFields })]).optional(),
    })
    .optional(),
});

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

const provider = z.strictObject({
  logo: z
    .discriminatedUnion("type", [
      z.object({ type: z.enum(["simpleIcons", "svgLogos"]), slug: text }),
      z.object({ type: z.literal("brandfetch"), domain: text }),
      z.object({ type: z.literal("url"), url: text }),
    ])
    .optional(),
  website: z.object({}).optional(),
  requiresConnection: z.boolean().optional(),
  supportsMultipleConnections: z.boolean().optional(),
  instructionText: z.string().optional(),
  dashboardUrl: z.string().optional(),
  id: named(
    /^[a-z][a-z0-9]*$/,
    "it is not a provider id",
    "Use lower-case letters and digits, with no hyphen or underscore.",
  ),
  name: text,
  icon,
  color,
  status: z.enum(["active", "coming_soon"]).optional(),
  auth: z.object({
    type: z.enum(["api_key", "oauth", "custom", "none", "device"]),
    scopes: z.array(text).optional(),
  }),
  assetTypes: z.array(assetType),
  api: z
    .object({
      baseUrl: z.union(
        [z.url({ protocol: /^https?$/ }), hook],
        `it is not a URL${MEND}Begin it with https://.`,
      ),
    })
    .optional(),
  addresses: z
    .record(z.string(), z.url({ protocol: /^https?$/ }))
    .refine(
      (addresses) => Object.keys(addresses).every((name) => /^(?!base$)[a-z]+$/.test(name)),
      `one has a name that cannot be used${MEND}Use lower-case letters, and not "base".`,
    )
    .optional(),
  checks: z
    .strictObject({
      against: text.optional(),
      fields: z.object({}).optional(),
      inputs: z.record(z.string(), z.object({})).optional(),
      skip: z
        .partialRecord(
          z.enum(SUITE_CASES),
          z.union([text, z.record(z.string(), text)], `it gives no reason${MEND}Say why.`),
        )
        .optional(),
    })
    .optional(),
  oauth: oauth.optional(),
  discoverOAuth: hook.optional(),
  separateAccounts: z.boolean().optional(),
  trustedOrigins: z.array(z.url({ protocol: /^https?$/ })).optional(),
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

/** The naming rules, and what the compiler would have caught: outside providers meet no compiler. */
export function checkShape(definition: unknown): Fault[] {
  if (!isObject(definition)) {
    const mend = "Write export default defineUnifiedProvider({ … }).";

    return [{ place: "the default export", problem: "it is not a provider", mend }];
  }

  return (provider.safeParse(definition).error?.issues ?? []).map(({ code, path, message }) => {
    if (code === "unrecognized_keys")
      return {
        place: formatPath(path) || "the definition",
        problem: message,
        mend: "Check its spelling.",
      };
    const [problem, mend = "Give it a value of that kind."] = message.split(MEND);

    return { place: formatPath(path), problem, mend };
  });
}
