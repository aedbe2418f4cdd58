import { Http, type OAuthDefinition, type OAuthIdentity, PatchbayError } from "patchbay";
import { User } from "./account";
import { ADDRESSES } from "./addresses";

export const oauth: OAuthDefinition = {
  authorizeUrl: `${ADDRESSES.web}/login/oauth/authorize`,
  tokenUrl: `${ADDRESSES.web}/login/oauth/access_token`,
  deviceUrl: `${ADDRESSES.web}/login/device/code`,
  setupUrl: `${ADDRESSES.web}/settings/applications/new`,
  setupHint: "For sign-in by a code, tick “Enable Device Flow”.",

  // GitHub has its own error code for a refresh token that is used or expired.
  readTokens: (reply) =>
    reply.error === "bad_refresh_token" ? { ...reply, error: "invalid_grant" } : reply,

  async identify({ http }): Promise<OAuthIdentity> {
    const { id, login } = await http.get("/user", { schema: User });

    return { id: String(id), name: login };
  },

  async revoke({ accessToken }, { app: { clientId, clientSecret }, addresses }): Promise<void> {
    if (!clientSecret)
      throw new PatchbayError("not_configured", "GitHub revokes a grant only for a client secret.");

    await new Http({ service: "GitHub", baseUrl: addresses.base }).delete(
      "/applications/{clientId}/grant",
      {
        params: { clientId },
        headers: {
          authorization: `Basic ${btoa(`${clientId}:${clientSecret}`)}`,
          "user-agent": "Patchbay",
        },
        json: { access_token: accessToken },
      },
    );
  },
};
