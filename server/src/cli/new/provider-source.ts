/** The text of a new provider: one asset type with browsing and health, a read and a write. */

export const AUTH_KINDS = ["key", "oauth", "none"] as const;

export interface Plan {
  id: string;
  name: string;
  auth: (typeof AUTH_KINDS)[number];
}

const IMPORTS = [
  "accountHealthy",
  "apiKeyProvider",
  "assetRef",
  "type Browse",
  "browseAccounts",
  "defineAssetType",
  "defineOAuthAccount",
  "defineUnifiedProvider",
  "type Tools",
  "z",
];

export function providerSource(plan: Plan): string {
  const body = [assets(plan), browse(plan), tools(plan), definition(plan)].join("\n\n");
  const used = IMPORTS.filter((name) =>
    new RegExp(`\\b${name.replace("type ", "")}\\b`).test(body),
  );

  return `import {\n${used.map((name) => `  ${name},\n`).join("")}} from "patchbay";\n\n${body}\n`;
}

function assets({ auth }: Plan): string {
  return `// Name only the fields that you use. The rest of a reply is dropped.
const Widget = z.object({ id: z.string(), name: z.string(), status: z.string() });
const WidgetPage = z.object({ widgets: z.array(Widget), next: z.string().nullish() });

const widget = defineAssetType({
  id: "widget",
  name: "Widget",
  namePlural: "Widgets",
  icon: "cube",${auth === "none" ? "" : '\n  parent: "account",'}
  hasSearch: true,
  enrich: {
    fetch: ({ external_id: id }, _client, _token, { http }) =>
      http.get("/widgets/{id}", { params: { id }, schema: Widget }),
  },
  health: {
    rules: [{ when: ({ status }) => status === "down", status: "red", reason: "Down" }],
    default: { status: "green", reason: "Running" },
  },
  preview: { extract: ({ status }) => ({ status }) },
});`;
}

function browse({ id, auth }: Plan): string {
  const head =
    auth === "oauth"
      ? `async ({ sceneId, type, search, cursor }, { account, http }) => {
  if (type === "account" || !account) return browseAccounts(sceneId, "${id}");
`
      : "async ({ search, cursor }, { http }) => {";

  return `const browse: Browse = ${head}
  const page = await http.get("/widgets", { query: { search, cursor }, schema: WidgetPage });

  return {
    items: page.widgets.map(({ id, name, status }) => ({ id, name, description: status })),
    nextCursor: page.next ?? undefined,
  };
};`;
}

function tools({ id }: Plan): string {
  return `const tools: Tools = (tool) => [
  tool({
    name: "${id}_get_widget",
    description: "One widget, with its status.",
    readOnly: true,
    input: z.object({ widget: assetRef("${id}_widget", "w1") }),
    run: (params, { http }) => http.get("/widgets/{widget}", { params, schema: Widget }),
  }),

  tool({
    name: "${id}_create_widget",
    description: "Make a new widget.",
    input: z.object({ name: z.string().min(1) }),
    run: (json, { http }) => http.post("/widgets", { json, schema: Widget }),
  }),
];`;
}

function definition({ id, name, auth }: Plan): string {
  const identity = `id: "${id}",
  name: "${name}",
  icon: "cube",
  color: "4F46E5",`;

  const baseUrl = `baseUrl: "https://api.${id}.example"`;
  const check = `{ check: ({ http }) => http.get("/me").then(() => accountHealthy()) }`;

  const middles = {
    key: `${baseUrl},
  account: {
    widget: ${check},
  },
  assetTypes: [widget],`,

    oauth: `auth: { type: "oauth", scopes: ["widgets"] },
  oauth: {
    authorizeUrl: "https://api.${id}.example/oauth/authorize",
    tokenUrl: "https://api.${id}.example/oauth/token",
    userinfoUrl: "https://api.${id}.example/me",
  },
  api: { ${baseUrl} },
  assetTypes: [
    defineOAuthAccount({
      provider: "${name}",
      widget: ${check},
    }),
    widget,
  ],`,

    none: `auth: { type: "none" },
  api: { ${baseUrl} },
  assetTypes: [widget],`,
  };

  return `export default ${auth === "key" ? "apiKeyProvider" : "defineUnifiedProvider"}({
  ${identity}
  ${middles[auth]}
  browse,
  tools,
});`;
}
