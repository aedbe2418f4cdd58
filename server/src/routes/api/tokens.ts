import { z } from "@hono/zod-openapi";
import { changeToken, createToken, listTokens, revokeToken } from "../../access/tokens";
import { type Route, route } from "../route";
import { listOf, Name, PageQuery } from "../schemas/common";
import { NewToken, Token } from "../schemas/scenes";

const Timestamp = z.iso
  .datetime({ offset: true, error: "it is not a time such as 2030-01-31T12:00:00Z" })
  .transform((text) => new Date(text))
  .pipe(z.date().min(0).max(new Date("9999-01-01"), "it is too far away"));

const Settings = z.strictObject({
  name: Name,
  readOnly: z.boolean().optional(),
  compact: z.boolean().nullish(),
  expiresAt: Timestamp.nullish(),
});

export const tokenRoutes: Route[] = [
  route({
    name: "listTokens",
    method: "get",
    path: "/api/scenes/:id/tokens",
    summary: "List a scene's tokens",
    query: PageQuery,
    response: listOf(Token),
    handle: ({ app, caller, params, query }) => listTokens(app.db, caller, params.id, query),
  }),

  route({
    name: "createToken",
    method: "post",
    path: "/api/scenes/:id/tokens",
    summary: "Create a scene token",
    body: Settings,
    response: NewToken,
    handle: ({ app, caller, params, body }) => createToken(app.db, caller, params.id, body),
  }),

  route({
    name: "changeToken",
    method: "patch",
    path: "/api/scenes/:id/tokens/:tokenId",
    summary: "Rename a token, set its expiry, or make it read-only",
    body: Settings.partial(),
    response: Token,
    handle: ({ app, caller, params, body }) =>
      changeToken(app.db, caller, params.id, params.tokenId, body),
  }),

  route({
    name: "revokeToken",
    method: "delete",
    path: "/api/scenes/:id/tokens/:tokenId",
    summary: "Revoke a token",
    response: Token,
    handle: ({ app, caller, params }) => revokeToken(app.db, caller, params.id, params.tokenId),
  }),
];
