import type { Platform } from "../platform";

const POLL_MS = 20;

/** Stops accepting work, and waits for in-flight work until it ends, time runs out or `hurry` aborts. */
export async function drain(
  platform: Pick<Platform, "config" | "log" | "jobs" | "tasks" | "inFlight">,
  hurry?: AbortSignal,
): Promise<void> {
  const { tasks, jobs, inFlight, config, log } = platform;
  const giveUpAt = performance.now() + config.limits.drainMs;

  tasks.beginDraining();
  void tasks.run("stop taking jobs", () => jobs.stopTaking());

  if (!inFlight.isEmpty) log.info("Finishing the work in progress. A second signal stops at once");

  while (!inFlight.isEmpty && !hurry?.aborted) {
    if (performance.now() > giveUpAt)
      return log.warn("Work that is still in progress is interrupted (PATCHBAY_DRAIN_MS)");

    await Bun.sleep(POLL_MS);
  }
}
