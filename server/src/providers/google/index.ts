import { accountBrowse, accountHealthy, defineOAuthAccount, defineUnifiedProvider } from "patchbay";
import { z } from "zod";
import { readRpcStatus } from "./rpc-status";

const ACCOUNTS = "https://accounts.google.com";
const TOKENS = "https://oauth2.googleapis.com";
const OPENID = "https://openidconnect.googleapis.com/v1";
const SCOPE = "https://www.googleapis.com/auth";

const User = z.object({ sub: z.string(), email: z.string().optional() });

const account = defineOAuthAccount({
  provider: "Google",
  widget: {
    dashboardUrl: "https://myaccount.google.com/connections",
    async check({ http }) {
      const { email } = await http.get("/userinfo", { schema: User });

      return accountHealthy(email && `Connected as ${email}`);
    },
  },
});

export default defineUnifiedProvider({
  id: "google",
  name: "Google",
  icon: "person.crop.circle",
  color: "4285F4",
  logo: { type: "simpleIcons", slug: "google" },
  website: {
    tagline: "One sign-in for Gmail and Sheets",
    description:
      "Holds the OAuth app and the grant that Gmail and Google Sheets share. It has no tools of its own, and they can be connected without it.",
    category: "productivity",
    useCases: ["Set up one OAuth app for every Google service"],
    public: true,
    docsUrl: "https://developers.google.com/identity/protocols/oauth2/web-server",
    notes: [
      "While an external app's status is Testing, only its test users can sign in, and they must reconnect every 7 days. An internal app of a Workspace organisation has neither limit.",
      "Gmail and Sheets each need a restricted scope. Google must verify a public app that asks for one; until then it warns at the sign-in and allows 100 users.",
      "Google offers no device flow for these scopes, so signing in needs a browser.",
    ],
  },
  instructionText: "Sign in with your Google account.",
  dashboardUrl: "https://myaccount.google.com/connections",

  // Google takes the short name `email` too, but reports it as granted under this one.
  auth: { type: "oauth", scopes: ["openid", `${SCOPE}/userinfo.email`] },
  oauth: {
    issuer: ACCOUNTS,
    authorizeUrl: `${ACCOUNTS}/o/oauth2/v2/auth`,
    tokenUrl: `${TOKENS}/token`,
    revokeUrl: `${TOKENS}/revoke`,
    userinfoUrl: `${OPENID}/userinfo`,
    // A refresh token needs offline access, and comes only when the consent screen was shown.
    authorizeParams: { access_type: "offline", prompt: "select_account consent" },
    services: {
      gmail: [`${SCOPE}/gmail.modify`],
      sheets: [`${SCOPE}/spreadsheets`, `${SCOPE}/drive.metadata`],
    },
    setupUrl: "https://console.cloud.google.com/auth/clients",
    setupHint:
      'Create a client of the type "Web application". In the same project, enable the Gmail API for Gmail, and the Google Sheets API and Google Drive API for Sheets.',
  },

  api: { baseUrl: OPENID, readError: readRpcStatus },
  addresses: { accounts: ACCOUNTS, tokens: TOKENS },
  assetTypes: [account],
  browse: accountBrowse("google"),
  checks: { against: "A local stand-in that follows Google's documented rules for OAuth" },
});
