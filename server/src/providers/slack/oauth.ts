import { Http, type OAuthDefinition, PatchbayError } from "patchbay";
import { z } from "zod";
import { readError } from "./errors";
import { Ok } from "./replies";

export const APPS_URL = "https://api.slack.com/apps";

export const BOT_SCOPES = [
  "channels:history",
  "channels:join",
  "channels:read",
  "chat:write",
  "groups:history",
  "groups:read",
  "reactions:write",
  "users:read",
  "users:read.email",
];

export const USER_SCOPE = "search:read";

/** Slack's error codes for a grant that has ended. */
const ENDED = z.enum(["invalid_refresh_token", "token_revoked", "account_inactive"]);

const Install = z.object({
  team: z.object({ id: z.string(), name: z.string().nullish() }).nullish(),
});

async function revokeToken(baseUrl: string, token: string): Promise<void> {
  const headers = { authorization: `Bearer ${token}` };
  const http = new Http({ service: "Slack", baseUrl, headers, readError });

  try {
    await http.get("/auth.revoke", { readOnly: false, schema: Ok });
  } catch (thrown) {
    // It had expired, or ended with another of the grant's tokens.
    if (!(thrown instanceof PatchbayError && thrown.code === "credential_rejected")) throw thrown;
  }
}

export const oauth: OAuthDefinition = {
  authorizeUrl: "https://slack.com/oauth/v2/authorize",
  tokenUrl: "https://slack.com/api/oauth.v2.access",
  setupUrl: APPS_URL,
  setupHint:
    "Create an app with a bot user, and add the redirect URL under OAuth & Permissions. Slack asks for an https address. Token rotation may be on or off.",
  scopeSeparator: ",",
  authorizeParams: { user_scope: USER_SCOPE },
  // Slack may answer pkce_not_allowed to an app that has not opted in.
  pkce: false,

  readTokens: (reply) => ({
    ...reply,
    error: ENDED.safeParse(reply.error).success ? "invalid_grant" : reply.error,
    further_tokens: { user_token: reply.authed_user },
  }),

  // A workspace has one bot for an app, whoever installs it.
  identify({ reply }) {
    const { team } = Install.parse(reply);
    if (team) return { id: team.id, name: team.name || team.id };

    throw new PatchbayError("authorization_failed", "The app was not installed in one workspace.", {
      suggestion: "Begin again, and choose a workspace in place of the whole organisation.",
    });
  },

  // With rotation on, Slack revokes only the very token that it is shown.
  async revoke({ further, ...bot }, { addresses }) {
    const tokens = [bot, ...Object.values(further ?? {})]
      .flatMap(({ accessToken, refreshToken }) => [accessToken, refreshToken])
      .filter((token) => token !== undefined);

    await Promise.all(tokens.map((token) => revokeToken(addresses.base, token)));
  },
};
