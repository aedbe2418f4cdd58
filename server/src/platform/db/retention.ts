import { setTimeout as sleep } from "node:timers/promises";

/** The embedded database runs on the server's one thread, so no statement may take long. */
export const RETENTION_BATCH = 200;

const PAUSE_MS = 20;
const DAY_MS = 86_400_000;

export function daysAgo(days: number): Date {
  return new Date(Date.now() - days * DAY_MS);
}

/** Lets requests run between two batches. Returns false if the server is stopping. */
export async function pauseBetweenBatches(stopping: AbortSignal): Promise<boolean> {
  await sleep(PAUSE_MS);

  return !stopping.aborted;
}
