import { setImmediate as nextTurn } from "node:timers/promises";
import { accountsOf, loadAccounts, tryToOpen } from "../../accounts/accounts";
import { type Binding, bindingsFor } from "../../accounts/binding";
import { isAccountRow, toProviderAsset } from "../../accounts/secrets/vault";
import { loadSceneAssets } from "../../assets/asset-store";
import type { Scene } from "../../identity/scene-store";
import type { Asset } from "../../job-provider";
import { type ErrorBody, PatchbayError } from "../../lib/errors";
import type { ToolDeclaration } from "../../providers/base";
import { declaredTools, isActive, needsAccount, typedTools } from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";
import { checkTool, formatIssue, type ToolRules } from "../../providers/validate/tool";
import { type ChangedTool, findChangedTools } from "../changes/known-tools";
import type { ToolsContext } from "../context";
import { loadPinnedOnly, loadRules } from "../policy/decide";
import { type ContextPart, describeProvider, joinContext } from "./context-message";
import { addBinding, type ProviderPolicy, quarantine, toSceneTool } from "./scene-tool";
import type { SceneTool, Start, Toolset, ToolsetFailure } from "./toolset";

export type StartBinding = (binding: Binding, assets: Asset[]) => Promise<Start>;

/** A provider may have a thousand tools, and other requests must not wait for them all. */
const TOOLS_PER_TURN = 50;

interface Section {
  tools: SceneTool[];
  failures: ToolsetFailure[];
  changes: ChangedTool[];
  context?: ContextPart;
}

/** Starts every provider of the scene at once, and gathers what they offer. */
export async function buildToolset(
  app: Pick<ToolsContext, "config" | "publicUrl" | "db" | "keyring" | "registry" | "runtime">,
  scene: Scene,
  start: StartBinding,
): Promise<Toolset> {
  const [org, rows, rules, pinnedOnly] = await Promise.all([
    loadAccounts(app, scene.orgId),
    loadSceneAssets(app.db, scene),
    loadRules(app.db, scene),
    loadPinnedOnly(app.db, scene),
  ]);

  const opened = rows
    .filter((row) => !isAccountRow(row))
    .map((row) => ({ row, ...tryToOpen(app.keyring, row) }));
  const assetSecrets = opened.flatMap(({ secrets }) => Object.values(secrets));

  const assets = new Map(
    Map.groupBy(opened, ({ row }) => row.provider)
      .entries()
      .map(([provider, group]) => [
        provider,
        group.map(({ row, secrets }) => toProviderAsset(row, secrets)),
      ]),
  );

  const sections = await Promise.all(
    app.registry
      .list()
      .filter(isActive)
      .map(async (provider): Promise<Section> => {
        const accounts = accountsOf(org, provider);
        if (accounts.length === 0 && needsAccount(provider) && !provider.initialize)
          return { tools: [], failures: [], changes: [] };

        const own = assets.get(provider.id) ?? [];
        const bindings = bindingsFor(provider, scene.id, accounts, org.redactor).map((binding) => ({
          ...binding,
          redactor: binding.redactor.and(assetSecrets),
        }));

        const starts = await Promise.all(bindings.map((binding) => start(binding, own)));

        return buildSection(app, provider, starts, own, {
          rules,
          isPinnedOnly: pinnedOnly.includes(provider.id),
        });
      }),
  );

  return {
    tools: new Map(
      sections.flatMap(({ tools }) => tools).map((tool) => [tool.declaration.name, tool]),
    ),
    context: joinContext(
      sections.flatMap(({ context }) => context ?? []),
      app.config.limits.contextChars,
    ),
    failures: sections.flatMap(({ failures }) => failures),
    changes: sections.flatMap(({ changes }) => changes),
    accounts: org.accounts,
    assets,
    assetsByType: Map.groupBy(
      [...org.accounts.map(({ asset }) => asset), ...[...assets.values()].flat()],
      ({ type }) => type,
    ),
    pinnedOnly,
    providers: app.registry.list(),
    redactor: org.redactor.and(assetSecrets),
  };
}

