import { z } from "@hono/zod-openapi";
import { pinAsset, unpinAsset } from "../assets/pins";
import { getAsset, listAssets } from "../assets/read";
import { type Route, route } from "./route";
import { Asset } from "./schemas/assets";
import { Id, JsonObject, line, listOf, PageQuery } from "./schemas/common";

const ExternalId = line(2_000).refine(
  (id) => Buffer.byteLength(id) <= 2_000,
  "it is longer than 2,000 bytes",
);

const PinnedItem = z.object({
  id: ExternalId,
  name: line(2_000),
  description: line(100_000).or(z.literal("")).optional(),
  accountId: Id.optional(),
  parentId: ExternalId.or(z.literal("")).optional(),
  metadata: JsonObject.optional(),
});

export const assetRoutes: Route[] = [
  route({
    method: "get",
    path: "/api/scenes/:id/assets",
    summary: "List a scene's accounts and pinned assets",
    query: PageQuery.extend({ provider: Id.optional(), type: Id.optional() }),
    response: listOf(Asset),
    handle: ({ app, caller, params, query }) => listAssets(app, caller, params.id, query),
  }),

  route({
    method: "post",
    path: "/api/scenes/:id/assets",
    summary: "Pin a browsed item",
    body: z.strictObject({ provider: Id, type: Id, item: PinnedItem }),
    response: Asset,
    handle: ({ app, caller, params, body }) => pinAsset(app, caller, params.id, body),
  }),

  route({
    method: "delete",
    path: "/api/scenes/:id/assets/:assetId",
    summary: "Unpin an asset",
    response: Asset,
    handle: ({ app, caller, params }) => unpinAsset(app, caller, params.id, params.assetId),
  }),

  route({
    method: "get",
    path: "/api/assets/:id",
    summary: "Get an asset",
    response: Asset,
    handle: ({ app, caller, params }) => getAsset(app, caller, params.id),
  }),
];
