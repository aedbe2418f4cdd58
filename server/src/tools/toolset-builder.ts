import { accountsOf, loadAccounts, tryToOpen } from "../accounts/accounts";
import type { AccountsContext } from "../accounts/context";
import { type Seat, seatsFor } from "../accounts/provider-code";
import { isAccountRow, toProviderAsset } from "../accounts/vault";
import { loadSceneAssets } from "../assets/asset-store";
import type { Scene } from "../identity/scene-store";
import type { Asset } from "../job-provider";
import { type ErrorBody, PatchbayError } from "../lib/errors";
import { inlineRefs, listSchemas, mapSchema } from "../lib/json-schema";
import type { ToolDeclaration } from "../providers/base";
import { checkTool, describeFault, type ToolRules } from "../providers/check-tool";
import { declaredTools, isActive, needsAccount } from "../providers/definition";
import type { UnifiedProvider } from "../providers/unified";

import { describeProvider, joinContext } from "./context-message";
import { decide, loadRules, type PolicyRule } from "./policy";
import type { SceneTool, Start, Toolset, ToolsetFailure } from "./toolset";

export type StartSeat = (seat: Seat, assets: Asset[]) => Promise<Start>;

/** The keywords in which a schema made for one account could repeat its key. */
const FREE_TEXT = [
  "title",
  "description",
  "default",
  "examples",
  "enum",
  "const",
  "pattern",
  "$comment",
];

interface Section {
  tools: SceneTool[];
  failures: ToolsetFailure[];
  context?: string;
}

/** Starts every provider of the scene at once, and gathers what they offer. */
export async function buildToolset(
  app: AccountsContext,
  scene: Scene,
  start: StartSeat,
): Promise<Toolset> {
  const [org, rows, rules] = await Promise.all([
    loadAccounts(app, scene.orgId),
    loadSceneAssets(app.db, scene),
    loadRules(app.db, scene),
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
          return { tools: [], failures: [] };

        const own = assets.get(provider.id) ?? [];
        const seats = seatsFor(provider, scene.id, accounts, org.redactor).map((seat) => ({
          ...seat,
          redactor: seat.redactor.and(assetSecrets),
        }));

        const starts = await Promise.all(seats.map((seat) => start(seat, own)));

        return buildSection(app, provider, starts, own, rules);
      }),
  );

  return {
    tools: new Map(
      sections.flatMap(({ tools }) => tools).map((tool) => [tool.declaration.name, tool]),
    ),
    context: joinContext(sections.map(({ context }) => context)),
    failures: sections.flatMap(({ failures }) => failures),
    accounts: org.accounts,
    assets,
    redactor: org.redactor.and(assetSecrets),
  };
}

async function buildSection(
  app: AccountsContext,
  provider: UnifiedProvider,
  starts: Start[],
  assets: Asset[],
  rules: PolicyRule[],
): Promise<Section> {
  const toolRules = app.registry.toolRules(provider);
  const tools = new Map<string, SceneTool>();
  const failures: ToolsetFailure[] = [];

  const fail = ({ account, redactor }: Seat, error: ErrorBody, tool?: string): void =>
    void failures.push({
      provider: provider.id,
      accountId: account?.id,
      accountName: account?.name,
      tool,
      error: redactor.error(error),
    });

  for (const { seat, connection, error } of starts) {
    if (error) fail(seat, error);

    for (const declaration of new Set(connection?.tools ?? toolsOfFailed(seat, error))) {
      const known = tools.get(declaration?.name);
      const problem = problemWith(declaration, known, seat, toolRules);

      if (problem) fail(seat, problem, String(declaration?.name));
      else if (known) known.seats.push(seat);
      else tools.set(declaration.name, toSceneTool(declaration, seat, starts.length > 1, rules));
    }
  }

  const inDoubt = starts.filter(({ error }) => error).map(({ seat }) => seat);
  for (const tool of tools.values()) tool.seats = [...new Set([...tool.seats, ...inDoubt])];

  const isOffered = [...tools.values()].some(({ decision }) => decision !== "deny");
  const isWorthTelling = isOffered || (tools.size === 0 && inDoubt.some(({ account }) => account));
  const context = isWorthTelling ? await describeProvider(app, starts, assets, fail) : undefined;

  return { tools: [...tools.values()], failures, context };
}

/** An account whose sign-in has lapsed keeps its tools, so that a call can say what to do about it. */
function toolsOfFailed(
  { provider, account }: Seat,
  error: ErrorBody | undefined,
): ToolDeclaration[] {
  return error && account?.grant && !provider.initialize ? declaredTools(provider) : [];
}

/** Tools that appear only at run time get registration's checks here. A bad one alone is left out. */
function problemWith(
  declaration: ToolDeclaration,
  known: SceneTool | undefined,
  seat: Seat,
  rules: ToolRules,
): ErrorBody | undefined {
  const problems = known ? [] : [...checkTool(declaration, rules)].map(describeFault);
  if (known?.seats.includes(seat))
    problems.push("Two tools have this name, so the second is left out.");

  return problems.length > 0
    ? new PatchbayError("provider_error", problems.join(" ")).toJSON()
    : undefined;
}

function toSceneTool(
  declared: ToolDeclaration,
  seat: Seat,
  takesAccountId: boolean,
  rules: PolicyRule[],
): SceneTool {
  const { provider, redactor } = seat;
  const schema = inlineRefs(declared.inputSchema);

  return {
    provider,
    declaration: {
      ...declared,
      title: redactor.json(declared.title),
      description: redactor.text(declared.description),
      inputSchema: mapSchema(schema, (inner) => {
        const free = FREE_TEXT.filter((keyword) => keyword in inner);

        return {
          ...inner,
          ...Object.fromEntries(free.map((keyword) => [keyword, redactor.json(inner[keyword])])),
        };
      }),
    },
    schema,
    hasReferences: listSchemas(schema).some((inner) => inner.schema.assetType),
    seats: [seat],
    takesAccountId,
    decision: decide(rules, provider.id, declared),
  };
}
