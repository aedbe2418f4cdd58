import {
  accountHealthy,
  accountUnhealthy,
  accountBrowse,
  defineApiKeyAccount,
  defineUnifiedProvider,
  type ToolDeclaration,
} from "patchbay";

const RING: ToolDeclaration = {
  name: "belfry_ring",
  description: "Ring the bell.",
  inputSchema: {
    type: "object",
    properties: { times: { type: "integer", minimum: 1 } },
    required: ["times"],
  },
};

const account = defineApiKeyAccount({
  provider: "Belfry",
  keyLabel: "Tower Token",
  keyDescription: "Printed inside the control box",
  widget: {
    async check({ accessToken }) {
      const response = await fetch("https://belfry.example/me", { headers: { token: accessToken } });
      const me = await response.json().catch(() => undefined);

      return response.ok && me ? accountHealthy() : accountUnhealthy("The tower did not take this token");
    },
  },
});

export default defineUnifiedProvider({
  id: "belfry",
  name: "Belfry",
  icon: "bell",
  color: "B45309",
  auth: { type: "api_key" },
  assetTypes: [account],
  browse: accountBrowse("belfry"),

  createJobClient: async ({ credential }) => ({ token: credential }),
  getTools: () => [RING],
  async executeTool(headers, _name, input) {
    const body = JSON.stringify(input);
    const response = await fetch("https://belfry.example/ring", { method: "POST", headers, body });
    const text = response.ok ? JSON.stringify(await response.json()) : await response.text();

    return { content: [{ type: "text", text }], isError: !response.ok };
  },
});
