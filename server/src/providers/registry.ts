import { notFound, quote, setupError } from "../lib/errors";
import type { OAuthApp } from "../lib/oauth";
import { SchemaValidator } from "../lib/schema/validator";
import { type Addresses, applyOverrides, checkOverrides } from "./addresses";
import anthropicProvider from "./anthropic";
import apifyProvider from "./apify";
import braveProvider from "./brave";
import deviceProvider from "./device";
import e2bProvider from "./e2b";
import firecrawlProvider from "./firecrawl";
import geminiProvider from "./gemini";
import githubProvider from "./github";
import gmailProvider from "./gmail";
import googleProvider from "./google";
import googleMapsProvider from "./googlemaps";
import hetznerProvider from "./hetzner";
import mcpProvider, { type OperatorServers } from "./mcp";
import { oauthProviderIdOf } from "./oauth-definition";
import openAiProvider from "./openai";
import openAiCompatibleProvider from "./openaicompatible";
import openApiProvider from "./openapi";
import polymarketProvider from "./polymarket";
import replicateProvider from "./replicate";
import s3Provider from "./s3";
import sheetsProvider from "./sheets";
import slackProvider from "./slack";
import type { UnifiedProvider } from "./unified";
import { checkOAuth } from "./validate/oauth";
import { checkProvider } from "./validate/provider";
import { checkShape, shapeWarnings, withMisplacedAddresses } from "./validate/shape";
import { formatIssue, issue, type ToolRules, type ValidationIssue } from "./validate/tool";

export interface RegistrySettings {
  mcpServers?: OperatorServers;
  /** The operator's addresses for services, by provider id. */
  addresses?: Map<string, Addresses>;
  disabled?: string[];
  /** The operator's OAuth apps, by provider id. */
  oauthApps?: ReadonlyMap<string, OAuthApp>;
  /** The ids of the operator's own providers. A built-in provider with one of them is left out. */
  ownIds?: string[];
}

/** Checking providers is a third of a start, so the servers of one process, as in tests, share the work. */
const validator = new SchemaValidator();
const passedWithTypes = new WeakMap<UnifiedProvider, string>();

/** Every provider that one server knows. Each is validated as it is registered. */
export class ProviderRegistry {
  readonly validator = validator;
  /** Those that were offered for registration, and are turned off. */
  readonly turnedOff: string[] = [];
  private readonly providers = new Map<string, UnifiedProvider>();
  /** Built-in providers that share the OAuth of one that the operator replaces. They wait for it. */
  private readonly waiting: UnifiedProvider[] = [];

  constructor(
    private readonly settings: RegistrySettings = {},
    /** What the operator should know, though it does not stop the start. */
    readonly notes: string[] = [],
  ) {
    // The owner of a grant comes before those that share it.
    this.registerUnified(googleProvider);

    this.registerUnified(anthropicProvider);
    this.registerUnified(apifyProvider);
    this.registerUnified(braveProvider);
    this.registerUnified(deviceProvider);
    this.registerUnified(e2bProvider);
    this.registerUnified(firecrawlProvider);
    this.registerUnified(geminiProvider);
    this.registerUnified(githubProvider);
    this.registerUnified(gmailProvider);
    this.registerUnified(googleMapsProvider);
    this.registerUnified(hetznerProvider);
    this.registerUnified(mcpProvider(settings.mcpServers ?? new Map()));
    this.registerUnified(openAiCompatibleProvider);
    this.registerUnified(openAiProvider);
    this.registerUnified(openApiProvider);
    this.registerUnified(polymarketProvider);
    this.registerUnified(replicateProvider);
    this.registerUnified(s3Provider);
    this.registerUnified(sheetsProvider);
    this.registerUnified(slackProvider);
  }

  /** Registers a built-in provider, unless the operator has one with its id. Throws if it is invalid. */
  registerUnified(provider: UnifiedProvider): void {
    const { ownIds = [] } = this.settings;

    if (ownIds.includes(provider?.id)) this.noteReplaced(provider.id);
    else if (ownIds.includes(provider?.auth?.oauthProvider ?? "")) this.waiting.push(provider);
    else this.add(provider);
  }

