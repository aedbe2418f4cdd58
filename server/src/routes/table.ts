import { assetRoutes } from "./api/assets";
import { callRoutes } from "./api/calls";
import { chatRoutes } from "./api/chats";
import { deviceRoutes } from "./api/devices";
import { fileRoutes } from "./api/files";
import { mcpSignInRoutes } from "./api/mcp-sign-in";
import { memberRoutes } from "./api/members";
import { oauthRoutes } from "./api/oauth";
import { operatorRoutes } from "./api/operator";
import { providerRoutes } from "./api/providers";
import { sceneRoutes } from "./api/scenes";
import { screenRoutes } from "./api/screens";
import { signInRoutes } from "./api/sign-in";
import { tokenRoutes } from "./api/tokens";
import { toolRoutes } from "./api/tools";
import { describeApi } from "./openapi";
import { type Route, route } from "./route";

const describingRoute: Route = route({
  name: "getOpenApi",
  method: "get",
  path: "/api/openapi.json",
  summary: "Get this description",
  auth: "anyone",
  otherResponses: { 200: { description: "OpenAPI 3.1." } },
  async handle({ app, c }) {
    const text = await app.cache.get(`openapi:${app.serverId}`, async () => ({
      bytes: Buffer.from(JSON.stringify(describeApi(ROUTES))),
      ttlMs: 600_000,
    }));

    return c.body(text.toString(), 200, { "Content-Type": "application/json" });
  },
});

const GROUPS: Record<string, Route[]> = {
  Description: [describingRoute],
  "Signing in": signInRoutes,
  Scenes: sceneRoutes,
  Members: memberRoutes,
  Tokens: tokenRoutes,
  "MCP sign-in": mcpSignInRoutes,
  Providers: providerRoutes,
  OAuth: oauthRoutes,
  Assets: assetRoutes,
  Files: fileRoutes,
  Devices: deviceRoutes,
  Tools: toolRoutes,
  Calls: [...callRoutes, ...screenRoutes],
  Chats: chatRoutes,
  Operator: operatorRoutes,
};

export const ROUTES: Route[] = Object.entries(GROUPS).flatMap(([group, routes]) =>
  routes.map((each) => ({ ...each, group })),
);
