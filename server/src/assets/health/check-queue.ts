import pLimit, { type LimitFunction } from "p-limit";
import type { AssetRow } from "../../platform/db/schema/assets";

/** A screen of cards that all refresh must not become a burst at the service. */
const AT_ONCE_PER_ACCOUNT = 4;

/** Whose allowance an asset's checks use: its account's, or with none its scene's. */
export function laneOf({ id, type, accountAssetId, sceneId }: AssetRow): string {
  return accountAssetId ?? (type.endsWith("/account") ? id : sceneId);
}

/** Bounds this server's checks for each account, and folds together those of one asset. */
export class CheckQueue {
  private readonly lanes = new Map<string, LimitFunction>();
  private readonly running = new Map<string, Promise<unknown>>();
  private readonly waiting = new Map<string, Promise<AssetRow | undefined>>();

  /** Whoever asks gets a check that begins after they asked, since one under way may have read too early. */
  add(row: AssetRow, check: () => Promise<AssetRow | undefined>): Promise<AssetRow | undefined> {
    const { id } = row;
    const waiting = this.waiting.get(id);
    if (waiting) return waiting;

    const turn: Promise<AssetRow | undefined> = Promise.allSettled([this.running.get(id)]).then(
      () =>
        this.inLane(laneOf(row), () => {
          this.waiting.delete(id);
          this.running.set(id, turn);

          return check().finally(() => this.running.delete(id));
        }),
    );
    this.waiting.set(id, turn);

    return turn;
  }

  private async inLane<T>(key: string, work: () => Promise<T>): Promise<T> {
    const lane = this.lanes.get(key) ?? pLimit(AT_ONCE_PER_ACCOUNT);
    this.lanes.set(key, lane);

    return lane(async () => {
      try {
        return await work();
      } finally {
        if (lane.activeCount === 1 && lane.pendingCount === 0) this.lanes.delete(key);
      }
    });
  }
}