  /** Registers one of the operator's own, and then the built-in providers that can share its OAuth. */
  registerOwn(provider: UnifiedProvider): void {
    this.add(provider);

    for (const sharer of this.waiting.filter((each) => oauthProviderIdOf(each) === provider.id)) {
      if (this.isDisabled(sharer) || this.canSignIn(sharer)) this.add(sharer);
      else {
        this.turnedOff.push(sharer.id);
        this.notes.push(
          `${quote(sharer.id)} is turned off: it signs in through ${quote(provider.id)}, and your provider with that id has no such OAuth.`,
        );
      }
    }
  }

  noteReplaced(id: string): void {
    this.notes.push(`Your provider ${quote(id)} replaces the built-in one with that id.`);
  }

  /** One that shares a grant cannot sign in without the grant's owner. */
  private isDisabled(provider: UnifiedProvider): boolean {
    const { disabled = [] } = this.settings;

    return (
      disabled.includes(provider?.id) || disabled.includes(provider?.auth?.oauthProvider ?? "")
    );
  }

  private canSignIn(provider: UnifiedProvider): boolean {
    return [...checkOAuth(provider, (id) => this.find(id))].length === 0;
  }

  /** Throws one error that lists every problem, each with its fix. */
  private add(provider: UnifiedProvider): void {
    if (this.isDisabled(provider)) {
      this.turnedOff.push(provider.id);
      return;
    }

    refuse(provider, this.issuesOf(provider));

    for (const warning of shapeWarnings(provider))
      this.notes.push(`Provider ${quote(provider.id)}, ${formatIssue(warning)}`);

    const declared = withMisplacedAddresses(provider);
    const overrides = this.settings.addresses?.get(provider.id) ?? {};
    const moved = applyOverrides(declared, overrides);
    if (moved !== declared)
      refuse(provider, [...checkOverrides(declared, overrides), ...checkShape(moved)]);

    const isWithheld = moved.oauth?.optIn && !this.settings.oauthApps?.has(provider.id);

    this.providers.set(provider.id, isWithheld ? { ...moved, oauth: undefined } : moved);
  }

  /** In the order of their ids, so that tool lists are stable. */
  list(): UnifiedProvider[] {
    return [...this.providers.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  find(id: string): UnifiedProvider | undefined {
    return this.providers.get(id);
  }

  get(id: string): UnifiedProvider {
    const provider = this.find(id);
    if (!provider) throw notFound("provider", id, "GET /api/providers lists them.");

    return provider;
  }

  /** What a provider's tools are checked against, now and when they are listed at run time. */
  toolRules(provider: UnifiedProvider): ToolRules {
    const assetTypes = [...new Set([provider, ...this.providers.values()])].flatMap((owner) =>
      owner.assetTypes.map((type) => `${owner.id}_${type.id}`),
    );

    return { providerId: provider.id, assetTypes, validator: this.validator };
  }

  private issuesOf(provider: UnifiedProvider): ValidationIssue[] {
    const misshapen = checkShape(provider);
    if (misshapen.length > 0) return misshapen;

    if (provider.id === "patchbay") {
      return [issue("id", "it is reserved for Patchbay's own tools", "Choose another id.")];
    }

    if (this.providers.has(provider.id)) {
      return [issue("id", "another provider has it", "Choose another id.")];
    }

    const rules = this.toolRules(provider);
    const types = rules.assetTypes.join();
    const issues =
      passedWithTypes.get(provider) === types ? [] : [...checkProvider(provider, rules)];
    if (issues.length === 0) passedWithTypes.set(provider, types);

    return [...issues, ...checkOAuth(provider, (id) => this.find(id))];
  }
}

function refuse(provider: UnifiedProvider, issues: ValidationIssue[]): void {
  if (issues.length === 0) return;

  const subject =
    typeof provider?.id === "string" ? `Provider ${quote(provider.id)}` : "A provider";
  const lines = issues.map((each) => `\n  - ${formatIssue(each)}`);

  throw setupError(`${subject} cannot be registered:${lines.join("")}`);
}
