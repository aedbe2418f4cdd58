import { z } from "zod";

export const WebAddress = z.url({ protocol: /^https?$/ }).max(2000);

/** Text that a board may leave out, or give as null. */
export const SomeText = z
  .string()
  .nullish()
  .transform((text) => text || undefined);
