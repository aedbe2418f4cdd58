import type { Redis } from "ioredis";
import type { Log } from "./log";

/** Redis holds only what may be lost, so a command fails at once while it is down, instead of waiting. */
export async function openRedis(
  url: string,
  log: Log,
  cleanup: AsyncDisposableStack,
): Promise<Redis> {
  const { Redis } = await import("ioredis");
  const redis = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    commandTimeout: 250,
    // A silent connection is dropped, or every command would wait for the timeout above.
    socketTimeout: 500,
    autoResendUnfulfilledCommands: false,
    connectTimeout: 2_000,
  });
  cleanup.defer(() => redis.disconnect());

  let isDown = false;
  redis.on("ready", () => {
    isDown = false;
  });
  redis.on("error", (error) => {
    if (!isDown)
      log.warn(
        { error },
        "Redis (REDIS_URL) is unreachable, so rate limits and the cache are local to this server",
      );
    isDown = true;
  });

  // A failure has been logged above, and the client keeps retrying.
  await redis.connect().catch(() => {});

  return redis;
}
