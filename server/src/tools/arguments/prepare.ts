import type { Binding } from "../../accounts/binding";
import { PatchbayError } from "../../lib/errors";
import { isDeeperThan, isObject, type JsonObject, parseJson } from "../../lib/json";
import type { CallRow } from "../../platform/db/schema/calls";
import type { ToolsContext } from "../context";
import type { SceneTool, Toolset } from "../toolset/toolset";
import { coerce } from "./coerce";
import { namedAccount, resolveBinding } from "./resolve-account";
import { resolveAssets } from "./resolve-assets";
import { validate } from "./validate";

/** Exactly what would run, and where. */
export interface Prepared {
  binding: Binding;
  input: JsonObject;
  /** The pinned assets that it touches. */
  assets: CallRow["assets"];
}

/**
 * Coerces and validates the arguments, and resolves their assets and account. Nothing is sent.
 * Assets are resolved before validation, since an asset's name need not fit the schema of its id.
 */
export function prepare(
  app: Pick<ToolsContext, "config" | "registry">,
  toolset: Toolset,
  tool: SceneTool,
  raw: unknown,
  isPerson: boolean,
): Prepared {
  const { validator } = app.registry;
  const { accountId, ...given } = asArguments(raw);
  refuseDeepNesting({ accountId, ...given }, app.config.limits.jsonDepth);
  const named = namedAccount(tool, accountId);

  const coerced = coerce(given, tool.schema, validator);
  refuseDeepNesting(coerced, app.config.limits.jsonDepth);

  const resolved = resolveAssets(toolset, tool, coerced, {
    accountId: named?.id,
    pinnedOnly: isPerson ? [] : toolset.pinnedOnly,
  });
  const input = asArguments(
    tool.hasReferences ? coerce(resolved.input, tool.schema, validator) : coerced,
  );
  validate(tool, input, validator);

  const binding = resolveBinding(tool, named, resolved.pinned);
  const touched = resolved.pinned.map(
    ({ matches }) =>
      matches.find(({ accountId }) => accountId === binding.account?.id) ?? matches[0],
  );

  return {
    input,
    binding,
    assets: [...new Set(touched)].map(({ id, type, name }) => ({
      id,
      type: type.replace("_", "/"),
      name,
    })),
  };
}

function asArguments(raw: unknown): JsonObject {
  const value = typeof raw === "string" ? parseJson(raw.trim() || "{}") : (raw ?? {});
  if (isObject(value)) return value;

  throw new PatchbayError("invalid_input", "The input is not a JSON object.", {
    suggestion: "Send one complete object with the arguments by name.",
  });
}

/** JSON that came inside a string has not met the depth limit yet. */
function refuseDeepNesting(input: unknown, limit: number): void {
  if (isDeeperThan(input, limit)) {
    throw new PatchbayError(
      "invalid_input",
      `The input nests more than ${limit} levels (PATCHBAY_MAX_JSON_DEPTH).`,
    );
  }
}
