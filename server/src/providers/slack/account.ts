import { type AccountWidget, accountHealthy, defineAssetType, type Health } from "patchbay";
import { z } from "zod";
import { APPS_URL, BOT_SCOPES, USER_SCOPE } from "./oauth";

const Identity = z.object({ team: z.string(), bot_id: z.string().nullish() });

const warning = (reason: string): Health => ({ status: "yellow", reason });

const check: AccountWidget["check"] = async ({ http, accessToken, account: { fields } }) => {
  const { value, headers } = await http.page("/auth.test", { schema: Identity });

  const granted = headers.get("x-oauth-scopes")?.split(/,\s*/) ?? BOT_SCOPES;
  const lacking = BOT_SCOPES.filter((scope) => !granted.includes(scope));

  if (!value.bot_id)
    return warning("This is a person's token: it posts as them, and reads their private messages");
  if (accessToken === fields.bot_token && accessToken.startsWith("xoxe."))
    return warning("This token rotates, and ends within 12 hours. Sign in, so that it is renewed");
  if (lacking.length > 0) return warning(`Some tools need further scopes: ${lacking.join(", ")}`);

  return accountHealthy(`Connected to ${value.team}${fields.user_token ? "" : ", without search"}`);
};

/** Made by signing in, or by pasting the tokens of an app that is installed already. */
export const account = defineAssetType({
  id: "account",
  name: "Slack Workspace",
  namePlural: "Slack Workspaces",
  icon: "person.badge.key.fill",
  scope: "org",
  display: { list: { title: "{{name}}" } },
  crud: {
    create: {
      method: "oauth",
      buttonLabel: "Add Workspace",
      buttonSubtitle: "Sign in, or paste a bot token",
      fields: [
        {
          id: "bot_token",
          label: "Bot Token",
          description: `From your app's OAuth & Permissions page, with the scopes ${BOT_SCOPES.join(", ")}`,
          type: { kind: "secret", placeholder: "xoxb-…" },
          required: true,
        },
        {
          id: "user_token",
          label: "User Token",
          description: `Only to search public channels. It needs the scope ${USER_SCOPE}`,
          type: { kind: "secret", placeholder: "xoxp-…" },
        },
        { id: "name", label: "Display Name", type: { kind: "text" } },
      ],
    },
    edit: true,
    delete: { confirm: "Remove this Slack workspace? Its messages stay." },
  },
  widget: { check, dashboardUrl: APPS_URL },
});
