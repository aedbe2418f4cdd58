import { formatCount } from "../lib/text/text";
import type { Progress } from "../platform/backup/format";

const REDRAW_MS = 100;
const LOG_EVERY_MS = 5_000;

/** On a terminal, one line per step, redrawn in place. Otherwise, a new line at intervals. */
export function showProgress(): { report: Progress } & Disposable {
  const { stderr } = process;
  let shownAt = performance.now();
  let isLineOpen = false;

  function report(step: string, done: number, total: number): void {
    const isDue = performance.now() - shownAt >= (stderr.isTTY ? REDRAW_MS : LOG_EVERY_MS);
    if (!isDue && done < total) return;

    const text = `${step}: ${formatCount(done)} of ${formatCount(total)} rows (${Math.floor((100 * done) / total)}%)`;

    shownAt = performance.now();
    isLineOpen = stderr.isTTY && done < total;
    stderr.write(`${stderr.isTTY ? "\r" : ""}${text}${isLineOpen ? "" : "\n"}`);
  }

  return {
    report,
    [Symbol.dispose](): void {
      if (isLineOpen) stderr.write("\n");
    },
  };
}
