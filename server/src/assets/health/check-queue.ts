import type { AssetRow } from "../../platform/db/schema/assets";
import { Semaphore } from "../../platform/limits/semaphore";

/** Refreshing a screen of assets must not send a burst of requests to the service. */
const CONCURRENCY_PER_ACCOUNT = 4;

/** A lane is what the limit applies to: an account, or the scene for an asset that has none. */
function laneOf({ id, type, accountAssetId, sceneId }: AssetRow): string {
  return accountAssetId ?? (type.endsWith("/account") ? id : sceneId);
}

/** Limits this server's concurrent checks per account, and merges queued checks of one asset. */
export class CheckQueue {
  private readonly permits = new Semaphore(CONCURRENCY_PER_ACCOUNT);
  private readonly running = new Map<string, Promise<unknown> | undefined>();
  private readonly waiting = new Map<string, Promise<AssetRow | undefined>>();

  /** Joins a queued check but never a running one, which may have read its data before this call. */
  add(row: AssetRow, check: () => Promise<AssetRow | undefined>): Promise<AssetRow | undefined> {
    const { id } = row;
    const lane = laneOf(row);

    const run = async (): Promise<AssetRow | undefined> => {
      await Promise.allSettled([this.running.get(id)]);
      await this.permits.acquire(lane, new AbortController().signal);

      this.running.set(id, this.waiting.get(id));
      this.waiting.delete(id);

      try {
        return await check();
      } finally {
        this.running.delete(id);
        this.permits.release(lane);
      }
    };

    return this.waiting.getOrInsertComputed(id, run);
  }
}
