import { messageOf, quote } from "../../lib/errors";
import type { AssetTypeDefinition, ToolDeclaration } from "../base";
import {
  ACCOUNT_TYPE,
  credentialFieldOf,
  declaredTools,
  editFieldsOf,
  isActive,
  needsAccount,
} from "../definition";
import type { UnifiedProvider } from "../unified";
import { checkTool, issue, type ToolRules, type ValidationIssue } from "./tool";

/** Whether the parts of a provider fit together. Its shape has been checked before. */
export function* checkProvider(
  provider: UnifiedProvider,
  rules: ToolRules,
): Generator<ValidationIssue> {
  yield* checkAccount(provider);

  for (const id of repeated(provider.assetTypes.map((type) => type.id))) {
    yield issue(`asset type ${quote(id)}`, "it is declared twice", "Rename or remove one.");
  }

  let tools: ToolDeclaration[];
  try {
    tools = declaredTools(provider);
  } catch (thrown) {
    const fix =
      "Give an array, at once and not in a promise. A typed tool needs run, and as its input z.object({ … }) of JSON values.";
    yield issue("tools", messageOf(thrown), fix);
    return;
  }

  yield* checkTools(provider, tools, rules);

  for (const type of provider.assetTypes) {
    yield* checkParents(provider, type);
    yield* checkForms(type, rules);
    yield* checkToolUses(provider, type, tools);
  }
}

function* checkAccount(provider: UnifiedProvider): Generator<ValidationIssue> {
  const account = provider.assetTypes.find((type) => type.id === ACCOUNT_TYPE);
  const location = `asset type ${quote(ACCOUNT_TYPE)}`;

  if (!account) {
    if (isActive(provider) && (needsAccount(provider) || provider.auth.type !== "none")) {
      const fix =
        'Add defineApiKeyAccount({ … }), or a type with the id "account" and the scope "org".';
      yield issue("assetTypes", "there is no account type", fix);
    }
    return;
  }

  if (account.scope !== "org") {
    yield issue(location, "accounts belong to the organisation", 'Set scope: "org".');
  }

  const credentialField = credentialFieldOf(provider);
  const field = account.crud?.create?.fields?.find(({ id }) => id === credentialField);

  if (provider.auth.type === "api_key" && !field) {
    const fix =
      "Add that field to crud.create, or set auth.credentialField to the field that holds the key.";
    yield issue(location, `its form has no field ${quote(credentialField)}`, fix);
  }

  if (field && field.type.kind !== "secret") {
    const problem = `the credential ${quote(credentialField)} would be stored as plain text`;
    yield issue(location, problem, 'Give it type: { kind: "secret" }.');
  }
}

function* checkParents(
  provider: UnifiedProvider,
  type: AssetTypeDefinition,
): Generator<ValidationIssue> {
  const location = `asset type ${quote(type.id)}`;
  const byId = new Map(provider.assetTypes.map((other) => [other.id, other]));

  if (type.id.startsWith(`${provider.id}_`)) {
    const fix = `Name it ${quote(type.id.slice(provider.id.length + 1))}.`;
    yield issue(location, "Patchbay adds the provider's prefix itself", fix);
  }

  for (const parent of [type.parent ?? [], type.alsoUnder ?? []].flat()) {
    if (!byId.has(parent)) {
      const fix = `Name one of: ${[...byId.keys()].join(", ")}.`;
      yield issue(location, `its parent ${quote(parent)} does not exist`, fix);
    }
  }

  const above = new Set<string>();
  for (let id = type.parent; id && !above.has(id); id = byId.get(id)?.parent) above.add(id);

  if (above.has(type.id)) {
    const fix = "Let the chain of parents end. A type that nests in itself uses alsoUnder.";
    yield issue(location, `its parents form a cycle (${[type.id, ...above].join(" → ")})`, fix);
  }
}

function* checkForms(
  type: AssetTypeDefinition,
  { assetTypes }: ToolRules,
): Generator<ValidationIssue> {
  const location = `asset type ${quote(type.id)}, crud`;
  const forms = [type.crud?.create?.fields ?? [], editFieldsOf(type) ?? []];

  for (const id of new Set(forms.flatMap((fields) => repeated(fields.map((field) => field.id))))) {
    yield issue(location, `a form has the field ${quote(id)} twice`, "Rename or remove one.");
  }

  const secretIds = forms
    .flat()
    .filter((field) => field.type.kind === "secret")
    .map(({ id }) => id);
  for (const { id } of forms.flat().filter((field) => field.type.kind !== "secret")) {
    if (secretIds.includes(id)) {
      yield issue(location, `${quote(id)} is a secret in one form only`, "Make it one in both.");
    }
  }

  for (const { id, type: kind } of new Set(forms.flat())) {
    if (kind.kind === "asset" && !assetTypes.includes(kind.assetType)) {
      yield issue(
        location,
        `the field ${quote(id)} names the assetType ${quote(kind.assetType)}, which does not exist`,
        "Write it as provider_type.",
      );
    }
  }
}

function* checkToolUses(
  provider: UnifiedProvider,
  type: AssetTypeDefinition,
  tools: ToolDeclaration[],
): Generator<ValidationIssue> {
  const location = `asset type ${quote(type.id)}`;
  const actions = type.actions ?? [];

  const listsAllTools = !provider.initialize && !provider.getTools?.length;
  const isMissing = (name: string | undefined): name is string =>
    Boolean(name && listsAllTools && !tools.some((tool) => tool?.name === name));

  if (isMissing(type.contentTool)) {
    yield issue(
      location,
      `the contentTool ${quote(type.contentTool)} does not exist`,
      "Declare that tool, or leave contentTool out.",
    );
  }

  const deleteTool = type.crud?.delete?.tool;
  if (isMissing(deleteTool)) {
    yield issue(
      location,
      `the delete tool ${quote(deleteTool)} does not exist`,
      "Declare that tool, or leave delete.tool out.",
    );
  }

  for (const { id, tool, url } of actions) {
    const action = `${location}, action ${quote(id)}`;

    if (Boolean(tool) === Boolean(url))
      yield issue(action, "it needs either a tool or a url", "Give it one of them.");
    if (isMissing(tool))
      yield issue(action, `the tool ${quote(tool)} does not exist`, "Declare that tool.");
  }

  for (const id of repeated(actions.map((action) => action.id))) {
    yield issue(location, `two actions have the id ${quote(id)}`, "Rename or remove one.");
  }
}

function* checkTools(
  provider: UnifiedProvider,
  tools: ToolDeclaration[],
  rules: ToolRules,
): Generator<ValidationIssue> {
  for (const tool of tools) yield* checkTool(tool, rules);

  for (const name of repeated(tools.map((tool) => tool?.name))) {
    yield issue(`tool ${quote(name)}`, "two tools have this name", "Rename or remove one.");
  }

  const canRunAny =
    provider.executeTool ||
    provider.initialize ||
    provider.auth.type === "device" ||
    !isActive(provider);
  const unrunnable = canRunAny ? undefined : tools.find((tool) => tool && !tool.handler);

  if (unrunnable) {
    const fix = "Add executeTool to the provider, or write the tool with defineTool.";
    yield issue(`tool ${quote(unrunnable.name)}`, "nothing runs it", fix);
  }
}

function repeated(names: string[]): string[] {
  return [...new Set(names.filter((name, index) => names.indexOf(name) !== index))];
}
