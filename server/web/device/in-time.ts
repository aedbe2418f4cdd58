/** A margin for sending the result, so that the caller gets a reason and not a timeout. */
const MARGIN_MS = 1_000;

/** Runs `work` only if there is time, and gives up on it just before the call expires. */
export function inTime<T>(expiresAt: string, work: (late: AbortSignal) => Promise<T>): Promise<T> {
  const left = Date.parse(expiresAt) - Date.now() - MARGIN_MS;

  if (left <= 0) {
    return Promise.reject(
      new Error("By this device's clock the call had expired when it came, so nothing was done."),
    );
  }

  const late = AbortSignal.timeout(left);

  return new Promise((resolve, reject) => {
    late.addEventListener("abort", () =>
      reject(new Error("The call expired while the browser waited for the person to allow it.")),
    );
    work(late).then(resolve, reject);
  });
}
