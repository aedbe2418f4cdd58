import { LRUCache } from "lru-cache";
import type { Binding } from "../../accounts/binding";
import type { Scene } from "../../identity/scene-store";
import type { Asset } from "../../job-provider";
import { type ErrorBody, PatchbayError } from "../../lib/errors";
import { isOutage } from "../../platform/db/outage";
import type { ToolsContext } from "../context";
import { buildToolset } from "./builder";
import type { Start, Toolset, Toolsets } from "./toolset";

const CACHED_SCENES = 500;

interface Entry {
  revision: number;
  toolset: Promise<Toolset>;
  /** The bindings that failed to start. Later builds reuse the error, and do not wait for them again. */
  failed: Map<string, ErrorBody>;
  /** When they are next tried, in the background. */
  retryAt: number;
  /** When services whose tools may change are next asked for them, in the background. */
  reviewAt: number;
}

function isDue({ failed, retryAt, reviewAt }: Entry): boolean {
  return (failed.size > 0 && retryAt <= Date.now()) || reviewAt <= Date.now();
}

/** Each scene's toolset, built once for each revision of the scene. */
export class ToolsetCache implements Toolsets {
  private readonly entries = new LRUCache<string, Entry>({ max: CACHED_SCENES });

  constructor(
    private readonly app: Pick<
      ToolsContext,
      "config" | "publicUrl" | "db" | "keyring" | "log" | "tasks" | "registry" | "runtime"
    >,
  ) {}

  get(scene: Scene): Promise<Toolset> {
    let entry = this.entries.get(scene.id);

    if (!entry || entry.revision < scene.revision) {
      entry = this.build(scene, entry);
      this.entries.set(scene.id, entry);
    } else if (isDue(entry) && entry.revision === scene.revision) {
      this.retry(scene, entry);
    }

    return entry.toolset;
  }

  renew(scene: Scene): Promise<Toolset> {
    const known = this.entries.get(scene.id);
    if (!known || known.revision !== scene.revision) return this.get(scene);

    const fresh = this.build(scene, known);
    this.entries.set(scene.id, fresh);

    return fresh.toolset;
  }

  private retry(scene: Scene, stale: Entry): void {
    const isUnderReview = Number.isFinite(stale.reviewAt);

    // So that only one rebuild runs at a time.
    stale.retryAt = Number.POSITIVE_INFINITY;
    stale.reviewAt = Number.POSITIVE_INFINITY;

    void this.app.tasks.run("start a scene's providers again", async () => {
      const fresh = this.build(scene);

      try {
        await fresh.toolset;
        if (this.entries.peek(scene.id) === stale) this.entries.set(scene.id, fresh);
      } finally {
        // If the rebuild failed, this entry is still the one in use.
        stale.retryAt = this.nextRetry();
        if (isUnderReview) stale.reviewAt = stale.retryAt;
      }
    });
  }

  private build(scene: Scene, previous?: Entry): Entry {
    const failed = new Map<string, ErrorBody>();

    const toolset = buildToolset(this.app, scene, async (binding, assets) => {
      const key = `${binding.provider.id} ${binding.account?.id} ${binding.account?.version}`;
      const error = binding.account?.problem?.toJSON() ?? previous?.failed.get(key);
      const start: Start = error ? { binding, error } : await this.start(binding, assets);

      if (start.error) failed.set(key, start.error);
      if (start.error && !error) entry.retryAt = this.nextRetry();
      if (start.connection?.refresh)
        entry.reviewAt = Date.now() + this.app.config.limits.checkIntervalMs;

      return start;
    });

    const retryAt = Math.min(previous?.retryAt ?? Number.POSITIVE_INFINITY, this.nextRetry());
    const entry: Entry = {
      revision: scene.revision,
      toolset,
      failed,
      retryAt,
      reviewAt: Number.POSITIVE_INFINITY,
    };

    // The database failed, not a provider. This request gets the error, and the next one builds again.
    toolset.catch(() => this.entries.peek(scene.id) === entry && this.entries.delete(scene.id));

    return entry;
  }

  private async start(binding: Binding, assets: Asset[]): Promise<Start> {
    try {
      return await this.app.runtime.connections.use(
        { binding, assets, wantsFreshTools: true },
        (connection) => ({
          binding,
          connection,
        }),
      );
    } catch (thrown) {
      if (!(thrown instanceof PatchbayError) || isOutage(thrown)) throw thrown;
      this.app.log.warn(
        { provider: binding.provider.id, account: binding.account?.id },
        thrown.message,
      );

      return { binding, error: thrown.toJSON() };
    }
  }

  private nextRetry(): number {
    return Date.now() + this.app.config.limits.startRetryMs;
  }
}
