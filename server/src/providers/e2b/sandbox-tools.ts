import { assetRef, type Tools } from "patchbay";
import { z } from "zod";
import { killSandbox, listSandboxes } from "./control";
import type { SandboxLease } from "./lease";

export const sandboxTools: Tools<SandboxLease> = (tool) => [
  tool({
    name: "e2b_get_url",
    description:
      "The public HTTPS address of a port in this chat's sandbox. Start the server first, with e2b_start_process. Anyone who has the address can open it, until the sandbox ends.",
    readOnly: true,
    input: z.object({ port: z.int().min(1).max(65_535).describe("Where the server listens") }),
    run: ({ port }, { client, signal }) =>
      client.use({ signal }, async ({ id, domain, notice }) => ({
        notice,
        url: `https://${port}-${id}.${domain}`,
      })),
  }),

  tool({
    name: "e2b_end_sandbox",
    description:
      "End this chat's own sandbox, with its files and processes, when the work is done or to start afresh. It also ends by itself when idle.",
    async run(_input, { client }) {
      const id = await client.end();

      return id ? { id, ended: true } : { ended: false, note: "This chat has no sandbox." };
    },
  }),

  tool({
    name: "e2b_list_sandboxes",
    description:
      "List all of the account's sandboxes, newest first, including those of other chats and programs. This chat's has isOwn.",
    readOnly: true,
    input: z.object({
      state: z.enum(["running", "paused"]).default("running"),
      limit: z.int().min(1).max(100).default(25),
      cursor: z.string().optional().describe("nextCursor of the page before"),
    }),
    async run(input, { client, http }) {
      const { sandboxes, nextCursor } = await listSandboxes(http, input);

      return {
        sandboxes: sandboxes.map((each) => ({ ...each, isOwn: each.id === client.sandboxId })),
        nextCursor,
      };
    },
  }),

  tool({
    name: "e2b_kill_sandbox",
    description:
      "Kill any sandbox of the account. Its files are lost, and somebody else may be using it. For this chat's own, use e2b_end_sandbox.",
    requiresApproval: true,
    input: z.object({
      sandbox: assetRef("e2b_sandbox", "i7k2m9x4q1w8e5r3t6y0u").describe("The sandbox to kill"),
    }),
    run: async ({ sandbox: id }, { http }) =>
      (await killSandbox(http, id))
        ? { id, killed: true }
        : { id, killed: false, note: "There is no such sandbox. It may have ended already." },
  }),
];
