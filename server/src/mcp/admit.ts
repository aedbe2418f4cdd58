import type { Context } from "hono";
import { type Agent, authenticate } from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import { credentialsOf } from "../routes/request";
import type { ToolsContext } from "../tools/context";

/** MCP serves the scene of a token, so only an agent gets in. A cookie counts for nothing here. */
export async function admitMcpCaller(app: ToolsContext, c: Context): Promise<Agent> {
  const { caller } = await authenticate(app, { bearer: credentialsOf(c).bearer });

  if (caller.kind !== "agent") {
    throw new PatchbayError("forbidden", "MCP serves one scene, and this token is a person's.", {
      suggestion: "Use a scene token.",
    });
  }

  await app.rateLimits.take("caller", caller.id);

  return caller;
}