async function buildSection(
  app: Pick<ToolsContext, "db" | "registry" | "runtime">,
  provider: UnifiedProvider,
  starts: Start[],
  assets: Asset[],
  policy: ProviderPolicy,
): Promise<Section> {
  const toolRules = app.registry.toolRules(provider);
  const tools = new Map<string, SceneTool>();
  const failures: ToolsetFailure[] = [];
  const changes: ChangedTool[] = [];
  const takesAccountId = starts.length > 1 && !provider.separateAccounts;

  const fail = ({ account, redactor }: Binding, error: ErrorBody, tool?: string): void =>
    void failures.push({
      provider: provider.id,
      accountId: account?.id,
      accountName: account?.name,
      tool,
      error: redactor.error(error),
    });

  for (const { binding, connection, error } of starts) {
    if (error) fail(binding, error);

    for (const { name, reason } of connection?.leftOut ?? []) {
      fail(
        binding,
        new PatchbayError("provider_error", reason).toJSON(),
        binding.redactor.text(name),
      );
    }

    const offered = [...new Set(connection?.tools ?? toolsOfFailed(binding, error))];
    const taken: ToolDeclaration[] = [];

    for (const [index, declaration] of offered.entries()) {
      if ((index + 1) % TOOLS_PER_TURN === 0) await nextTurn();

      const known = tools.get(declaration?.name);
      const problem = problemWith(declaration, known, binding, toolRules);

      if (problem) fail(binding, problem, String(declaration?.name));
      else if (known) addBinding(known, declaration, binding, policy);
      else tools.set(declaration.name, toSceneTool(declaration, binding, takesAccountId, policy));

      if (!problem) taken.push(declaration);
    }

    // Without `refresh`, tools change only with the provider's code or with a person's edit.
    if (connection?.refresh && binding.account) {
      const listed = taken.filter(({ name }) => connection.mayChange?.(name));

      changes.push(...(await findChangedTools(app.db, binding.account, listed)));
    }
  }

  for (const { name, before } of changes) {
    const tool = tools.get(name);
    if (tool) quarantine(tool, before.version);
  }

  const failedBindings = starts.filter(({ error }) => error).map(({ binding }) => binding);
  if (!provider.separateAccounts)
    for (const tool of tools.values())
      tool.bindings = [...new Set([...tool.bindings, ...failedBindings])];

  const isOffered = [...tools.values()].some(({ decision }) => decision !== "deny");
  const needsContext =
    isOffered || (tools.size === 0 && failedBindings.some(({ account }) => account));
  const context = needsContext
    ? await describeProvider(app, starts, { assets, ...policy }, fail)
    : undefined;

  return { tools: [...tools.values()], failures, changes, context };
}

/** An account whose sign-in has expired keeps its tools, so that a call can say what to do about it. */
function toolsOfFailed(
  { provider, account }: Binding,
  error: ErrorBody | undefined,
): ToolDeclaration[] {
  if (!error || !account?.grant) return [];

  return provider.initialize ? typedTools(provider) : declaredTools(provider);
}

/** Tools that appear only at run time get registration's checks here. A bad one alone is left out. */
function problemWith(
  declaration: ToolDeclaration,
  known: SceneTool | undefined,
  binding: Binding,
  rules: ToolRules,
): ErrorBody | undefined {
  const problems = known ? [] : [...checkTool(declaration, rules)].map(formatIssue);
  if (known?.bindings.includes(binding))
    problems.push("Two tools have this name, so the second is left out.");
  else if (known && binding.provider.separateAccounts)
    problems.push("Another account has a tool of this name. Rename one of the two accounts.");
  else if (known && !isSameTool(known, declaration))
    problems.push("Another account has a different tool of this name, so this one is left out.");

  return problems.length > 0
    ? new PatchbayError("provider_error", problems.join(" ")).toJSON()
    : undefined;
}

/** Accounts that share a tool share its policy and its schema, so they must agree on what it is. */
function isSameTool({ declaration, schema }: SceneTool, other: ToolDeclaration): boolean {
  const { properties = {}, $ref } = other.inputSchema ?? {};
  const namesIn = (named: object = {}): string => Object.keys(named).sort().join();

  return (
    Boolean(declaration.readOnly) === Boolean(other.readOnly) &&
    Boolean(declaration.requiresApproval) === Boolean(other.requiresApproval) &&
    ($ref !== undefined || namesIn(schema.properties) === namesIn(properties))
  );
}
