import { mapSchema } from "../../lib/schema/json-schema";
import type { ToolDeclaration } from "../../providers/base";
import { codeType, storedType } from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";

/**
 * The names of the asset types that a tool's arguments take, or that declare it as their own.
 * An argument may take another provider's type, which is named only if it is among `listed`.
 */
export function operatesOn(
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
