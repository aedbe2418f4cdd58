import { type AccountWidget, accountHealthy, defineAssetType, messageOf } from "patchbay";
import { z } from "zod";
import { readPrivateKey } from "./private-key";

export const DASHBOARD_URL = "https://console.hetzner.com/projects";

const Servers = z.object({ servers: z.array(z.unknown()) });

const widget: AccountWidget = {
  dashboardUrl: DASHBOARD_URL,

  async check({ http, account }) {
    await http.get("/servers", { query: { per_page: 1 }, schema: Servers });

    try {
      if (account.fields.ssh_private_key) await readPrivateKey(account);
    } catch (thrown) {
      return { status: "yellow", reason: messageOf(thrown) };
    }

    return accountHealthy();
  },
};

export const account = defineAssetType({
  id: "account",
  name: "Hetzner Project",
  namePlural: "Hetzner Projects",
  icon: "person.badge.key.fill",
  scope: "org",
  crud: {
    create: {
      method: "form",
      buttonLabel: "Add Project",
      fields: [
        {
          id: "api_key",
          label: "API Token",
          description: "From the project's Security page, under API tokens",
          type: { kind: "secret" },
          required: true,
        },
        {
          id: "ssh_private_key",
          label: "SSH Private Key",
          description: "In OpenSSH or PEM form. Needed only to run commands on servers",
          type: { kind: "secret", multiline: true },
        },
        { id: "ssh_passphrase", label: "Key Passphrase", type: { kind: "secret" } },
        { id: "name", label: "Display Name", type: { kind: "text" } },
      ],
    },
    edit: true,
    delete: { confirm: "Remove this Hetzner project from Patchbay? Its servers keep running." },
  },
  widget,
});
