import { type ErrorReading, PatchbayError, type Reply } from "patchbay";

/** For the control API. */
export function readError({ status }: Reply): ErrorReading | undefined {
  if (status !== 429) return undefined;

  return {
    suggestion:
      "Wait and try again. If too many sandboxes are running, e2b_list_sandboxes shows them.",
  };
}

/** For envd, the daemon inside a sandbox. */
export function readEnvdError({ status }: Reply): ErrorReading | undefined {
  // It never sees the account's key, so this says nothing about the account.
  if (status === 401) return { code: "service_refused" };

  if (status === 502)
    return { suggestion: "The sandbox may have ended. If so, the next call starts a new one." };
  if (status === 507)
    return {
      code: "service_refused",
      suggestion: "The sandbox's disk is full. Remove some files.",
    };

  return undefined;
}

/** For `catch`, where a sandbox that is gone is an answer and not a failure. */
export function unlessGone(thrown: unknown): undefined {
  if (thrown instanceof PatchbayError && thrown.code === "service_not_found") return undefined;

  throw thrown;
}
