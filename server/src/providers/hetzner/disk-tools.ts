import { assetRef, type Tools } from "patchbay";
import { z } from "zod";
import * as argument from "./arguments";
import { passwordDetails, resultOf, WAITS, waitFor } from "./changes";
import { forgetHostKey } from "./host-keys";
import { Action } from "./replies";
import { ActionReply, serverPath } from "./requests";

const Rebuilt = z.object({ action: Action.optional(), root_password: z.string().nullish() });

const Snapshot = z.object({
  action: Action.optional(),
  image: z.object({ id: z.number() }).optional(),
});

export const diskTools: Tools = (tool) => [
  tool({
    name: "hetzner_rebuild_server",
    description:
      "Overwrite a server's disk with an image, to reinstall it or to restore a snapshot. All data on it is lost. It keeps its id and addresses.",
    requiresApproval: true,
    ...WAITS,
    input: z.object({
      server: argument.server,
      image: argument.image,
      userData: argument.userData,
      revealRootPassword: argument.revealRootPassword,
    }),
    async run({ server, image, userData, revealRootPassword }, context) {
      const rebuilt = await context.http.post(serverPath(server, "/actions/rebuild"), {
        json: { image, user_data: userData },
        schema: Rebuilt,
      });

      const change = await waitFor(context, [rebuilt.action]);
      if (change.status !== "error") await forgetHostKey(Number(server));

      return resultOf(change, passwordDetails(rebuilt.root_password, revealRootPassword));
    },
  }),

  tool({
    name: "hetzner_resize_server",
    description:
      "Move a server to another type, which changes its price. It must be off, and it is started afterwards. The new type's disk cannot be smaller than the server's.",
    requiresApproval: true,
    ...WAITS,
    input: z.object({
      server: argument.server,
      serverType: argument.serverType,
      upgradeDisk: z
        .boolean()
        .default(false)
        .describe("Grow the disk too. The server can then never go back to a smaller type"),
    }),
    async run({ server, serverType, upgradeDisk }, context) {
      const { action } = await context.http.post(serverPath(server, "/actions/change_type"), {
        json: { server_type: serverType, upgrade_disk: upgradeDisk },
        schema: ActionReply,
      });

      return resultOf(await waitFor(context, [action]));
    },
  }),

  tool({
    name: "hetzner_create_snapshot",
    description:
      "Copy a server's disk to an image, as before a risky change. It costs money until it is deleted. Only a server that is off is sure to give a consistent copy.",
    requiresApproval: true,
    destructive: false,
    ...WAITS,
    input: z.object({
      server: argument.server,
      description: z.string().optional().describe("What people will know the snapshot by"),
      labels: argument.labels,
    }),
    async run({ server, ...details }, context) {
      const { action, image } = await context.http.post(
        serverPath(server, "/actions/create_image"),
        { json: { type: "snapshot", ...details }, schema: Snapshot },
      );

      return resultOf(await waitFor(context, [action]), { imageId: image?.id });
    },
  }),

  tool({
    name: "hetzner_delete_image",
    description: "Delete a snapshot or a backup for good.",
    requiresApproval: true,
    input: z.object({
      image: assetRef("hetzner_image", "9001").describe("An id from hetzner_list_images"),
    }),
    async run({ image }, { http }) {
      const id = argument.idOf("image", image);
      await http.delete("/images/{id}", { params: { id } });

      return { deleted: id };
    },
  }),
];
