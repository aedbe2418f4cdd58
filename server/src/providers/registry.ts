import { notFound, PatchbayError, quote } from "../lib/errors";
import type { OAuthApp } from "../lib/oauth";
import type { ProviderSetup } from "../lib/provider-setup";
import { SchemaValidator } from "../lib/schema/validator";
import { type Addresses, checkMoves, moveProvider } from "./addresses";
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
import { checkShape } from "./validate/shape";
import { describeFault, type Fault, type ToolRules } from "./validate/tool";

export interface RegistrySettings {
  mcpServers?: OperatorServers;
  /** The operator's addresses for services, by provider id. */
  addresses?: Map<string, Addresses>;
  disabled?: string[];
  /** The operator's OAuth apps, by provider id. */
  oauthApps?: ReadonlyMap<string, OAuthApp>;
  readVariable?: ProviderSetup["read"];
  isCheck?: boolean;
}

/** Every provider that one server knows. Nothing gets in without passing the checks. */
export class ProviderRegistry {
  readonly validator = new SchemaValidator();
  /** Those that were offered for registration, and are turned off. */
  readonly turnedOff: string[] = [];
  /** What providers had to tell the operator as they were made. */
  readonly notes: string[] = [];
  private readonly providers = new Map<string, UnifiedProvider>();

  constructor(private readonly settings: RegistrySettings = {}) {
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

  /** For a provider that is a function of the operator's settings. */
  get setup(): ProviderSetup {
    const { readVariable = () => undefined, isCheck = false } = this.settings;

    return { read: readVariable, isCheck, note: (text) => void this.notes.push(text) };
  }

  /** Throws one error that lists every fault, with its place and its mend. */
  registerUnified(provider: UnifiedProvider): void {
    const { disabled = [] } = this.settings;

    // One that shares a grant cannot sign in without the grant's owner.
    if (disabled.includes(provider?.id) || disabled.includes(provider?.auth?.oauthProvider ?? "")) {
      this.turnedOff.push(provider.id);
      return;
    }

    refuse(provider, this.faultsOf(provider));

    const moves = this.settings.addresses?.get(provider.id) ?? {};
    const moved = moveProvider(provider, moves);
    if (moved !== provider)
      refuse(provider, [...checkMoves(provider, moves), ...checkShape(moved)]);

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

  private faultsOf(provider: UnifiedProvider): Fault[] {
    const misshapen = checkShape(provider);
    if (misshapen.length > 0) return misshapen;

    if (provider.id === "patchbay") {
      return [
        {
          place: "id",
          problem: "it is reserved for Patchbay's own tools",
          mend: "Choose another id.",
        },
      ];
    }

    if (this.providers.has(provider.id)) {
      return [{ place: "id", problem: "another provider has it", mend: "Choose another id." }];
    }

    return [
      ...checkProvider(provider, this.toolRules(provider)),
      ...checkOAuth(provider, (id) => this.find(id)),
    ];
  }
}

function refuse(provider: UnifiedProvider, faults: Fault[]): void {
  if (faults.length === 0) return;

  const subject =
    typeof provider?.id === "string" ? `Provider ${quote(provider.id)}` : "A provider";
  const lines = faults.map((fault) => `\n  - ${describeFault(fault)}`);

  throw new PatchbayError("invalid_setup", `${subject} cannot be registered:${lines.join("")}`);
}
