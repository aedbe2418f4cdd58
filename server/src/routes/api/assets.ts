import { z } from "@hono/zod-openapi";
import { getAsset } from "../../tools/policy/asset-access";
import { type Route, route } from "../route";
import { Asset, Removal } from "../schemas/assets";
import {
  ExternalId,
  Id,
  IdempotencyHeader,
  JsonObject,
  listOf,
  PageQuery,
  storableText,
} from "../schemas/common";
import { Call } from "../schemas/tools";
import { withCallStatus } from "./tools";

const PinnedItem = z.object({
  id: ExternalId,
  name: storableText(2_000),
  description: storableText(100_000, 0).optional(),
  accountId: Id.optional(),
  parentId: storableText(2_000, 0).optional(),
  metadata: JsonObject.optional(),
});

export const assetRoutes: Route[] = [
  route({
    name: "listAssets",
    method: "get",
    path: "/api/scenes/:id/assets",
    summary: "List a scene's accounts and pinned assets",
    query: PageQuery.extend({
      kind: z.enum(["account", "pinned"]).optional(),
      provider: Id.optional(),
      type: Id.optional(),
      accountId: Id.optional(),
      parentId: ExternalId.optional(),
      search: storableText(200).optional(),
    }),
    response: listOf(Asset),
    handle: ({ app, caller, params, query }) => app.assets.listAssets(caller, params.id, query),
  }),

  route({
    name: "pinAsset",
    method: "post",
    path: "/api/scenes/:id/assets",
    summary: "Pin a browsed item",
    body: z.strictObject({ provider: Id, type: Id, item: PinnedItem }),
    response: Asset,
    handle: ({ app, caller, params, body }) => app.assets.pinAsset(caller, params.id, body),
  }),

  route({
    name: "unpinAsset",
    method: "delete",
    path: "/api/scenes/:id/assets/:assetId",
    summary: "Unpin an asset",
    response: Asset,
    handle: ({ app, caller, params }) => app.assets.unpinAsset(caller, params.id, params.assetId),
  }),

  route({
    name: "getAsset",
    method: "get",
    path: "/api/assets/:id",
    summary: "Get an asset with its health and preview",
    query: z.object({ refresh: z.enum(["true", "false"]).optional() }),
    response: Asset,
    handle: ({ app, caller, params, query }) =>
      getAsset(app, caller, params.id, query.refresh === "true"),
  }),

  route({
    name: "previewRemoval",
    method: "get",
    path: "/api/assets/:id/removal",
    summary: "Preview what deleting an asset would remove",
    response: Removal,
    handle: ({ app, caller, params }) => app.assets.previewRemoval(caller, params.id),
  }),

  route({
    name: "runAction",
    method: "post",
    path: "/api/assets/:id/actions/:actionId",
    summary: "Run one of an asset's quick actions",
    headers: IdempotencyHeader,
    body: z.strictObject({ sceneId: Id.optional(), input: JsonObject.optional() }),
    response: Call,
    statuses: [200, 202],
    handle: ({ app, caller, params, headers, body, c }) =>
      withCallStatus(
        c,
        app.calls.runAction(caller, {
          ...body,
          assetId: params.id,
          actionId: params.actionId,
          idempotencyKey: headers["idempotency-key"],
        }),
      ),
  }),
];
