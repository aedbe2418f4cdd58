import { messageOf, poll, type ToolContext, type Tools } from "patchbay";
import { z } from "zod";
import { server } from "./arguments";
import { type Change, resultOf, WAITS, waitFor } from "./changes";
import { ActionReply, getServer, serverPath } from "./requests";

const SHUTDOWN_WAIT_MS = 60_000;

const input = z.object({ server });

export const powerTools: Tools = (tool) => [
  tool({
    name: "hetzner_power_on_server",
    description: "Start a server that is off.",
    destructive: false,
    ...WAITS,
    input,
    run: async ({ server }, context) => resultOf(await press("poweron", server, context)),
  }),

  tool({
    name: "hetzner_shut_down_server",
    description:
      "Ask a server's operating system to shut down, and wait up to a minute until it is off. It still costs money while off.",
    requiresApproval: true,
    ...WAITS,
    input,
    async run({ server }, context) {
      const change = await press("shutdown", server, context);

      return resultOf(change, change.status === "success" ? await untilOff(server, context) : {});
    },
  }),

  tool({
    name: "hetzner_power_off_server",
    description:
      "Cut a server's power at once, which may lose data. Use it when hetzner_shut_down_server has no effect.",
    requiresApproval: true,
    ...WAITS,
    input,
    run: async ({ server }, context) => resultOf(await press("poweroff", server, context)),
  }),

  tool({
    name: "hetzner_reboot_server",
    description:
      "Ask a server's operating system to restart. Success means that the request was sent, not that the server is back.",
    requiresApproval: true,
    ...WAITS,
    input: input.extend({
      force: z
        .boolean()
        .default(false)
        .describe("Cut the power and start again, for a server that hangs. It may lose data"),
    }),
    async run({ server, force }, context) {
      return resultOf(await press(force ? "reset" : "reboot", server, context));
    },
  }),
];

async function press(button: string, server: string, context: ToolContext): Promise<Change> {
  const path = serverPath(server, `/actions/${button}`);
  const { action } = await context.http.post(path, { schema: ActionReply });

  return waitFor(context, [action]);
}

/** A shutdown's action succeeds once the request is sent, whether or not the system shuts down. */
async function untilOff(server: string, { http, progress }: ToolContext): Promise<object> {
  progress("Waiting for the server to go off\n");

  try {
    const serverStatus = await poll(async () => (await getServer(http, server)).status, {
      first: "unknown",
      isDone: (status) => status === "off",
      timeoutMs: SHUTDOWN_WAIT_MS,
    });
    if (serverStatus === "off") return { serverStatus };

    return {
      serverStatus,
      nextStep:
        "The request was sent, but the server is not off yet. Look again with hetzner_get_server, or use hetzner_power_off_server.",
    };
  } catch (thrown) {
    return {
      nextStep:
        "The request was sent, but whether the server is off is unknown. Look with hetzner_get_server.",
      waitError: messageOf(thrown),
    };
  }
}
