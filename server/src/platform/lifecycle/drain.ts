import type { Platform } from "../platform";

const POLL_MS = 20;

/** Takes up no more work, and waits for what is under way: until it ends, the limit, or `hurry`. */
export async function drain(platform: Platform, hurry?: AbortSignal): Promise<void> {
  const { tasks, queue, holds, config, log } = platform;
  const giveUpAt = performance.now() + config.limits.drainMs;

  tasks.beginDraining();
  void tasks.run("stop taking jobs", () => queue.stopTaking());

  if (!holds.isEmpty) log.info("Finishing the work under way. A second signal stops at once");

  while (!holds.isEmpty && !hurry?.aborted) {
    if (performance.now() > giveUpAt)
      return log.warn("Work that is still under way is cut off (PATCHBAY_DRAIN_MS)");

    await Bun.sleep(POLL_MS);
  }
}
