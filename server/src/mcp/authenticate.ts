import type { Context } from "hono";
import type { ToolsContext } from "../calls/context";
import { type Agent, authenticate, MCP_ACCESS_PREFIX } from "../identity/callers";
import { resourceMetadataUrl } from "../identity/mcp-sign-in/metadata";
import { admitAccessToken } from "../identity/mcp-sign-in/secrets";
import { PatchbayError } from "../lib/errors";
import { credentialsOf } from "../platform/request-body";
import { noteCaller } from "../platform/request-scope";

/** MCP serves the scene of a token, so only an agent gets in. A cookie counts for nothing here. */
export async function admitMcpCaller(app: ToolsContext, c: Context): Promise<Agent> {
  const { bearer } = credentialsOf(c);

  const agent = await identify(app, bearer).catch((thrown: unknown) => {
    if (thrown instanceof PatchbayError && thrown.code === "unauthorized") {
      const metadata = `resource_metadata="${resourceMetadataUrl(app, c.req.url)}"`;
      c.header("WWW-Authenticate", `Bearer ${bearer ? 'error="invalid_token", ' : ""}${metadata}`);
    }

    throw thrown;
  });

  noteCaller(agent.kind, agent.id);
  await app.rateLimits.take("caller", agent.id);

  return agent;
}

async function identify(app: ToolsContext, bearer: string | undefined): Promise<Agent> {
  const isAccessToken = bearer?.startsWith(`${MCP_ACCESS_PREFIX}_`);
  if (bearer && isAccessToken) return admitAccessToken(app, bearer);

  const { caller } = await authenticate(app, { bearer });
  if (caller.kind === "agent") return caller;

  throw new PatchbayError("forbidden", "MCP serves one scene, and this token is a person's.", {
    suggestion: "Use a scene token, or let the client sign in by OAuth.",
  });
}
