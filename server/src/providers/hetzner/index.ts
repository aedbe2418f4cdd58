import { defineUnifiedProvider } from "patchbay";
import { account, DASHBOARD_URL } from "./account";
import { actionTools } from "./action-tools";
import { resourceTypes } from "./assets";
import { browse } from "./browse";
import { catalogueTools } from "./catalogue-tools";
import { diskTools } from "./disk-tools";
import { readError } from "./errors";
import { keyTools } from "./key-tools";
import { metricsTools } from "./metrics-tools";
import { powerTools } from "./power-tools";
import { serverTools } from "./server-tools";
import { sshTools } from "./ssh-tools";

const SUBJECTS = [
  serverTools,
  powerTools,
  diskTools,
  actionTools,
  metricsTools,
  catalogueTools,
  keyTools,
  sshTools,
];

export default defineUnifiedProvider({
  id: "hetzner",
  name: "Hetzner Cloud",
  icon: "server.rack",
  color: "D50C2D",
  logo: { type: "simpleIcons", slug: "hetzner" },
  website: {
    tagline: "Create, watch and run commands on cloud servers",
    description:
      "Let an AI manage the servers of a Hetzner Cloud project, read their metrics, and run commands on them over SSH.",
    category: "cloud",
    useCases: [
      "Find out why a server is slow",
      "Take a snapshot, then upgrade",
      "Start a server for an experiment, and delete it afterwards",
    ],
    public: true,
    docsUrl: "https://docs.hetzner.cloud/",
    notes: [
      "A token belongs to one project. Add an account for each project. With a read-only token, nothing can be changed through the API, but SSH commands still run.",
      "Hetzner allows a project 3,600 requests an hour. Health checks, and waiting for a change, count against that.",
      "A change waits up to 4 minutes for its action. After that it gives the action's id, and the work goes on.",
      "A server made with no SSH key gets a root password. Patchbay discards it, unless the call sets `revealRootPassword`: then the model sees it, and the call's record keeps it.",
      "SSH needs a private key on the account, and `sh` on the server. The user and the port are root and 22, unless the pinned server's settings or the call give others.",
      "A server's host key is trusted at the first connection. A different key is refused until `hetzner_accept_host_key` names it. Rebuilding or deleting the server through Patchbay forgets the key.",
      "A server with only a private address can be reached once the operator lists that address in `PATCHBAY_ALLOW_HOSTS`.",
      "A command may run for 14 minutes. Of each of its two streams, the first and the last 200,000 characters are kept.",
      "Volumes, networks, firewalls and load balancers have no tools.",
    ],
  },
  auth: { type: "api_key" },
  dashboardUrl: DASHBOARD_URL,
  instructionText:
    "In the Hetzner Console, open a project, then Security, then API tokens. To run commands on its servers, add a private SSH key too.",
  api: { baseUrl: "https://api.hetzner.cloud/v1", readError },
  assetTypes: [account, ...resourceTypes],
  browse,
  tools: (tool) => SUBJECTS.flatMap((tools) => tools(tool)),
  keywords: { server: "vps host box", snapshot: "backup", resize: "upgrade downgrade scale" },

  checks: { against: "Hetzner's OpenAPI description, and OpenSSH's `sshd` for commands" },
});
