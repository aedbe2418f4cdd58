import type { Context } from "hono";
import { resourceMetadataUrl } from "../access/mcp-sign-in/metadata";
import { authenticateAccessToken } from "../access/mcp-sign-in/secrets";
import {
  type AgentInScene,
  authenticate,
  authenticateSceneToken,
  credentialsOf,
  MCP_ACCESS_PREFIX,
  SCENE_TOKEN_PREFIX,
} from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import { setRequestCaller } from "../platform/request-scope";
import type { McpContext } from "./context";

/** MCP serves a token's scene, so only agents are accepted. Cookies are ignored. */
export async function authenticateMcp(app: McpContext, c: Context): Promise<AgentInScene> {
  const { bearer } = credentialsOf(c);

  const { agent, scene } = await identify(app, bearer).catch((thrown: unknown) => {
    if (thrown instanceof PatchbayError && thrown.code === "unauthorized") {
      const metadata = `resource_metadata="${resourceMetadataUrl(app, c.req.url)}"`;
      c.header("WWW-Authenticate", `Bearer ${bearer ? 'error="invalid_token", ' : ""}${metadata}`);
    }

    throw thrown;
  });

  setRequestCaller(agent.kind, agent.id);
  await app.rateLimits.take("caller", agent.id);

  return { agent, scene };
}

async function identify(app: McpContext, bearer: string | undefined): Promise<AgentInScene> {
  if (bearer?.startsWith(`${MCP_ACCESS_PREFIX}_`)) return authenticateAccessToken(app, bearer);
  if (bearer?.startsWith(`${SCENE_TOKEN_PREFIX}_`)) return authenticateSceneToken(app.db, bearer);

  // An unknown token gets 401 from this, and a person's gets 403 below.
  await authenticate(app, { bearer });

  throw new PatchbayError("forbidden", "MCP serves one scene, and this token is a person's.", {
    suggestion: "Use a scene token, or let the client sign in by OAuth.",
  });
}
