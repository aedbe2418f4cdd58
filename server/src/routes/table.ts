import { assetRoutes } from "./assets";
import { callRoutes } from "./calls";
import { chatRoutes } from "./chats";
import { deviceRoutes } from "./devices";
import { fileRoutes } from "./files";
import { mcpSignInRoutes } from "./mcp-sign-in";
import { memberRoutes } from "./members";
import { oauthRoutes } from "./oauth";
import { describeApi } from "./openapi";
import { operatorRoutes } from "./operator";
import { providerRoutes } from "./providers";
import { type Route, route } from "./route";
import { sceneRoutes } from "./scenes";
import { screenRoutes } from "./screens";
import { signInRoutes } from "./sign-in";
import { tokenRoutes } from "./tokens";
import { toolRoutes } from "./tools";

const describingRoute: Route = route({
  name: "getOpenApi",
  method: "get",
  path: "/api/openapi.json",
  summary: "Get this description",
  admits: "anyone",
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
