import { z } from "@hono/zod-openapi";

import { LARGEST_LOGO } from "../../assets/logos/logos";

import { digest } from "../../platform/ids";
import { listProviders } from "../../tools/catalogue";
import { browse } from "../../tools/policy/asset-access";
import { type Route, route } from "../route";
import { Asset, BrowsePage } from "../schemas/assets";
import { ExternalId, Id, JsonObject, listOf, storableText } from "../schemas/common";
import { Authorization } from "../schemas/oauth";
import { Provider } from "../schemas/providers";

export const providerRoutes: Route[] = [
  route({
    name: "listProviders",
    method: "get",
    path: "/api/providers",
    summary: "List the providers, with their asset types, forms and tools",
    response: listOf(Provider),
    handle: ({ app }) => listProviders(app.registry),
  }),

  route({
    name: "getLogo",
    method: "get",
    path: "/api/providers/:provider/logo",
    summary: "Get a provider's logo as a square PNG",
    auth: "anyone",
    query: z.object({ size: z.coerce.number().int().min(16).max(LARGEST_LOGO).default(128) }),
    headers: z.object({ "if-none-match": z.string().optional() }),
    otherResponses: {
      200: {
        description: "The logo.",
        content: { "image/png": { schema: { type: "string", contentMediaType: "image/png" } } },
      },
      304: { description: "It has not changed." },
    },
    async handle({ app, params, query, headers, c }) {
      const png = await app.assets.getLogo(params.provider, query.size);
      const etag = `"${digest(png).slice(0, 32)}"`;

      c.header("ETag", etag);
      c.header("Cache-Control", "public, max-age=600");

      return headers["if-none-match"]?.includes(etag)
        ? c.body(null, 304)
        : c.body(new Uint8Array(png), 200, { "Content-Type": "image/png" });
    },
  }),

  route({
    name: "crud",
    method: "post",
    path: "/api/providers/:provider/crud",
    summary: "Create, edit, reconnect or delete an account or another asset",
    body: z.strictObject({
      sceneId: Id,
      action: z.enum(["create", "edit", "reconnect", "delete"]),
      type: Id,
      assetId: Id.optional(),
      accountId: Id.optional(),
      parentId: ExternalId.optional(),
      fields: JsonObject.optional(),
      method: z.enum(["form", "oauth", "device_code"]).optional(),
      returnTo: storableText(2_000).optional(),
      shareWith: Id.optional(),
    }),
    response: z.union([Authorization, Asset]),
    handle: ({ app: { assets, calls }, caller, params, body }) =>
      ({
        create: assets.createAsset,
        edit: assets.editAsset,
        reconnect: assets.reconnectAccount,
        delete: calls.deleteAsset,
      })[body.action](caller, { ...body, ...params }),
  }),

  route({
    name: "browse",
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
    handle({ app, caller, params, query }) {
      const { sceneId, type, accountId, parentId, search, cursor, ...extra } = query;
      const request = { sceneId, type, accountId, parentId, search, cursor, extra };

      return browse(app, caller, params.provider, request);
    },
  }),
];
