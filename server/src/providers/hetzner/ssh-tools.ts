import { PatchbayError, quote, type Tools } from "patchbay";
import { z } from "zod";
import { server } from "./arguments";
import { hostKeyCheck, trustHostKey } from "./host-keys";
import { readPrivateKey } from "./private-key";
import type { Server } from "./replies";
import { getServer } from "./requests";
import { connect } from "./ssh-connect";
import { runCommand } from "./ssh-run";

const LONGEST_COMMAND_SECONDS = 840;

const Port = z.int().min(1).max(65_535);

const Settings = z.object({ ssh_user: z.string().default("root"), ssh_port: Port.default(22) });

export const sshTools: Tools = (tool) => [
  tool({
    name: "hetzner_run_command",
    description:
      "Run a shell command on a server over SSH, and give its exit code, stderr and stdout. Each call is a new shell with no terminal, so nothing may prompt. To leave a process running, start it with nohup and redirect its output.",
    requiresApproval: true,
    // A minute more than the command's, for connecting and for stopping it.
    timeoutMs: (LONGEST_COMMAND_SECONDS + 60) * 1000,
    input: z.object({
      server,
      command: z.string().min(1).max(30_000),
      stdin: z.string().optional().describe("The command's input, such as a file's text for tee"),
      user: z.string().min(1).optional().describe("If not the pinned server's user, or else root"),
      port: Port.optional().describe("If not the pinned server's SSH port, or else 22"),
      timeoutSeconds: z.int().min(1).max(LONGEST_COMMAND_SECONDS).default(120),
    }),
    async run({ server: reference, user, port, ...command }, context) {
      const { http, account, pinned, signal, progress } = context;

      const server = await getServer(http, reference);
      const settings = Settings.parse(pinned("hetzner_server", String(server.id))?.fields ?? {});

      const target = {
        host: addressOf(server),
        port: port ?? settings.ssh_port,
        user: user ?? settings.ssh_user,
        key: await readPrivateKey(account),
        checkHostKey: hostKeyCheck(server.id),
      };

      return runCommand(await connect(target, signal), { ...command, signal, progress });
    },
  }),

  tool({
    name: "hetzner_accept_host_key",
    description:
      "Trust this SSH host key for a server, in place of the remembered one. Use it only when a person has vouched for the fingerprint, which ssh-keygen -lf /etc/ssh/ssh_host_ed25519_key.pub prints in the server's console.",
    requiresApproval: true,
    input: z.object({
      server,
      fingerprint: z
        .string()
        .regex(/^SHA256:[A-Za-z0-9+/]{43}$/)
        .describe("The new key's fingerprint, with its SHA256: prefix"),
    }),
    async run({ server, fingerprint }, { http }) {
      const { id } = await getServer(http, server);

      return { trusted: fingerprint, replaced: await trustHostKey(id, fingerprint) };
    },
  }),
];

function addressOf({ name, status, ipv4, ipv6, privateIps }: Server): string {
  if (status === "off") {
    throw new PatchbayError("conflict", `The server ${quote(name)} is off.`, {
      suggestion: "Start it with hetzner_power_on_server.",
    });
  }

  const address = ipv4 ?? ipv6 ?? privateIps.at(0);
  if (address) return address;

  throw new PatchbayError("conflict", `The server ${quote(name)} has no address.`, {
    suggestion: "A person can give it one in the Hetzner Console.",
  });
}
