import { z } from "@hono/zod-openapi";
import { ErrorBody, JsonObject } from "./common";

const text = z.string().optional();

export const Health = z
  .object({ status: z.enum(["green", "yellow", "red", "unknown"]), reason: z.string() })
  .openapi("Health");

const Display = z
  .object({
    title: z.string(),
    subtitle: text,
    card: z.object({ title: z.string(), subtitle: text, body: text }),
    fields: z.array(
      z.object({ key: z.string(), label: z.string(), type: z.string(), value: z.string() }),
    ),
  })
  .openapi("Display", { description: "What to draw, with the provider's templates filled in." });

const Action = z
  .object({ id: z.string(), label: z.string(), icon: text, confirm: text, url: text })
  .openapi("Action", { description: "With a url, open it. Without, call runAction." });

const Freshness = z
  .object({
    fetchedAt: z.date().optional(),
    ageSeconds: z.int().optional(),
    stale: z.boolean(),
    error: ErrorBody.optional(),
  })
  .openapi("Freshness", {
    description: "How current health and preview are. Stale means that the last fetch failed.",
  });

export const Removal = z
  .object({
    confirm: z.string(),
    consequences: z.array(z.string()),
    deletesAtService: z.boolean(),
    assets: z.array(
      z.object({ sceneId: z.string(), sceneName: z.string(), type: z.string(), count: z.int() }),
    ),
    chats: z.int(),
    waitingCalls: z.int(),
    revokesGrant: z.boolean(),
  })
  .openapi("Removal", { description: "What is removed when an asset is deleted." });

export const Asset = z
  .object({
    id: z.string(),
    sceneId: z.string(),
    provider: z.string(),
    type: z.string(),
    name: z.string(),
    description: text,
    externalId: z.string(),
    accountId: text,
    parentId: text,
    fields: JsonObject,
    secretFields: z.array(z.string()),
    available: z.boolean(),
    signedIn: z.boolean(),
    needsReconnect: z.boolean(),
    display: Display,
    actions: z.array(Action),
    health: Health.optional(),
    preview: JsonObject.optional(),
    freshness: Freshness.optional(),
    removal: Removal.optional(),
    createdAt: z.date(),
    updatedAt: z.date(),
  })
  .openapi("Asset");

export const BrowseItem = z
  .object({
    id: z.string(),
    type: z.string(),
    name: z.string(),
    description: text,
    accountId: text,
    parentId: text,
    parentName: text,
    metadata: JsonObject.optional(),
    assetId: text,
    display: Display,
  })
  .openapi("BrowseItem", { description: "It has an assetId once it is pinned." });

export const BrowsePage = z
  .object({
    items: z.array(BrowseItem),
    groups: z
      .array(z.object({ parentId: text, accountId: text, name: z.string(), count: z.int() }))
      .optional(),
    accounts: z.array(z.object({ id: z.string(), name: z.string() })),
    needsConnection: z.boolean(),
    message: text,
    error: text,
    nextCursor: text,
  })
  .openapi("BrowsePage");
