import { z } from "@hono/zod-openapi";
import { JsonObject } from "./common";

export const Asset = z
  .object({
    id: z.string(),
    sceneId: z.string(),
    provider: z.string(),
    type: z.string(),
    name: z.string(),
    description: z.string().optional(),
    externalId: z.string(),
    accountId: z.string().optional(),
    parentId: z.string().optional(),
    fields: JsonObject,
    secretFields: z.array(z.string()),
    signedIn: z.boolean(),
    needsReconnect: z.boolean().optional(),
    health: z.object({ status: z.enum(["green", "yellow", "red"]), reason: z.string() }).optional(),
    createdAt: z.date(),
    updatedAt: z.date(),
  })
  .openapi("Asset");

export const BrowseItem = z
  .object({
    id: z.string(),
    type: z.string(),
    name: z.string(),
    description: z.string().optional(),
    accountId: z.string().optional(),
    parentId: z.string().optional(),
    metadata: JsonObject.optional(),
  })
  .openapi("BrowseItem");

export const BrowsePage = z
  .object({
    items: z.array(BrowseItem),
    accounts: z.array(z.object({ id: z.string(), name: z.string() })),
    needsConnection: z.boolean(),
    message: z.string().optional(),
    error: z.string().optional(),
    nextCursor: z.string().optional(),
  })
  .openapi("BrowsePage");
