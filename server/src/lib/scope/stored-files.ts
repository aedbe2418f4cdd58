import { z } from "zod";
import { PatchbayError } from "../errors";
import { formatCount } from "../text/text";
import { requireScope } from "./provider-scope";

/**
 * The bytes of a file that a person uploaded. A form field of the kind `file` holds its id.
 *
 * @example
 * const bytes = await readStoredFile(account.fields.tide_table);
 */
export async function readStoredFile(id: string): Promise<Uint8Array> {
  return requireScope("readStoredFile").readFile(id);
}

/**
 * A tool's argument that is a file from a person: the id of an upload. A form shows a file chooser for it.
 *
 * @example
 * z.object({ table: uploadRef().describe("A tide table as CSV") })
 */
export function uploadRef(): z.ZodString {
  return z.string().min(1).meta({ format: "upload" });
}

/**
 * The bytes of an upload, which is deleted as it is read.
 *
 * @example
 * const bytes = await takeUpload(input.table);
 */
export async function takeUpload(id: string): Promise<Uint8Array> {
  return requireScope("takeUpload").takeFile(id);
}

/** The error for a file over the server's limit. `subject` begins its message: "The description". */
export function fileTooLarge(subject: string, maxBytes: number): PatchbayError {
  return new PatchbayError(
    "too_large",
    `${subject} is larger than ${formatCount(maxBytes)} bytes (PATCHBAY_MAX_FILE_BYTES).`,
  );
}
