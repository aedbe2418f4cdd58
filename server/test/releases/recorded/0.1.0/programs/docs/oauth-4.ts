import { defineOAuthAccount, defineUnifiedProvider } from "patchbay";

export default defineUnifiedProvider({
  id: "orbitmail",
  name: "Orbit Mail",
  icon: "envelope",
  color: "4338CA",
  auth: { type: "oauth", oauthProvider: "orbit", scopes: ["mail.read"] },
  assetTypes: [defineOAuthAccount({ provider: "Orbit Mail" })],
});
