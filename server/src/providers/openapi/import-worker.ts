import { type ErrorBody, messageOf, PatchbayError } from "patchbay";
import { importApi } from "./import-api";
import type { ImportRequest } from "./operation";

declare const self: Worker;

/** The result travels as JSON text, which is how it is kept. */
export type ImportReply = { json: string } | { error: ErrorBody };

function answer(request: ImportRequest): ImportReply {
  try {
    return { json: JSON.stringify(importApi(request)) };
  } catch (thrown) {
    const error =
      thrown instanceof PatchbayError
        ? thrown
        : new PatchbayError(
            "invalid_request",
            `The description is malformed: ${messageOf(thrown)}`,
          );

    return { error: error.toJSON() };
  }
}

self.onmessage = ({ data }: MessageEvent<ImportRequest>): void => self.postMessage(answer(data));
