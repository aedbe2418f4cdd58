import {
  type AssetTypeDefinition,
  accountHealthy,
  defineApiKeyAccount,
  type Health,
} from "patchbay";
import { z } from "zod";
import { ADDRESSES } from "./addresses";

export const User = z.object({ id: z.number(), login: z.string() });

export const account: AssetTypeDefinition = {
  ...defineApiKeyAccount({
    provider: "GitHub",
    keyLabel: "Personal Access Token",
    keyDescription: "Under Settings, then Developer settings",
    keyPlaceholder: "github_pat_…",
    dashboardUrl: `${ADDRESSES.web}/settings/tokens`,
    widget: {
      async check({ http }): Promise<Health> {
        const { login } = await http.get("/user", { schema: User });

        return accountHealthy(`Connected as ${login}`);
      },
    },
  }),

  configFields: [
    {
      id: "use_mcp",
      label: "Add the tools of GitHub's MCP server",
      description: "This account's token is sent to that server too",
      type: { kind: "toggle" },
      default: false,
    },
  ],
};
