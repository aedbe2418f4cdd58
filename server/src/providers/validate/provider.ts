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
import { checkTool, type Fault, type ToolRules } from "./tool";

/** Whether the parts of a provider fit together. Its shape has been checked before. */
export function* checkProvider(provider: UnifiedProvider, rules: ToolRules): Generator<Fault> {
  yield* checkAccount(provider);

  for (const id of repeated(provider.assetTypes.map((type) => type.id))) {
    yield {
      place: `asset type ${quote(id)}`,
      problem: "it is declared twice",
      mend: "Rename or remove one.",
    };
  }

  let tools: ToolDeclaration[];
  try {
    tools = declaredTools(provider);
  } catch (thrown) {
    const mend =
      "Give an array, at once and not in a promise. A typed tool needs run, and as its input z.object({ … }) of JSON values.";
    yield { place: "tools", problem: messageOf(thrown), mend };
    return;
  }

  yield* checkTools(provider, tools, rules);

  for (const type of provider.assetTypes) {
    yield* checkParents(provider, type);
    yield* checkForms(type, rules);
    yield* checkToolUses(provider, type, tools);
  }
}

function* checkAccount(provider: UnifiedProvider): Generator<Fault> {
  const account = provider.assetTypes.find((type) => type.id === ACCOUNT_TYPE);
  const place = `asset type ${quote(ACCOUNT_TYPE)}`;

  if (!account) {
    if (isActive(provider) && (needsAccount(provider) || provider.auth.type !== "none")) {
      const mend =
        'Add defineApiKeyAccount({ … }), or a type with the id "account" and the scope "org".';
      yield { place: "assetTypes", problem: "there is no account type", mend };
    }
    return;
  }

  if (account.scope !== "org") {
    yield { place, problem: "accounts belong to the organisation", mend: 'Set scope: "org".' };
  }

  const credentialField = credentialFieldOf(provider);
  const field = account.crud?.create?.fields?.find(({ id }) => id === credentialField);

  if (provider.auth.type === "api_key" && !field) {
    const mend =
      "Add that field to crud.create, or set auth.credentialField to the field that holds the key.";
    yield { place, problem: `its form has no field ${quote(credentialField)}`, mend };
  }

  if (field && field.type.kind !== "secret") {
    const problem = `the credential ${quote(credentialField)} would be stored as plain text`;
    yield { place, problem, mend: 'Give it type: { kind: "secret" }.' };
  }
}

function* checkParents(provider: UnifiedProvider, type: AssetTypeDefinition): Generator<Fault> {
  const place = `asset type ${quote(type.id)}`;
  const byId = new Map(provider.assetTypes.map((other) => [other.id, other]));

  if (type.id.startsWith(`${provider.id}_`)) {
    const mend = `Name it ${quote(type.id.slice(provider.id.length + 1))}.`;
    yield { place, problem: "Patchbay adds the provider's prefix itself", mend };
  }

  for (const parent of [type.parent ?? [], type.alsoUnder ?? []].flat()) {
    if (!byId.has(parent)) {
      const mend = `Name one of: ${[...byId.keys()].join(", ")}.`;
      yield { place, problem: `its parent ${quote(parent)} does not exist`, mend };
    }
  }

  const above = new Set<string>();
  for (let id = type.parent; id && !above.has(id); id = byId.get(id)?.parent) above.add(id);

  if (above.has(type.id)) {
    const mend = "Let the chain of parents end. A type that nests in itself uses alsoUnder.";
    yield {
      place,
      problem: `its parents form a circle (${[type.id, ...above].join(" → ")})`,
      mend,
    };
  }
}

function* checkForms(type: AssetTypeDefinition, { assetTypes }: ToolRules): Generator<Fault> {
  const place = `asset type ${quote(type.id)}, crud`;
  const forms = [type.crud?.create?.fields ?? [], editFieldsOf(type) ?? []];

  for (const id of new Set(forms.flatMap((fields) => repeated(fields.map((field) => field.id))))) {
    yield {
      place,
      problem: `a form has the field ${quote(id)} twice`,
      mend: "Rename or remove one.",
    };
  }

  const secretIds = forms
    .flat()
    .filter((field) => field.type.kind === "secret")
    .map(({ id }) => id);
  for (const { id } of forms.flat().filter((field) => field.type.kind !== "secret")) {
    if (secretIds.includes(id)) {
      yield {
        place,
        problem: `${quote(id)} is a secret in one form only`,
        mend: "Make it one in both.",
      };
    }
  }

  for (const { id, type: kind } of new Set(forms.flat())) {
    if (kind.kind === "asset" && !assetTypes.includes(kind.assetType)) {
      yield {
        place,
        problem: `the field ${quote(id)} names the assetType ${quote(kind.assetType)}, which does not exist`,
        mend: "Write it as provider_type.",
      };
    }
  }
}

function* checkToolUses(
  provider: UnifiedProvider,
  type: AssetTypeDefinition,
  tools: ToolDeclaration[],
): Generator<Fault> {
  const place = `asset type ${quote(type.id)}`;
  const actions = type.actions ?? [];

  const listsAllTools = !provider.initialize && !provider.getTools?.length;
  const isMissing = (name: string | undefined): name is string =>
    Boolean(name && listsAllTools && !tools.some((tool) => tool?.name === name));

  if (isMissing(type.contentTool)) {
    yield {
      place,
      problem: `the contentTool ${quote(type.contentTool)} does not exist`,
      mend: "Declare that tool, or leave contentTool out.",
    };
  }

  const deleteTool = type.crud?.delete?.tool;
  if (isMissing(deleteTool)) {
    yield {
      place,
      problem: `the delete tool ${quote(deleteTool)} does not exist`,
      mend: "Declare that tool, or leave delete.tool out.",
    };
  }

  for (const { id, tool, url } of actions) {
    const action = `${place}, action ${quote(id)}`;

    if (Boolean(tool) === Boolean(url))
      yield {
        place: action,
        problem: "it needs either a tool or a url",
        mend: "Give it one of them.",
      };
    if (isMissing(tool))
      yield {
        place: action,
        problem: `the tool ${quote(tool)} does not exist`,
        mend: "Declare that tool.",
      };
  }

  for (const id of repeated(actions.map((action) => action.id))) {
    yield { place, problem: `two actions have the id ${quote(id)}`, mend: "Rename or remove one." };
  }
}

function* checkTools(
  provider: UnifiedProvider,
  tools: ToolDeclaration[],
  rules: ToolRules,
): Generator<Fault> {
  for (const tool of tools) yield* checkTool(tool, rules);

  for (const name of repeated(tools.map((tool) => tool?.name))) {
    yield {
      place: `tool ${quote(name)}`,
      problem: "two tools have this name",
      mend: "Rename or remove one.",
    };
  }

  const canRunAny =
    provider.executeTool ||
    provider.initialize ||
    provider.auth.type === "device" ||
    !isActive(provider);
  const unrunnable = canRunAny ? undefined : tools.find((tool) => tool && !tool.handler);

  if (unrunnable) {
    const mend = "Add executeTool to the provider, or write the tool with defineTool.";
    yield { place: `tool ${quote(unrunnable.name)}`, problem: "nothing runs it", mend };
  }
}

function repeated(names: string[]): string[] {
  return [...new Set(names.filter((name, index) => names.indexOf(name) !== index))];
}
