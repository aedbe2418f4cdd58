import { PatchbayError } from "./errors";
import { requireScope } from "./provider-scope";
import { formatCount } from "./text";

/**
 * The bytes of a file that a person uploaded. A form field of the kind `file` holds its id.
 *
 * @example
 * const bytes = await readStoredFile(account.fields.tide_table);
 */
export async function readStoredFile(id: string): Promise<Uint8Array> {
  return requireScope("readStoredFile").readFile(id);
}

export function fileTooLarge(subject: string, maxBytes: number): PatchbayError {
  return new PatchbayError(
    "too_large",
    `${subject} is larger than ${formatCount(maxBytes)} bytes (PATCHBAY_MAX_FILE_BYTES).`,
  );
}
