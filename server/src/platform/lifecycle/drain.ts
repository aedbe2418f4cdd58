import type { Platform } from "../platform";

const POLL_MS = 20;

/** Takes up no more work, and waits for what is under way: until it ends, the limit, or `hurry`. */
export async function drain(
  platform: Pick<Platform, "config" | "log" | "jobs" | "tasks" | "inFlight">,
  hurry?: AbortSignal,
): Promise<void> {
  const { tasks, jobs, inFlight, config, log } = platform;
  const giveUpAt = performance.now() + config.limits.drainMs;

  tasks.beginDraining();
  void tasks.run("stop taking jobs", () => jobs.stopTaking());

  if (!inFlight.isEmpty) log.info("Finishing the work under way. A second signal stops at once");

  while (!inFlight.isEmpty && !hurry?.aborted) {
    if (performance.now() > giveUpAt)
      return log.warn("Work that is still under way is cut off (PATCHBAY_DRAIN_MS)");

    await Bun.sleep(POLL_MS);
  }
}
