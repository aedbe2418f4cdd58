/** Reads values from a provider's definition, with the defaults in one place. */
import { PatchbayError, quote } from "../lib/errors";
import type { ConfigFieldDefinition } from "../lib/form-fields";
import { defineTool } from "../lib/typed-tool";
import type { AssetTypeDefinition, ToolDeclaration } from "./base";
import type { UnifiedProvider } from "./unified";

export const ACCOUNT_TYPE = "account";

export function needsAccount(provider: UnifiedProvider): boolean {
  return provider.requiresConnection ?? provider.auth.type !== "none";
}

export function credentialFieldOf(provider: UnifiedProvider): string {
  return provider.auth.credentialField ?? "api_key";
}

export function isActive(provider: UnifiedProvider): boolean {
  return provider.status !== "coming_soon";
}

export function requireActive(provider: UnifiedProvider): void {
  if (!isActive(provider)) {
    throw new PatchbayError("conflict", `${provider.name} is coming soon, and cannot be used yet.`);
  }
}

/** `tides/harbour`: the type in the database and in responses. */
export function storedType(providerId: string, typeId: string): string {
  return `${providerId}/${typeId}`;
}

/** `tides_harbour`: the type in provider code and in `assetType`. */
export function codeType(stored: string): string {
  return stored.replace("/", "_");
}

export function findAssetType(
  provider: UnifiedProvider,
  stored: string,
): AssetTypeDefinition | undefined {
  return provider.assetTypes.find(({ id }) => storedType(provider.id, id) === stored);
}

/** The type that a request names. It is bare there, but the form that responses use is taken too. */
export function requireAssetType(provider: UnifiedProvider, name: string): AssetTypeDefinition {
  const type = findAssetType(provider, name.includes("/") ? name : storedType(provider.id, name));
  if (type) return type;

  throw new PatchbayError("not_found", `${provider.name} has no asset type ${quote(name)}.`, {
    field: "type",
    suggestion: `Its types are: ${provider.assetTypes.map(({ id }) => id).join(", ") || "none"}.`,
  });
}

/** The edit form: the declared one, and then the type's `configFields`. */
export function editFieldsOf({
  crud,
  configFields,
}: AssetTypeDefinition): ConfigFieldDefinition[] | undefined {
  const declared = crud?.edit === true ? (crud.create?.fields ?? []) : crud?.edit?.fields;
  if (!declared && !configFields) return undefined;

  return [
    ...(declared ?? []),
    ...(configFields ?? []).filter(({ id }) => !declared?.some((field) => field.id === id)),
  ];
}

/** Every field that any of the type's forms has. */
export function formFieldsOf(type: AssetTypeDefinition): ConfigFieldDefinition[] {
  return [...(type.crud?.create?.fields ?? []), ...(editFieldsOf(type) ?? [])];
}

/** The tools of the declarative flow, for one client. */
export function toolsFor(provider: UnifiedProvider, client: unknown): ToolDeclaration[] {
  return withFixedTools(provider, provider.getTools?.(client) ?? []);
}

/** The tools that can be known with no account: for the catalogue, and for registration's checks. */
export function declaredTools(provider: UnifiedProvider): ToolDeclaration[] {
  let listed: ToolDeclaration[];
  try {
    listed = provider.getTools?.(undefined) ?? [];
  } catch {
    // This getTools reads its client. Its tools are checked when an account starts.
    listed = [];
  }

  return withFixedTools(provider, listed);
}

/** The tools that are written with their handlers in the provider's `tools`. */
export function typedTools(provider: UnifiedProvider): ToolDeclaration[] {
  return provider.tools?.(defineTool) ?? [];
}

function withFixedTools(provider: UnifiedProvider, listed: ToolDeclaration[]): ToolDeclaration[] {
  if (!Array.isArray(listed)) throw new Error("getTools returned no array");

  const typed = typedTools(provider);
  const onTypes = provider.assetTypes.flatMap((type) => type.tools ?? []);

  // One constant may be listed twice. Two different tools with one name are an error.
  return [...new Set([...typed, ...listed, ...onTypes])];
}
