/** What is done to an asset through a tool: a quick action, reading it, and deleting it at its service. */

import { accountIdOf, isAccountRow } from "../accounts/secrets/vault";
import { templateValues } from "../assets/display";
import {
  type CrudRequest,
  notOffered,
  openCrudTarget,
  requireTargetAsset,
} from "../assets/forms/crud";
import { openAsset } from "../assets/read";
import type { RemovedAsset } from "../assets/removal";
import type { Caller } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import type { MCPToolResult } from "../job-provider";
import { notFound, PatchbayError, quote } from "../lib/errors";
import type { JsonObject } from "../lib/json";
import { renderValue } from "../lib/text/templates";
import type { AssetRow } from "../platform/db/schema/assets";
import { codeType, findAssetType } from "../providers/definition";
import { findTool } from "../tools/toolset/find-tool";
import { callTool } from "./call-tool";
import type { CallsContext } from "./context";
import type { CallView } from "./log/read";

export interface ActionRequest {
  assetId: string;
  actionId: string;
  /** The scene whose policy and log apply to an organisation's asset. */
  sceneId?: string;
  /** Further arguments. They cannot replace the action's own. */
  input?: JsonObject;
  idempotencyKey?: string;
}

export async function runAction(
  app: CallsContext,
  caller: Caller,
  request: ActionRequest,
): Promise<CallView> {
  const { row, scene } = await openAsset(app, caller, request.assetId, request.sceneId);
  const actions = findAssetType(app.registry.get(row.provider), row.type)?.actions ?? [];

  const action = actions.find(({ id }) => id === request.actionId);
  if (!action?.tool)
    throw notFound(
      "action that runs a tool called",
      request.actionId,
      action && "This one is a link: open its url.",
    );

  const fixed = Object.entries(action.input ?? {}).map(([name, template]) => {
    const value =
      typeof template === "string" ? renderValue(template, templateValues(row)) : template;
    if (value !== undefined) return [name, value];

    throw new PatchbayError(
      "provider_error",
      `${quote(action.label)} cannot make its argument ${quote(name)} for ${quote(row.name)}.`,
    );
  });

  const input = await argumentsFor(app, scene, row, action.tool, Object.fromEntries(fixed));

  return callTool(app, {
    caller,
    sceneId: scene.id,
    name: action.tool,
    input: { ...request.input, ...input },
    idempotencyKey: request.idempotencyKey,
  });
}

/** What the asset holds, if its type has a tool for that. It is a call like any other, but cannot wait. */
export async function readContent(
  app: CallsContext,
  caller: Caller,
  assetId: string,
): Promise<MCPToolResult | undefined> {
  const { row, scene } = await openAsset(app, caller, assetId);
  const provider = app.registry.find(row.provider);
  const name = provider && findAssetType(provider, row.type)?.contentTool;
  if (!name) return undefined;

  const { declaration, decision } = findTool(await app.toolsets.get(scene), name);
  if (!declaration.readOnly)
    throw new PatchbayError("provider_error", `The contentTool ${name} is not readOnly.`);
  if (decision !== "allow")
    throw new PatchbayError("denied", `This scene's policy does not simply allow ${name}.`);

  const input = await argumentsFor(app, scene, row, name, {});
  const { id, result, error } = await callTool(app, { caller, sceneId: scene.id, name, input });
  if (error) throw PatchbayError.from(error);
  if (!result)
    throw new PatchbayError("conflict", `${name} waits for a person, as the call ${id}.`);

  return result;
}

/** The `delete` of the CRUD route. The tool runs first, and if it fails the asset stays. */
export async function deleteAsset(
  app: CallsContext,
  caller: Caller,
  request: CrudRequest,
): Promise<RemovedAsset> {
  if (request.assetId && !app.registry.find(request.provider))
    return app.assets.removeOrphan(caller, request);

  const target = await openCrudTarget(app, caller, request);
  const { scene } = target;
  const row = await requireTargetAsset(app.db, target, request.assetId);
  const deletion = target.type.crud?.delete;

  // A person can always take a credential back, whatever its provider declares.
  if (!deletion && !isAccountRow(row)) throw notOffered(target, "delete");

  if (deletion?.tool) {
    const input = await argumentsFor(app, scene, row, deletion.tool, {});
    const { error } = await callTool(app, {
      caller,
      sceneId: scene.id,
      name: deletion.tool,
      input,
    });

    if (error)
      throw PatchbayError.from({
        ...error,
        message: `${quote(row.name)} was kept. ${error.message}`,
        ...(error.code === "service_not_found" && {
          suggestion: "If it is gone there already, unpin it.",
        }),
      });
  }

  return app.assets.removeAsset(scene, row);
}

/**
 * The asset goes in the argument that refers to its type, or else in the only one still required.
 * Its parent goes in a required one that refers to the parent's type.
 */
async function argumentsFor(
  app: Pick<CallsContext, "toolsets">,
  scene: Scene,
  row: AssetRow,
  name: string,
  fixed: JsonObject,
): Promise<JsonObject> {
  const { provider, schema } = findTool(await app.toolsets.get(scene), name);
  const input: JsonObject = { ...fixed, accountId: accountIdOf(row) };

  const referring = (assetType: string): string | undefined =>
    Object.entries(schema.properties ?? {}).find(
      ([, property]) => property.assetType === assetType,
    )?.[0];
  const stillRequired = (): string[] => (schema.required ?? []).filter((each) => !(each in input));

  const parent = referring(`${provider.id}_${findAssetType(provider, row.type)?.parent}`);
  if (parent && row.parentExternalId && stillRequired().includes(parent))
    input[parent] = row.parentExternalId;

  const own =
    referring(codeType(row.type)) ??
    (stillRequired().length === 1 ? stillRequired()[0] : undefined);
  if (own) return { [own]: row.externalId, ...input };

  // With nothing to say which asset is meant, a delete tool might act on another.
  if (isAccountRow(row) || Object.keys(fixed).length > 0) return input;

  throw new PatchbayError(
    "provider_error",
    `No argument of ${name} has the assetType ${quote(codeType(row.type))}.`,
  );
}
