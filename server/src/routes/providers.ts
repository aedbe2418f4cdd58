import { z } from "@hono/zod-openapi";
import { createAsset, reconnectAccount } from "../assets/create";
import { editAsset } from "../assets/crud";
import { browse } from "../tools/browse";
import { listProviders } from "../tools/catalogue";
import { deleteAsset } from "../tools/delete-asset";
import { type Route, route } from "./route";
import { Asset, BrowsePage } from "./schemas/assets";
import { Id, JsonObject, line, listOf } from "./schemas/common";
import { Authorization } from "./schemas/oauth";
import { Provider } from "./schemas/providers";

const CRUD_ACTIONS = {
  create: createAsset,
  edit: editAsset,
  reconnect: reconnectAccount,
  delete: deleteAsset,
};

export const providerRoutes: Route[] = [
  route({
    method: "get",
    path: "/api/providers",
    summary: "List the providers, with their asset types, forms and tools",
    response: listOf(Provider),
    handle: ({ app }) => listProviders(app),
  }),

  route({
    method: "post",
    path: "/api/providers/:provider/crud",
    summary: "Create, edit, reconnect or delete an account or another asset",
    body: z.strictObject({
      sceneId: Id,
      action: z.enum(["create", "edit", "reconnect", "delete"]),
      type: Id,
      assetId: Id.optional(),
      accountId: Id.optional(),
      fields: JsonObject.optional(),
      method: z.enum(["form", "oauth", "device_code"]).optional(),
      returnTo: line(2_000).optional(),
      shareWith: Id.optional(),
    }),
    response: z.union([Authorization, Asset]),
    handle: ({ app, caller, params, body }) =>
      CRUD_ACTIONS[body.action](app, caller, { ...body, ...params }),
  }),

  route({
    method: "get",
    path: "/api/providers/:provider/browse",
    summary: "Browse a provider across a scene's accounts",
    query: z
      .object({
        sceneId: Id,
        type: Id.default("account"),
        accountId: Id.optional(),
        parentId: z.string().optional(),
        search: z.string().optional(),
        cursor: z.string().optional(),
      })
      .catchall(z.string()),
    response: BrowsePage,
    handle: ({
      app,
      caller,
      params,
      query: { sceneId, type, accountId, parentId, search, cursor, ...extra },
    }) =>
      browse(app, caller, params.provider, {
        sceneId,
        type,
        accountId,
        parentId,
        search,
        cursor,
        extra,
      }),
  }),
];
