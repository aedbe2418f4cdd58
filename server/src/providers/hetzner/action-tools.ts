import { poll, type Tools } from "patchbay";
import { z } from "zod";
import { page, server } from "./arguments";
import { Action } from "./replies";
import { getAction, list, serverPath } from "./requests";

export const actionTools: Tools = (tool) => [
  tool({
    name: "hetzner_get_action",
    description:
      "How far a change has come: running, success or error. Use it when another tool says that its action goes on.",
    readOnly: true,
    input: z.object({
      actionId: z.int().min(1),
      waitSeconds: z.int().min(0).max(100).default(0).describe("How long to wait for its end"),
    }),
    async run({ actionId, waitSeconds }, { http }) {
      const ask = (): Promise<Action> => getAction(http, actionId);

      return poll(ask, {
        first: await ask(),
        isDone: ({ status }) => status !== "running",
        timeoutMs: waitSeconds * 1000,
      });
    },
  }),

  tool({
    name: "hetzner_list_server_actions",
    description:
      "What has been done to a server, newest first. Use it to see why a server is locked, or what came of a call whose outcome is unknown.",
    readOnly: true,
    input: z.object({ server, status: z.enum(["running", "success", "error"]).optional(), page }),
    async run({ server, ...query }, { http }) {
      const path = serverPath(server, "/actions");
      const { items, nextPage } = await list(http, path, Action, { ...query, sort: "id:desc" });

      return { actions: items, nextPage };
    },
  }),
];
