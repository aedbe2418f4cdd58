const LOCK = "patchbay.device";

/**
 * Runs `work` in one tab at a time, until `signal` aborts. A tab takes over when it gets the focus,
 * since only that one may use the clipboard. The others queue until it closes.
 */
export function inOneTab(work: (signal: AbortSignal) => void, signal: AbortSignal): void {
  let turn = new AbortController();
  let isMine = false;

  function claim(steal: boolean): void {
    turn.abort();
    turn = new AbortController();
    isMine = steal;

    const over = AbortSignal.any([signal, turn.signal]);

    navigator.locks
      .request(LOCK, steal ? { steal } : { signal: over }, async () => {
        if (over.aborted) return;

        isMine = true;
        work(over);
        await new Promise((resolve) => over.addEventListener("abort", resolve));
      })
      .catch((error: Error) => {
        if (error.name !== "AbortError") throw error;
        if (!over.aborted) claim(false);
      });
  }

  addEventListener("focus", () => isMine || claim(true), { signal });
  claim(document.hasFocus());
}
