/** The arguments that several tools take. */

import { assetRef, PatchbayError, quote } from "patchbay";
import { z } from "zod";

export const server = assetRef("hetzner_server", "4711").describe(
  "The server's id, or a pinned server's name",
);

export const image = assetRef("hetzner_image", "ubuntu-24.04").describe(
  "An image's name or id, from hetzner_list_images",
);

export const serverType = z
  .string()
  .min(1)
  .describe("A name from hetzner_list_server_types, such as cx23");

export const labels = z.record(z.string(), z.string()).optional();

export const labelSelector = z.string().optional().describe("Such as env=prod,role!=db");

export const page = z.int().min(1).optional().describe("The nextPage of the answer before");

export const userData = z
  .string()
  .max(32_768)
  .optional()
  .describe("A cloud-init configuration or script for the first boot");

export const revealRootPassword = z
  .boolean()
  .default(false)
  .describe(
    "With no SSH key, Hetzner sets a root password. Set this only if the person asks to see it: it then stays in the conversation",
  );

export function isId(reference: string): boolean {
  return /^\d{1,15}$/.test(reference);
}

/** Hetzner's paths take only numbers. A pinned asset's name has become one by now. */
export function idOf(field: string, reference: string): number {
  if (isId(reference)) return Number(reference);

  throw new PatchbayError(
    "invalid_input",
    `${quote(reference)} is neither an id nor the name of a pinned asset.`,
    { field, suggestion: "List them to find the id, which is a number." },
  );
}
