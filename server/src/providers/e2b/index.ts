import { defineUnifiedProvider } from "patchbay";
import { assetTypes, browse, DASHBOARD_URL } from "./assets";
import { readError } from "./errors";
import { fileTools } from "./file-tools";
import { SandboxLease } from "./lease";
import { runTools } from "./run-tools";
import { sandboxTools } from "./sandbox-tools";

export default defineUnifiedProvider<SandboxLease>({
  id: "e2b",
  name: "E2B",
  icon: "terminal",
  color: "FF8800",
  logo: { type: "url", url: "https://github.com/e2b-dev.png" },
  website: {
    tagline: "Run code and commands in a cloud sandbox",
    description:
      "Give each chat a Linux machine of its own, to run code, install packages and work with files.",
    category: "developer",
    useCases: ["Analyse data and draw charts", "Try code and run its tests", "Preview a web app"],
    public: true,
    docsUrl: "https://e2b.dev/docs",
    notes: [
      "A chat, or a caller outside chats, gets its own sandbox on first use. E2B bills for the time that it runs. Commands need no approval unless a policy asks for one.",
      "A sandbox and its files go when it is idle (`PATCHBAY_IDLE_TIMEOUT_MS`), when its account is edited or removed, and when the server stops. A background process does not count as use.",
      "E2B itself ends a sandbox 10 minutes after the time limit of its last command, so a server that dies leaves none for long. Your plan also limits a sandbox's whole life.",
      "A sandbox belongs to one server. With several servers, a call that reaches another one gets a new sandbox, and its result says so.",
      "A command runs for at most 14 minutes. Of long output, a result keeps the first 3,000 and the last 7,000 characters of each stream.",
      "Edit the account to choose a template or to turn internet access off. A template needs `bash`, `timeout` and `setsid`, and `python3` and `node` to run code.",
      "Any port that a process listens on is public to whoever knows the sandbox's id.",
    ],
  },
  checks: {
    against:
      "E2B's OpenAPI descriptions of its control API and of envd, and envd's Protocol Buffers",
  },

  auth: { type: "api_key" },
  dashboardUrl: DASHBOARD_URL,
  instructionText: "Enter an API key from your E2B dashboard.",
  api: { baseUrl: "https://api.e2b.app", sendKeyAs: { header: "X-API-Key" }, readError },
  addresses: { sandbox: "https://sandbox.e2b.app" },

  assetTypes,
  browse,
  tools: (tool) => [...runTools(tool), ...fileTools(tool), ...sandboxTools(tool)],

  // This also runs just to list the tools, so it asks E2B for nothing.
  async initialize(context) {
    if (!context.account) return null;

    const lease = new SandboxLease(context);

    return {
      client: lease,
      tools: [],
      async cleanup() {
        await lease.end();
      },
    };
  },
});
