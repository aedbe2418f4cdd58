/** Limits on how much work one organisation, and one of its accounts, may run on this server at once. */
import { PatchbayError } from "../../lib/errors";
import { formatCount } from "../../lib/text/text";
import { LIMITS, type Limits } from "../config";
import { RateLimited } from "./rate-limits";
import { Semaphore } from "./semaphore";

export interface Tenant {
  orgId: string;
  /** The account's id, or the provider's where there is no account. */
  account: string;
}

/** An account's queue length, per permit. A longer queue would only use memory until it timed out. */
const WAITING_PER_PERMIT = 4;

/** One kind of work that is bounded for each account, and for each organisation. */
export class ConcurrencyLimit {
  private readonly accounts: Semaphore;
  private readonly orgs: Semaphore;

  constructor(
    limits: Limits,
    private readonly what: string,
    private readonly accountLimit: keyof Limits,
    private readonly orgLimit: keyof Limits,
  ) {
    this.accounts = new Semaphore(limits[accountLimit]);
    this.orgs = new Semaphore(limits[orgLimit]);
  }

  get active(): number {
    return this.orgs.active;
  }

  get waiting(): number {
    return this.accounts.waiting + this.orgs.waiting;
  }

  tryAcquire(tenant: Tenant): Disposable | undefined {
    const key = keyOf(tenant);
    if (this.orgs.isFull(tenant.orgId) || !this.accounts.tryAcquire(key)) return undefined;

    this.orgs.tryAcquire(tenant.orgId);

    return this.permitFor(key, tenant.orgId);
  }

  /**
   * Returns undefined if `signal` aborts first. The account's permit is taken first, so that calls
   * queued for a slow service take none of the permits that the organisation's other accounts need.
   */
  async acquire(tenant: Tenant, signal: AbortSignal): Promise<Disposable | undefined> {
    const key = keyOf(tenant);
    if (!(await this.accounts.acquire(key, signal))) return undefined;
    if (await this.orgs.acquire(tenant.orgId, signal)) return this.permitFor(key, tenant.orgId);

    this.accounts.release(key);

    return undefined;
  }

  isQueueFull(tenant: Tenant): boolean {
    return this.accounts.waitingFor(keyOf(tenant)) >= this.accounts.size * WAITING_PER_PERMIT;
  }

  /** A message that names the limit that the tenant has reached. */
  describeLimit({ orgId }: Tenant): string {
    return this.orgs.isFull(orgId)
      ? reached("organisation", this.what, this.orgs, this.orgLimit)
      : reached("account", this.what, this.accounts, this.accountLimit);
  }

  private permitFor(key: string, orgId: string): Disposable {
    return {
      [Symbol.dispose]: (): void => {
        this.orgs.release(orgId);
        this.accounts.release(key);
      },
    };
  }
}

export class ConcurrencyLimits {
  readonly calls: ConcurrencyLimit;
  readonly runs: ConcurrencyLimit;
  readonly streams: Semaphore;

  constructor(
    private readonly limits: Limits,
    private readonly stopping: AbortSignal,
  ) {
    this.calls = new ConcurrencyLimit(limits, "running calls", "accountCalls", "orgCalls");
    this.runs = new ConcurrencyLimit(limits, "running chats", "accountRuns", "orgRuns");
    this.streams = new Semaphore(limits.orgStreams);
  }

  /** Waits a short while for a permit, and then refuses. `signal` cancels the wait with its reason. */
  async forCall(tenant: Tenant, signal?: AbortSignal): Promise<Disposable> {
    const permit = this.calls.tryAcquire(tenant) ?? (await this.waitToCall(tenant, signal));
    if (permit) return permit;

    signal?.throwIfAborted();
    if (this.stopping.aborted)
      throw new PatchbayError("unavailable", "The server is stopping.", { retryable: true });

    throw new RateLimited(this.calls.describeLimit(tenant), 1);
  }

  /** Streams are long-lived, so this refuses at once instead of waiting. */
  forStream(orgId: string): DisposableStack {
    if (!this.streams.tryAcquire(orgId))
      throw new RateLimited(reached("organisation", "open streams", this.streams, "orgStreams"), 5);

    const permit = new DisposableStack();
    permit.defer(() => this.streams.release(orgId));

    return permit;
  }

  private async waitToCall(tenant: Tenant, signal?: AbortSignal): Promise<Disposable | undefined> {
    if (this.calls.isQueueFull(tenant)) return undefined;

    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), this.limits.callWaitMs);
    const ends = [timeout.signal, this.stopping, ...(signal ? [signal] : [])];

    return this.calls.acquire(tenant, AbortSignal.any(ends)).finally(() => clearTimeout(timer));
  }
}

function keyOf({ orgId, account }: Tenant): string {
  return `${orgId} ${account}`;
}

function reached(who: string, what: string, { size }: Semaphore, limit: keyof Limits): string {
  return `This ${who} is at its limit of ${what}, which is ${formatCount(size)} (${LIMITS[limit][0]}).`;
}
