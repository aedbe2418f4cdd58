import { type Asset, Http, importOnce, PatchbayError, readStoredFile } from "patchbay";
import { fileTooLarge } from "patchbay/content";
import { toIdentifier } from "patchbay/schema";
import { chosenLocation } from "./credential";
import type { ImportReply } from "./import-worker";
import type { ImportedApi, ImportRequest } from "./operation";

/** Raise it when the shape of `ImportedApi` changes, so that what was kept is imported again. */
const FORMAT = "3";

const ACCOUNT_NAME_CHARS = 16;

/** The account's description as tools. Only the first use after the account is saved reads it. */
export async function loadApi({ name, fields }: Asset): Promise<ImportedApi> {
  const prefix = `openapi_${toIdentifier(name).toLowerCase().slice(0, ACCOUNT_NAME_CHARS)}`;
  const credential = chosenLocation(fields);
  const hasCredential = Boolean(fields.api_key);

  const json = await importOnce(FORMAT, async ({ maxBytes, signal }) => {
    const bytes = await readSource(fields, maxBytes);

    return importInWorker({ bytes, maxBytes, prefix, credential, hasCredential }, signal);
  });

  return JSON.parse(json);
}

async function readSource(
  { spec_url, spec_file }: Asset["fields"],
  maxBytes: number,
): Promise<Uint8Array> {
  if (Boolean(spec_url) === Boolean(spec_file)) {
    throw new PatchbayError(
      "not_configured",
      "Give the account either a Description URL or a Description File, and not both.",
      { field: "spec_url" },
    );
  }

  if (spec_file) return readStoredFile(spec_file);

  try {
    return await (await new Http().request("GET", spec_url)).bytes();
  } catch (thrown) {
    const isTooLarge = thrown instanceof PatchbayError && thrown.code === "reply_too_large";

    throw isTooLarge ? fileTooLarge("The description", maxBytes) : thrown;
  }
}

async function importInWorker(request: ImportRequest, signal: AbortSignal): Promise<string> {
  signal.throwIfAborted();

  const worker = new Worker(new URL("./import-worker.ts", import.meta.url));
  const { promise, resolve, reject } = Promise.withResolvers<ImportReply>();

  worker.onmessage = ({ data }: MessageEvent<ImportReply>): void => resolve(data);
  worker.onerror = ({ message }: ErrorEvent): void => reject(new Error(message));
  signal.addEventListener("abort", () => reject(signal.reason));

  try {
    worker.postMessage(request);

    const reply = await promise;
    if ("error" in reply) throw PatchbayError.from(reply.error);

    return reply.json;
  } finally {
    worker.terminate();
  }
}
