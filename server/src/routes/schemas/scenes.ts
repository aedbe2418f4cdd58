import { z } from "@hono/zod-openapi";

export const Scene = z
  .object({
    id: z.string(),
    name: z.string(),
    parentId: z.string().optional(),
    createdAt: z.date(),
  })
  .openapi("Scene");

export const NewToken = z
  .object({
    id: z.string(),
    sceneId: z.string(),
    name: z.string(),
    token: z.string(),
    createdAt: z.date(),
  })
  .openapi("NewToken");
