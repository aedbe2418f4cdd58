import type { Redis } from "ioredis";
import { LRUCache } from "lru-cache";
import { SingleFlight } from "../lib/single-flight";

const MAX_BYTES = 32 * 1024 * 1024;

export interface Cached {
  bytes: Buffer;
  ttlMs: number;
}

/** A cache of bytes that can be recomputed. They are kept in this process, and in Redis for the other servers. */
export class Cache {
  private readonly local = new LRUCache<string, Buffer>({
    maxSize: MAX_BYTES,
    sizeCalculation: ({ length }) => length + 1,
  });
  private readonly loads = new SingleFlight<Buffer>();

  constructor(private readonly redis?: Redis) {}

  /** Concurrent requests for a key share one call of `compute`. */
  async get(key: string, compute: () => Promise<Cached>): Promise<Buffer> {
    return this.local.get(key) ?? this.loads.run(key, () => this.load(key, compute));
  }

  private async load(key: string, compute: () => Promise<Cached>): Promise<Buffer> {
    const sharedKey = `patchbay:cache:${key}`;
    const shared = await this.readShared(sharedKey).catch(() => undefined);

    const { bytes, ttlMs } = shared ?? (await compute());
    this.local.set(key, bytes, { ttl: ttlMs });
    if (!shared) await this.redis?.set(sharedKey, bytes, "PX", ttlMs).catch(() => {});

    return bytes;
  }

  private async readShared(key: string): Promise<Cached | undefined> {
    const [bytes, ttlMs = 0] = await Promise.all([
      this.redis?.getBuffer(key),
      this.redis?.pttl(key),
    ]);

    return bytes && ttlMs > 0 ? { bytes, ttlMs } : undefined;
  }
}
