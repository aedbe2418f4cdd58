import { z } from "@hono/zod-openapi";
import { Asset } from "./assets";
import { ErrorBody } from "./common";

export const Authorization = z
  .object({
    type: z.literal("authorization"),
    id: z.string(),
    sceneId: z.string(),
    provider: z.string(),
    method: z.enum(["oauth", "device_code"]),
    status: z.enum(["pending", "connected", "failed"]),
    authorizationUrl: z.string().optional(),
    userCode: z.string().optional(),
    verificationUrl: z.string().optional(),
    verificationUrlComplete: z.string().optional(),
    intervalSeconds: z.int().optional(),
    expiresAt: z.date(),
    asset: Asset.optional(),
    error: ErrorBody.optional(),
    shareWith: z.string().optional(),
  })
  .openapi("Authorization");

export const OAuthApp = z
  .object({
    provider: z.string(),
    name: z.string(),
    source: z.enum(["organisation", "environment"]).optional(),
    clientId: z.string().optional(),
    hasSecret: z.boolean(),
    redirectUri: z.string(),
    instructions: z.string(),
    setupUrl: z.string().optional(),
    setupHint: z.string().optional(),
  })
  .openapi("OAuthApp");
