import type { Account } from "../../accounts/accounts";
import type { Binding } from "../../accounts/binding";
import type { Redactor } from "../../accounts/secrets/redactor";
import type { Scene } from "../../identity/scene-store";
import type { Asset } from "../../job-provider";
import type { ErrorBody } from "../../lib/errors";
import type { JsonSchema } from "../../lib/schema/json-schema";
import type { ToolChangeKind } from "../../platform/db/schema/calls";
import type { ToolDeclaration } from "../../providers/base";
import type { UnifiedProvider } from "../../providers/unified";
import type { Connection } from "../../runtime/connections/connection";
import type { ChangedTool } from "../changes/known-tools";
import type { Decision } from "../policy/decide";

/** A tool as one scene has it. */
export interface SceneTool {
  provider: UnifiedProvider;
  /** As callers see it: redacted, and with no `$ref` left. */
  declaration: ToolDeclaration;
  /** What the arguments are checked against. It does not have `accountId`. */
  schema: JsonSchema;
  /** Some argument refers to an asset. */
  hasReferences: boolean;
  /** The scene is "pinned only" for its provider, and it has no way to name a pinned asset. No AI may use it. */
  isUnpinnable: boolean;
  /** Where it can run. A binding that failed to start is here too, so that no call guesses another. */
  bindings: Binding[];
  /** The scene has several accounts of the provider, so the tool takes `accountId`. */
  takesAccountId: boolean;
  /** Of the tool as each account that started offers it. */
  fingerprints: string[];
  /** An allow rule remembers what the tool was like. */
  isRemembered: boolean;
  decision: Decision;
  change?: ToolChangeKind;
}

/** A provider, an account or one tool that the scene should have and does not. */
export interface ToolsetFailure {
  provider: string;
  accountId?: string;
  accountName?: string;
  tool?: string;
  error: ErrorBody;
}

/** How starting one binding went. With neither a connection nor an error, the provider has no tools for it. */
export interface Start {
  binding: Binding;
  connection?: Connection;
  error?: ErrorBody;
}

/** What a scene offers at one revision. */
export interface Toolset {
  /** By name, in a stable order. */
  tools: Map<string, SceneTool>;
  /** What a model is told about the scene. */
  context: string;
  failures: ToolsetFailure[];
  /** The changes to its tools that no owner has accepted. */
  changes: ChangedTool[];
  accounts: Account[];
  /** Every asset that is not an account, by provider. Secrets are decrypted. */
  assets: Map<string, Asset[]>;
  /** The same and the accounts, by `provider_type`. */
  assetsByType: Map<string, Asset[]>;
  pinnedOnly: string[];
  /** Every registered provider, connected or not. Search applies their keywords to imported tools. */
  providers: UnifiedProvider[];
  redactor: Redactor;
}

export interface Toolsets {
  /** The toolset at the scene's revision, or a later one. */
  get(scene: Scene): Promise<Toolset>;
  /** Builds it again at the same revision, to have the tools as their services offer them now. */
  renew(scene: Scene): Promise<Toolset>;
}

export function accountsIn(bindings: Binding[]): Account[] {
  return bindings.flatMap(({ account }) => account ?? []);
}
