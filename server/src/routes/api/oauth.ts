import { z } from "@hono/zod-openapi";
import { listApps, setApp } from "../../accounts/oauth/apps";
import { type Route, route } from "../route";
import { Id, listOf } from "../schemas/common";
import { Authorization, OAuthApp } from "../schemas/oauth";

const Pasted = z
  .string()
  .trim()
  .max(4_000)
  .regex(/^[ -~]*$/, "it has a line break or a character that is not ASCII");

export const oauthRoutes: Route[] = [
  route({
    name: "receiveCallback",
    method: "get",
    path: "/auth/:provider/callback",
    summary: "Where a service sends the browser after a sign-in",
    auth: "anyone",
    query: z.object({}).catchall(z.string()),
    otherResponses: {
      303: {
        description: "On to returnTo, with authorization and either code or error in the query.",
      },
    },
    handle: async ({ app, params, query, c }) =>
      c.redirect(await app.assets.receiveCallback(params.provider, query), 303),
  }),

  route({
    name: "redeemAuthorization",
    method: "post",
    path: "/api/authorizations/:id/redeem",
    summary: "Finish a sign-in with the one-time code that it returned",
    body: z.strictObject({ code: Id }),
    response: Authorization,
    handle: ({ app, caller, params, body }) => app.assets.redeemCode(caller, params.id, body.code),
  }),

  route({
    name: "pollAuthorization",
    method: "post",
    path: "/api/authorizations/:id/poll",
    summary: "Get a sign-in's status, and advance a device flow",
    response: Authorization,
    handle: ({ app, caller, params }) => app.assets.pollAuthorization(caller, params.id),
  }),

  route({
    name: "listOAuthApps",
    method: "get",
    path: "/api/scenes/:id/oauth-apps",
    summary: "List the OAuth app of each provider, or how to get one",
    response: listOf(OAuthApp),
    handle: ({ app, caller, params }) => listApps(app, caller, params.id),
  }),

  route({
    name: "setOAuthApp",
    method: "put",
    path: "/api/scenes/:id/oauth-apps/:provider",
    summary: "Set the organisation's own OAuth app for a provider",
    body: z.strictObject({ clientId: Pasted.min(1).max(500), clientSecret: Pasted.optional() }),
    response: OAuthApp,
    handle: ({ app, caller, params, body }) =>
      setApp(app, caller, params.id, params.provider, body),
  }),

  route({
    name: "removeOAuthApp",
    method: "delete",
    path: "/api/scenes/:id/oauth-apps/:provider",
    summary: "Remove the organisation's own OAuth app",
    response: OAuthApp,
    handle: ({ app, caller, params }) => setApp(app, caller, params.id, params.provider, undefined),
  }),
];
