import type { Redis } from "ioredis";
import { LRUCache } from "lru-cache";
import {
  type RateLimiterAbstract,
  RateLimiterMemory,
  RateLimiterRedis,
  RateLimiterRes,
} from "rate-limiter-flexible";
import { PatchbayError } from "../../lib/errors";
import { SingleFlight } from "../../lib/single-flight";
import { LIMITS, type Limits } from "../config";
import { digest } from "../ids";

interface Rule {
  limit: keyof Limits;
  /** A multiplier of the limit. */
  factor: number;
  seconds: number;
  what: string;
}

const RULES = {
  caller: { limit: "requestsPerMinute", factor: 1, seconds: 60, what: "requests" },
  // Password attempts, per address and person.
  guess: { limit: "signInAttempts", factor: 1, seconds: 900, what: "attempts" },
  // Per address, or per person. Looser: an office shares an address, and strangers must not easily lock a person out.
  guessAcross: { limit: "signInAttempts", factor: 10, seconds: 900, what: "attempts" },
} satisfies Record<string, Rule>;

type RuleName = keyof typeof RULES;

/** Uses that this server has reserved in advance, and may still allow in the current window. */
interface Allowance {
  left: number;
  endsAt: number;
}

/**
 * Uses are counted a block at a time, which spares most requests the trip to Redis. Nobody gets more
 * than the limit. With several servers, a caller may be refused early by one block for each other server.
 */
const BLOCKS_PER_LIMIT = 100;
const LARGEST_BLOCK = 100;

const REMEMBERED_CALLERS = 10_000;

export class RateLimited extends PatchbayError {
  constructor(
    message: string,
    readonly retryAfterSeconds: number,
  ) {
    super("rate_limited", message, {
      suggestion: `Try again in ${retryAfterSeconds} s.`,
      retryable: true,
    });
  }
}

/** Counts in Redis when there is one, so that all servers share the count, and in memory while it is down. */
export class RateLimits {
  private readonly limiters = new Map<RuleName, RateLimiterAbstract>();
  private readonly allowances = new LRUCache<string, Allowance>({ max: REMEMBERED_CALLERS });

  private readonly refills = new SingleFlight<void>();

  constructor(
    private readonly limits: Limits,
    private readonly redis?: Redis,
  ) {}

  /** Counts one use, and throws when that is one too many. */
  async take(name: RuleName, key: string): Promise<void> {
    const hash = digest(key);
    const allowance = this.allowances.get(name + hash) ?? { left: 0, endsAt: 0 };
    this.allowances.set(name + hash, allowance);

    while (allowance.left === 0 || allowance.endsAt < Date.now()) {
      await this.refills.run(name + hash, () => this.refill(name, hash, allowance));

      // The block is valid even if its window ended during the refill, since it was reserved in time.
      if (allowance.left > 0) break;
    }

    allowance.left--;
  }

  private async refill(name: RuleName, hash: string, allowance: Allowance): Promise<void> {
    const limiter = this.limiter(name);
    const block = Math.min(Math.floor(limiter.points / BLOCKS_PER_LIMIT) || 1, LARGEST_BLOCK);

    const { consumedPoints, msBeforeNext } = await limiter
      .consume(hash, block)
      .catch((thrown: unknown) => {
        if (thrown instanceof RateLimiterRes) return thrown;
        throw thrown;
      });

    allowance.left = Math.max(0, block - Math.max(0, consumedPoints - limiter.points));
    allowance.endsAt = Date.now() + msBeforeNext;
    if (allowance.left > 0) return;

    const { limit, what } = RULES[name];

    throw new RateLimited(
      `Too many ${what} (${LIMITS[limit][0]}).`,
      Math.max(1, Math.ceil(msBeforeNext / 1000)),
    );
  }

  /** Undoes a `take`, for an attempt that succeeded. */
  async refund(name: RuleName, key: string): Promise<void> {
    await this.limiter(name).reward(digest(key));
  }

  private limiter(name: RuleName): RateLimiterAbstract {
    return this.limiters.getOrInsertComputed(name, () => this.createLimiter(name));
  }

  private createLimiter(name: RuleName): RateLimiterAbstract {
    const { limit, factor, seconds } = RULES[name];
    const options = {
      keyPrefix: `patchbay:${name}`,
      points: this.limits[limit] * factor,
      duration: seconds,
    };

    const inMemory = new RateLimiterMemory(options);
    if (!this.redis) return inMemory;

    return new RateLimiterRedis({
      ...options,
      storeClient: this.redis,
      insuranceLimiter: inMemory,
      rejectIfRedisNotReady: true,
    });
  }
}
