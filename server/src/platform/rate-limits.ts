import type { Redis } from "ioredis";
import {
  type RateLimiterAbstract,
  RateLimiterMemory,
  RateLimiterRedis,
  RateLimiterRes,
} from "rate-limiter-flexible";
import { PatchbayError } from "../lib/errors";
import { type Config, LIMITS, type Limits } from "./config";
import { digest } from "./ids";
import type { Log } from "./log";

interface Rule {
  limit: keyof Limits;
  /** How many times the limit. */
  factor: number;
  seconds: number;
  what: string;
}

const RULES = {
  caller: { limit: "requestsPerMinute", factor: 1, seconds: 60, what: "requests" },
  guess: { limit: "signInAttempts", factor: 1, seconds: 900, what: "attempts" },
  // Looser, since an office shares one address, and since strangers must not easily lock a person out.
  guessAcross: { limit: "signInAttempts", factor: 10, seconds: 900, what: "attempts" },
} satisfies Record<string, Rule>;

type RuleName = keyof typeof RULES;

export class RateLimited extends PatchbayError {
  constructor(
    { limit, what }: Rule,
    readonly retryAfterSeconds: number,
  ) {
    super("rate_limited", `Too many ${what} (${LIMITS[limit][0]}).`, {
      suggestion: `Try again in ${retryAfterSeconds} s.`,
      retryable: true,
    });
  }
}

/** Counts in Redis when there is one, so that all servers share the count, and in memory while it is away. */
export class RateLimits {
  private readonly limiters = new Map<RuleName, RateLimiterAbstract>();

  private constructor(
    private readonly limits: Limits,
    private readonly redis?: Redis,
  ) {}

  static async open(
    { limits, redisUrl }: Config,
    log: Log,
    cleanup: AsyncDisposableStack,
  ): Promise<RateLimits> {
    if (!redisUrl) return new RateLimits(limits);

    const { Redis } = await import("ioredis");
    const redis = new Redis(redisUrl, {
      lazyConnect: true,
      enableOfflineQueue: false,
      commandTimeout: 250,
      connectTimeout: 2_000,
    });
    cleanup.defer(() => redis.disconnect());

    let isAway = false;
    redis.on("ready", () => {
      isAway = false;
    });
    redis.on("error", (error) => {
      if (!isAway)
        log.warn({ error }, "Redis (REDIS_URL) is away, so this server counts requests by itself");
      isAway = true;
    });

    // A failure has been logged above, and the client goes on trying.
    await redis.connect().catch(() => {});

    return new RateLimits(limits, redis);
  }

  /** Counts one use, and throws when that is one too many. */
  async take(name: RuleName, key: string): Promise<void> {
    try {
      await this.limiter(name).consume(digest(key));
    } catch (thrown) {
      if (!(thrown instanceof RateLimiterRes)) throw thrown;

      throw new RateLimited(RULES[name], Math.max(1, Math.ceil(thrown.msBeforeNext / 1000)));
    }
  }

  /** Takes back a use that turned out to be honest. */
  async giveBack(name: RuleName, key: string): Promise<void> {
    await this.limiter(name).reward(digest(key));
  }

  private limiter(name: RuleName): RateLimiterAbstract {
    const known = this.limiters.get(name);
    if (known) return known;

    const { limit, factor, seconds } = RULES[name];
    const options = {
      keyPrefix: `patchbay:${name}`,
      points: this.limits[limit] * factor,
      duration: seconds,
    };

    const inMemory = new RateLimiterMemory(options);
    const limiter = this.redis
      ? new RateLimiterRedis({
          ...options,
          storeClient: this.redis,
          insuranceLimiter: inMemory,
          rejectIfRedisNotReady: true,
        })
      : inMemory;

    this.limiters.set(name, limiter);

    return limiter;
  }
}
