import { assetRef, type Tools } from "patchbay";
import { z } from "zod";
import * as argument from "./arguments";
import { passwordDetails, resultOf, WAITS, waitFor } from "./changes";
import { forgetHostKey } from "./host-keys";
import { Action, Server } from "./replies";
import { getServer, list, ServerReply, serverPath } from "./requests";

const Created = z.object({
  server: Server,
  action: Action,
  next_actions: z.array(Action).default([]),
  root_password: z.string().nullish(),
});

const Deleted = z.object({ action: Action.optional() });

export const serverTools: Tools = (tool) => [
  tool({
    name: "hetzner_list_servers",
    description:
      "List the project's servers, with their status and addresses. Use it to find a server's id.",
    readOnly: true,
    input: z.object({
      name: z.string().optional().describe("A server's exact name"),
      status: z.enum(["running", "off"]).optional(),
      labelSelector: argument.labelSelector,
      page: argument.page,
    }),
    async run({ labelSelector, ...query }, { http }) {
      const { items, nextPage } = await list(http, "/servers", Server, {
        ...query,
        label_selector: labelSelector,
      });

      const servers = items.map(
        ({ id, name, status, ipv4, ipv6, serverType, location, labels }) => ({
          id,
          name,
          status,
          ipv4,
          ipv6,
          serverType,
          location,
          labels,
        }),
      );

      return { servers, nextPage };
    },
  }),

  tool({
    name: "hetzner_get_server",
    description: "One server as it is now: status, addresses, size, image, traffic and protection.",
    readOnly: true,
    input: z.object({ server: argument.server }),
    run: ({ server }, { http }) => getServer(http, server),
  }),

  tool({
    name: "hetzner_create_server",
    description:
      "Create a server and wait until it has started. It costs money until it is deleted, even while off. Give sshKeys, or no command can be run on it. SSH may need a further minute to answer.",
    requiresApproval: true,
    destructive: false,
    ...WAITS,
    input: z.object({
      name: z.string().min(1).describe("A valid host name, unique in the project"),
      serverType: argument.serverType,
      image: argument.image,
      location: z.string().optional().describe("A name from hetzner_list_locations, such as fsn1"),
      sshKeys: z
        .array(assetRef("hetzner_ssh_key", "2323"))
        .optional()
        .describe("Names or ids from hetzner_list_ssh_keys, to let in as root"),
      userData: argument.userData,
      labels: argument.labels,
      start: z.boolean().default(true),
      ipv4: z.boolean().default(true).describe("Give it a public IPv4 address, which costs extra"),
      revealRootPassword: argument.revealRootPassword,
    }),
    async run(input, context) {
      const created = await context.http.post("/servers", {
        json: {
          name: input.name,
          server_type: input.serverType,
          image: input.image,
          location: input.location,
          // Hetzner takes text for a name, and a number for an id.
          ssh_keys: input.sshKeys?.map((key) => (argument.isId(key) ? Number(key) : key)),
          user_data: input.userData,
          labels: input.labels,
          start_after_create: input.start,
          public_net: { enable_ipv4: input.ipv4 },
        },
        schema: Created,
      });

      const { id, name, ipv4, ipv6, location } = created.server;

      return resultOf(await waitFor(context, [created.action, ...created.next_actions]), {
        server: { id, name, ipv4, ipv6, location },
        ...passwordDetails(created.root_password, input.revealRootPassword),
      });
    },
  }),

  tool({
    name: "hetzner_update_server",
    description: "Rename a server, or replace its labels. The host name inside it stays as it is.",
    input: z.object({
      server: argument.server,
      name: z.string().min(1).optional(),
      labels: argument.labels.describe("All of its labels: those left out are removed"),
    }),
    async run({ server, ...json }, { http }) {
      return (await http.put(serverPath(server), { json, schema: ServerReply })).server;
    },
  }),

  tool({
    name: "hetzner_delete_server",
    description: "Delete a server for good, with its disk and its backups. Its snapshots stay.",
    requiresApproval: true,
    ...WAITS,
    input: z.object({ server: argument.server }),
    async run({ server }, context) {
      const { action } = await context.http.delete(serverPath(server), { schema: Deleted });

      const change = await waitFor(context, [action]);
      if (change.status !== "error") await forgetHostKey(Number(server));

      return resultOf(change);
    },
  }),
];
