/** Writes the page that lists the built-in providers, from their own declarations. */
import { join } from "node:path";
import { addressesOf, addressVariable } from "../src/providers/addresses";
import type { ToolDeclaration } from "../src/providers/base";
import { SUITE_CASES } from "../src/providers/checks";
import { ACCOUNT_TYPE, declaredTools } from "../src/providers/definition";
import {
  connectMethodsOf,
  type OAuthProvider,
  oauthProviderOf,
  scopesOf,
} from "../src/providers/oauth-definition";
import { openRegistry } from "../src/providers/open-registry";
import { OPTIONAL_PROVIDERS } from "../src/providers/optional";
import type { ProviderRegistry } from "../src/providers/registry";
import type { UnifiedProvider } from "../src/providers/unified";

export const PROVIDER_PAGE = join(import.meta.dir, "../../docs/reference/built-in-providers.md");

const INTRODUCTION = `# Built-in providers

<!-- Written by \`npm run provider-page\` from the providers' declarations. Edit those, and not this. -->

**None of these has met its live service.** Each says what it was checked against, and each passes the
[shared suite](providers.md#the-shared-suite). An operator can move any address with the variable beside it, and turn a
provider off with \`PATCHBAY_DISABLE\`. A tool that *asks* waits for a person when an AI calls it.

Where people sign in, an operator first registers an OAuth app at the service. \`<public URL>\` is
[\`PATCHBAY_PUBLIC_URL\`](configuration.md). Connecting by a form needs no such app on this server.`;

const METHODS = { oauth: "signing in", device_code: "a device code", form: "a form" };

export async function providerPage(): Promise<string> {
  const registry = await openRegistry({ enabled: Object.keys(OPTIONAL_PROVIDERS) });
  const providers = registry.list();

  const overview = table(
    ["Provider", "What it is for", "Tools"],
    providers.map((provider) => [
      `[${code(provider.id)}](#${provider.id})`,
      provider.website?.tagline ?? "",
      String(declaredTools(provider).length || ""),
    ]),
  );

  const sections = providers.flatMap((provider) => sectionOf(provider, registry));

  return `${[INTRODUCTION, overview, ...sections].filter(Boolean).join("\n\n")}\n`;
}

function sectionOf(provider: UnifiedProvider, registry: ProviderRegistry): string[] {
  const { id, name, website, checks } = provider;
  const resources = provider.assetTypes.filter((type) => type.id !== ACCOUNT_TYPE);
  const addresses = Object.entries(addressesOf(provider));

  const facts = {
    ...setUpOf(provider, registry),
    Addresses: addresses
      .map(([each, url]) => `${code(url)} (${code(addressVariable(id, each))})`)
      .join(", "),
    Assets: resources
      .map((type) => code(type.id) + (type.health ? " (with health)" : ""))
      .join(", "),
    "Checked against": `${checks?.against?.replace(/\.$/, "")}. It has not met the live service.`,
    "Left out of the shared suite": skipsOf(provider).join("; "),
  };

  return [
    `## ${id}`,
    `**${name}.** ${website?.description ?? ""}`,
    bullets(
      Object.entries(facts).flatMap(([label, text]) => (text ? `**${label}:** ${text}` : [])),
    ),
    table(["Tool", "It", "Description"], declaredTools(provider).map(toolRow)),
    bullets(website?.notes ?? []),
  ];
}

function setUpOf(provider: UnifiedProvider, registry: ProviderRegistry): Record<string, string> {
  const find = (id: string): UnifiedProvider | undefined => registry.find(id);
  const owner = oauthProviderOf(provider, find);
  const methods = connectMethodsOf(provider, find).map((method) => METHODS[method]);
  const form =
    provider.assetTypes.find(({ id }) => id === ACCOUNT_TYPE)?.crud?.create?.fields ?? [];

  const setUp = [
    provider.id in OPTIONAL_PROVIDERS &&
      `It is off unless \`PATCHBAY_ENABLE\` names it. See [its page](optional/${provider.id}.md).`,
    provider.auth.type === "none" && "None.",
    methods.length > 0 &&
      `Connect by ${new Intl.ListFormat("en", { type: "disjunction" }).format(methods)}.`,
    provider.instructionText,
    provider.dashboardUrl && `See <${provider.dashboardUrl}>.`,
  ];

  return {
    "Set-up": setUp.filter(Boolean).join(" "),
    "Form fields": form
      .map(({ id, required }) => code(id) + (required ? " (required)" : ""))
      .join(", "),
    "OAuth app": owner ? appOf(provider, owner) : "",
    Scopes: owner ? scopeListOf(provider, owner) : "",
  };
}

/** A service may take further scopes in a parameter of its own. */
function scopeListOf(provider: UnifiedProvider, owner: OAuthProvider): string {
  const further = Object.entries(owner.oauth.authorizeParams ?? {})
    .filter(([name]) => name.endsWith("_scope"))
    .map(([name, scopes]) => `as ${code(name)}, ${code(scopes)}`);

  return [scopesOf(provider, owner).map(code).join(", "), ...further].join("; ");
}

function appOf(provider: UnifiedProvider, { id, oauth }: UnifiedProvider): string {
  if (id !== provider.id) return `That of [${code(id)}](#${id}).`;

  const variable = (part: string): string => code(`PATCHBAY_${id.toUpperCase()}_CLIENT_${part}`);
  const secret = oauth?.authorizeUrl ? ` and its secret in ${variable("SECRET")}` : "";

  return [
    oauth?.setupUrl && `Register one at <${oauth.setupUrl}>.`,
    oauth?.authorizeUrl && `Its redirect URI is ${code(`<public URL>/auth/${id}/callback`)}.`,
    oauth?.setupHint,
    `Its id goes in ${variable("ID")}${secret} ([more](oauth.md#client-ids)).`,
  ]
    .filter(Boolean)
    .join(" ");
}

function skipsOf({ checks }: UnifiedProvider): string[] {
  return SUITE_CASES.flatMap((suiteCase) => {
    const skip = checks?.skip?.[suiteCase] ?? {};

    return typeof skip === "string"
      ? `${code(suiteCase)}: ${skip}`
      : Object.entries(skip).map(
          ([name, reason]) => `${code(suiteCase)} for ${code(name)}: ${reason}`,
        );
  });
}

function toolRow({ name, description, readOnly, requiresApproval }: ToolDeclaration): string[] {
  const [firstSentence] = description.split(/(?<=\.)\s+(?=[A-Z])/);

  return [code(name), requiresApproval ? "asks" : readOnly ? "reads" : "writes", firstSentence];
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|").replace(/\s+/g, " ")).join(" | ")} |`;

  return rows.length > 0 ? [head, head.map(() => "---"), ...rows].map(line).join("\n") : "";
}

function bullets(lines: string[]): string {
  return lines.map((line) => `- ${line}`).join("\n");
}

function code(text: string): string {
  return `\`${text}\``;
}

if (import.meta.main) await Bun.write(PROVIDER_PAGE, await providerPage());
