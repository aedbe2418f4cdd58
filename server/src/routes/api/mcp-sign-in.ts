import { unescape as unescapeForm } from "node:querystring";
import { z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { auth as basicAuthOf } from "hono/utils/basic-auth";
import { registerClient } from "../../access/mcp-sign-in/clients";
import { decideConsent, previewConsent } from "../../access/mcp-sign-in/consent";
import { exchange } from "../../access/mcp-sign-in/exchange";
import { describeAuthorizationServer, describeResource } from "../../access/mcp-sign-in/metadata";
import { OAuthError } from "../../access/mcp-sign-in/oauth-error";
import { revokeSecret } from "../../access/mcp-sign-in/revoke";
import { PatchbayError } from "../../lib/errors";
import type { Platform } from "../../platform/platform";
import { readBytes, readJsonBody } from "../../platform/request-body";
import type { App } from "../app";
import { clientAddress } from "../client-address";
import { type Route, route } from "../route";
import { Id } from "../schemas/common";

const AccessRequest = z.string().max(16_000);

const ConsentPreview = z
  .object({
    clientName: z.string(),
    publisher: z.string().optional(),
    redirectUri: z.string(),
    isLocal: z.boolean(),
    problem: z.string().optional(),
  })
  .openapi("ConsentPreview");

export const mcpSignInRoutes: Route[] = [
  oauthRoute({
    name: "getMcpResource",
    method: "get",
    path: "/.well-known/oauth-protected-resource/mcp",
    summary: "Get the protected resource metadata of /mcp (RFC 9728)",
    answer: (app, c) => describeResource(app, c.req.url),
  }),

  oauthRoute({
    name: "getRootResource",
    method: "get",
    path: "/.well-known/oauth-protected-resource",
    summary: "Get the protected resource metadata, for MCP clients that look only at the root",
    answer: (app, c) => describeResource(app, c.req.url),
  }),

  oauthRoute({
    name: "getAuthorizationServer",
    method: "get",
    path: "/.well-known/oauth-authorization-server",
    summary: "Describe the OAuth server for MCP clients (RFC 8414)",
    answer: describeAuthorizationServer,
  }),

  oauthRoute({
    name: "registerMcpClient",
    method: "post",
    path: "/oauth/register",
    summary: "Register an MCP client (RFC 7591)",
    status: 201,
    answer: async (app, c) =>
      registerClient(app, clientAddress(app, c), await readJsonBody(c.req.raw, app.config.limits)),
  }),

  oauthRoute({
    name: "exchangeMcpToken",
    method: "post",
    path: "/oauth/token",
    summary: "Exchange an MCP client's code or refresh token for tokens",
    answer: async (app, c) => exchange(app, await readForm(app, c)),
  }),

  oauthRoute({
    name: "revokeMcpToken",
    method: "post",
    path: "/oauth/revoke",
    summary: "Revoke an MCP client's token (RFC 7009)",
    async answer(app, c) {
      await revokeSecret(app.db, await readForm(app, c));

      return {};
    },
  }),

  route({
    name: "previewConsent",
    method: "post",
    path: "/api/consents/preview",
    summary: "See which MCP client asks for access",
    body: z.strictObject({ request: AccessRequest }),
    response: ConsentPreview,
    handle: ({ app, caller, body }) => previewConsent(app, app.runtime.fetch, caller, body.request),
  }),

  route({
    name: "decideConsent",
    method: "post",
    path: "/api/consents",
    summary: "Allow or deny an MCP client's access to a scene",
    body: z.strictObject({
      request: AccessRequest,
      decision: z.enum(["allow", "deny"]),
      sceneId: Id.optional(),
      readOnly: z.boolean().optional(),
    }),
    response: z.object({ redirectUrl: z.string() }),
    handle: ({ app, caller, body }) => decideConsent(app, app.runtime.fetch, caller, body),
  }),
];

interface OAuthRoute extends Pick<Route, "name" | "method" | "path" | "summary"> {
  status?: 201;
  answer(app: App, c: Context): object | Promise<object>;
}

/** A route whose responses and errors have OAuth's shapes. Cookies are ignored. */
function oauthRoute({ status, answer, ...contract }: OAuthRoute): Route {
  return route({
    ...contract,
    auth: "anyone",
    otherResponses: {
      [status ?? 200]: { description: "JSON, as OAuth defines it." },
      400: { description: "An OAuth error." },
    },
    async handle({ app, c }) {
      try {
        return c.json(await answer(app, c), status);
      } catch (thrown) {
        if (!(thrown instanceof PatchbayError && thrown.code === "invalid_request")) throw thrown;

        const refusal =
          thrown instanceof OAuthError ? thrown : new OAuthError("invalid_request", thrown.message);
        if (refusal.oauthCode !== "invalid_client" || !c.req.header("authorization"))
          return c.json(refusal.toOAuth(), 400);

        return c.json(refusal.toOAuth(), 401, { "WWW-Authenticate": 'Basic realm="Patchbay"' });
      }
    },
  });
}

/** The form, with the client's id and secret in it even if they came in the header. */
async function readForm(app: Pick<Platform, "config">, c: Context): Promise<URLSearchParams> {
  const text = (await readBytes(c.req.raw, app.config.limits, "bodyBytes")).toString();
  if (text.trimStart().startsWith("{"))
    throw new OAuthError("invalid_request", "The body must be a URL-encoded form, not JSON.");

  const params = new URLSearchParams(text);
  const basic = basicAuthOf(c.req.raw);

  if (basic) {
    params.append("client_id", unescapeForm(basic.username));
    params.append("client_secret", unescapeForm(basic.password));
  }

  return params;
}
