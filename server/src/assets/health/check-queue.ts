import type { AssetRow } from "../../platform/db/schema/assets";
import { Semaphore } from "../../platform/limits/semaphore";

/** A screen of cards that all refresh must not become a burst at the service. */
const AT_ONCE_PER_ACCOUNT = 4;

/** Whose allowance an asset's checks use: its account's, or with none its scene's. */
function laneOf({ id, type, accountAssetId, sceneId }: AssetRow): string {
  return accountAssetId ?? (type.endsWith("/account") ? id : sceneId);
}

/** Bounds this server's checks for each account, and folds together those of one asset. */
export class CheckQueue {
  private readonly permits = new Semaphore(AT_ONCE_PER_ACCOUNT);
  private readonly running = new Map<string, Promise<unknown> | undefined>();
  private readonly waiting = new Map<string, Promise<AssetRow | undefined>>();

  /** Whoever asks gets a check that begins after they asked, since one under way may have read too early. */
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
