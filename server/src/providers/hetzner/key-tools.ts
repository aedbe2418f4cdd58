import { assetRef, type Tools } from "patchbay";
import { z } from "zod";
import { idOf, labelSelector, labels, page } from "./arguments";
import { SshKey } from "./replies";
import { list } from "./requests";

const Added = z.object({ ssh_key: SshKey });

export const keyTools: Tools = (tool) => [
  tool({
    name: "hetzner_list_ssh_keys",
    description: "List the project's public SSH keys, which a new server can be given.",
    readOnly: true,
    input: z.object({ labelSelector, page }),
    async run({ labelSelector, page }, { http }) {
      const query = { label_selector: labelSelector, page };
      const { items, nextPage } = await list(http, "/ssh_keys", SshKey, query);

      return { sshKeys: items, nextPage };
    },
  }),

  tool({
    name: "hetzner_add_ssh_key",
    description:
      "Add a public SSH key to the project, for servers that are created later. Existing servers do not get it.",
    destructive: false,
    input: z.object({
      name: z.string().min(1),
      publicKey: z
        .string()
        .refine((key) => !key.includes("PRIVATE KEY"), "This is a private key. Give the public one")
        .describe("The line in a .pub file, such as ssh-ed25519 AAAA…"),
      labels,
    }),
    async run({ publicKey, ...details }, { http }) {
      const json = { ...details, public_key: publicKey };

      return (await http.post("/ssh_keys", { json, schema: Added })).ssh_key;
    },
  }),

  tool({
    name: "hetzner_delete_ssh_key",
    description: "Delete a public SSH key from the project. Servers that have it still let it in.",
    requiresApproval: true,
    input: z.object({
      sshKey: assetRef("hetzner_ssh_key", "2323").describe("An id from hetzner_list_ssh_keys"),
    }),
    async run({ sshKey }, { http }) {
      const id = idOf("sshKey", sshKey);
      await http.delete("/ssh_keys/{id}", { params: { id } });

      return { deleted: id };
    },
  }),
];
