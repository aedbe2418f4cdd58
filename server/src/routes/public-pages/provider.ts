import { html } from "hono/html";
import { mapSchema } from "../../lib/schema/json-schema";
import type { AssetTypeDefinition, ToolDeclaration } from "../../providers/base";
import {
  ACCOUNT_TYPE,
  codeType,
  declaredTools,
  needsAccount,
  storedType,
} from "../../providers/definition";
import { type ConnectMethod, connectMethodsOf } from "../../providers/oauth-definition";
import type { ProviderRegistry } from "../../providers/registry";
import type { UnifiedProvider } from "../../providers/unified";
import { badge, categoryOf, type Html, logoPath, type PublicPage, prose, section } from "./layout";

const METHODS: Record<ConnectMethod, string> = {
  oauth: "by signing in",
  device_code: "by entering a code on its site",
  form: "by filling in a form",
};

export function providerPage(
  provider: UnifiedProvider,
  listed: UnifiedProvider[],
  registry: ProviderRegistry,
): PublicPage {
  const { id, name, website } = provider;
  const { tagline, description, useCases = [], notes = [] } = website ?? {};

  const methods = connectMethodsOf(provider, (other) => registry.find(other));
  const types = provider.assetTypes.filter((type) => type.id !== ACCOUNT_TYPE);
  const tools = declaredTools(provider).map((tool) =>
    toolRow(tool, operatesOn(tool, provider, listed)),
  );
  const point = (text: string): Html => html`<li>${prose(text)}</li>`;

  return {
    title: name,
    description: description ?? tagline ?? name,
    path: `/integrations/${id}`,
    image: logoPath(provider, 512),
    body: html`<div class="page narrow">
      <div class="stack">
        <div class="line public-title">
          <img class="logo" src="${logoPath(provider)}" alt="" />
          <div class="grow">
            <h1>${name}</h1>
            <p class="quiet">${[categoryOf(provider), tagline].filter(Boolean).join(" · ")}</p>
          </div>
        </div>
        <p>${prose(description ?? "")}</p>
        <div class="cluster">${consoleLink(provider, methods)} ${docsLink(provider)}</div>
      </div>

      ${section("Good for", "notes", useCases.map(point))}
      ${section("How it connects", "notes", connecting(provider, methods).map(point))}
      ${section(
        "What you can browse",
        "rows",
        types.map((type) => typeRow(type, types)),
      )}
      ${section("Tools", "rows", tools)}
      ${section("Good to know", "notes quiet", notes.map(point))}
    </div>`,
  };
}

function consoleLink({ id, name, status }: UnifiedProvider, methods: ConnectMethod[]): Html {
  if (status === "coming_soon") return badge("Coming soon");

  return methods.length > 0
    ? html`<a class="button primary" href="/connect/${id}?connect">Connect ${name}</a>`
    : html`<a class="button primary" href="/connect/${id}">Open in the console</a>`;
}

function docsLink({ website }: UnifiedProvider): Html | undefined {
  if (!/^https?:\/\//i.test(website?.docsUrl ?? "")) return undefined;

  return html`<a class="button" href="${website?.docsUrl}" rel="noopener noreferrer">Documentation</a>`;
}

function connecting(provider: UnifiedProvider, methods: ConnectMethod[]): string[] {
  const ways = new Intl.ListFormat("en", { type: "disjunction" }).format(
    methods.map((method) => METHODS[method]),
  );

  return [
    !needsAccount(provider) && "It needs no account.",
    provider.auth.type === "device" && "A phone or a browser registers itself as a device.",
    ways && `Connect an account ${ways}.`,
    provider.instructionText,
    provider.separateAccounts && "Each account brings tools of its own.",
  ].flatMap((sentence) => sentence || []);
}

function typeRow(
  { namePlural, description, parent }: AssetTypeDefinition,
  types: AssetTypeDefinition[],
): Html {
  const parentType = types.find(({ id }) => id === parent);

  return html`<li class="public-row">
    <div class="cluster">
      <h3>${namePlural}</h3>
      ${parentType && html`<span class="quiet">in ${parentType.namePlural}</span>`}
    </div>
    ${description && html`<p class="quiet">${prose(description)}</p>`}
  </li>`;
}

function toolRow(tool: ToolDeclaration, types: string[]): Html {
  return html`<li class="public-row">
    <div class="cluster">
      <h3 class="mono">${tool.name}</h3>
      ${tool.readOnly ? badge("Reads") : badge("Writes", "accent")}
      ${tool.requiresApproval && badge("Asks first", "yellow")}
    </div>
    <p class="quiet">${prose(tool.description)}</p>
    ${types.length > 0 && html`<p class="operates-on">Operates on: ${types.join(", ")}</p>`}
  </li>`;
}

/**
 * The names of the asset types that a tool's arguments take, or that declare it as their own.
 * An argument may take another provider's type, which is named only if it is among `listed`.
 */
function operatesOn(
  tool: ToolDeclaration,
  owner: UnifiedProvider,
  listed: UnifiedProvider[],
): string[] {
  const taken = new Set<string | undefined>();
  mapSchema(tool.inputSchema, (schema) => {
    taken.add(schema.assetType);

    return schema;
  });

  return listed.flatMap((provider) =>
    provider.assetTypes
      .filter(
        ({ id, tools = [] }) =>
          taken.has(codeType(storedType(provider.id, id))) ||
          tools.some(({ name }) => name === tool.name),
      )
      .map(({ name }) => (provider.id === owner.id ? name : `${name} (${provider.name})`)),
  );
}
