import { z } from "@hono/zod-openapi";
import { ROLES } from "../../platform/db/schema/identity";

export const Role = z.enum(ROLES);

export const Scene = z
  .object({
    id: z.string(),
    name: z.string(),
    parentId: z.string().optional(),
    role: z.enum([...ROLES, "agent"]),
    createdAt: z.date(),
  })
  .openapi("Scene");

export const Token = z
  .object({
    id: z.string(),
    sceneId: z.string(),
    name: z.string(),
    status: z.enum(["active", "expired", "revoked"]),
    readOnly: z.boolean(),
    compact: z.boolean().optional(),
    createdBy: z.string(),
    createdAt: z.date(),
    expiresAt: z.date().optional(),
    lastUsedAt: z.date().optional(),
  })
  .openapi("Token");

export const NewToken = Token.extend({ token: z.string() }).openapi("NewToken");
