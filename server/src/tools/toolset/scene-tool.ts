import type { Binding } from "../../accounts/binding";
import { inlineRefs, type JsonSchema, listSchemas, mapSchema } from "../../lib/schema/json-schema";
import type { ToolVersion } from "../../platform/db/schema/known-tools";
import type { ToolDeclaration } from "../../providers/base";
import { isResourceOf } from "../arguments/resolve-assets";
import { fingerprintOf } from "../changes/fingerprints";
import { decide, isWithdrawn, type StoredRule } from "../policy/decide";
import type { SceneTool } from "./toolset";

/** What a scene has set that bears on one provider. */
export interface ProviderPolicy {
  rules: StoredRule[];
  isPinnedOnly: boolean;
}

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

export function toSceneTool(
  declared: ToolDeclaration,
  binding: Binding,
  takesAccountId: boolean,
  { rules, isPinnedOnly }: ProviderPolicy,
): SceneTool {
  const { provider, redactor } = binding;
  const fingerprints = [fingerprintOf(declared, binding)];
  const schema = inlineRefs(declared.inputSchema);
  const assetTypes = listSchemas(schema).flatMap((inner) => inner.schema.assetType ?? []);

  const toShown = (inner: JsonSchema): JsonSchema => {
    // A list of the resources to choose from would show those that are not pinned.
    const { enum: choices, examples, default: fallback, ...withoutLists } = inner;
    const kept = isPinnedOnly && inner.assetType ? withoutLists : inner;

    return Object.fromEntries(
      Object.entries(kept).map(([keyword, value]) => [
        keyword,
        FREE_TEXT.includes(keyword) ? redactor.json(value) : value,
      ]),
    );
  };

  return {
    provider,
    declaration: {
      ...declared,
      title: redactor.json(declared.title),
      description: redactor.text(declared.description),
      inputSchema: mapSchema(schema, toShown),
    },
    schema,
    hasReferences: assetTypes.length > 0,
    isUnpinnable: isPinnedOnly && !assetTypes.some((type) => isResourceOf(provider.id, type)),
    bindings: [binding],
    takesAccountId,
    fingerprints,
    isRemembered: rules.some(({ tool, allowed }) => tool === declared.name && allowed),
    decision: decide(rules, provider.id, declared, fingerprints),
    change: withdrawalOf(rules, declared, fingerprints),
  };
}

/** Adds a further account that offers the tool, perhaps with another description. */
export function addBinding(
  tool: SceneTool,
  declared: ToolDeclaration,
  binding: Binding,
  { rules }: ProviderPolicy,
): void {
  tool.bindings.push(binding);
  tool.fingerprints.push(fingerprintOf(declared, binding));
  tool.decision = decide(rules, tool.provider.id, tool.declaration, tool.fingerprints);
  tool.change = withdrawalOf(rules, declared, tool.fingerprints);
}

function withdrawalOf(
  rules: StoredRule[],
  { name }: ToolDeclaration,
  fingerprints: string[],
): SceneTool["change"] {
  return rules.some((rule) => rule.tool === name && isWithdrawn(rule, fingerprints))
    ? "allow_withdrawn"
    : undefined;
}

/** Until an owner accepts its change, a tool keeps the stricter of its old and new annotations, and needs approval. */
export function quarantine(tool: SceneTool, before: ToolVersion): void {
  const { readOnly, requiresApproval, destructive } = tool.declaration;

  tool.change = "unaccepted";
  tool.declaration = {
    ...tool.declaration,
    readOnly: readOnly && before.readOnly,
    requiresApproval: requiresApproval || before.requiresApproval,
    destructive: before.destructive === false ? destructive : before.destructive,
  };

  // An allow rule with a fingerprint that still applies was made for this version.
  if (tool.decision === "allow" && !tool.isRemembered) tool.decision = "ask";
}
