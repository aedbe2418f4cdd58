/** What one organisation, and one of its accounts, may hold of this server at once. */
import { PatchbayError } from "../../lib/errors";
import { formatCount } from "../../lib/text/text";
import { LIMITS, type Limits } from "../config";
import { RateLimited } from "./rate-limits";
import { Places } from "./semaphore";

export interface Holder {
  orgId: string;
  /** The account's id, or the provider's where there is no account. */
  account: string;
}

/** How many may wait for each of an account's places. More would only hold memory until refused. */
const WAITING_PER_PLACE = 4;

/** One kind of work that is bounded for each account, and for each organisation. */
export class Share {
  private readonly accounts: Places;
  private readonly orgs: Places;

  constructor(
    limits: Limits,
    private readonly what: string,
    private readonly accountLimit: keyof Limits,
    private readonly orgLimit: keyof Limits,
  ) {
    this.accounts = new Places(limits[accountLimit]);
    this.orgs = new Places(limits[orgLimit]);
  }

  get held(): number {
    return this.orgs.held;
  }

  get waiting(): number {
    return this.accounts.waiting + this.orgs.waiting;
  }

  tryToTake(holder: Holder): Disposable | undefined {
    const key = keyOf(holder);
    if (this.orgs.isFull(holder.orgId) || !this.accounts.tryToTake(key)) return undefined;

    this.orgs.tryToTake(holder.orgId);

    return this.placeOf(key, holder.orgId);
  }

  /**
   * Gives nothing if `signal` aborts first. The account comes first, so that those who wait for a
   * slow service take none of the places that the organisation's other accounts need.
   */
  async take(holder: Holder, signal: AbortSignal): Promise<Disposable | undefined> {
    const key = keyOf(holder);
    if (!(await this.accounts.take(key, signal))) return undefined;
    if (await this.orgs.take(holder.orgId, signal)) return this.placeOf(key, holder.orgId);

    this.accounts.free(key);

    return undefined;
  }

  isLineFull(holder: Holder): boolean {
    return this.accounts.waitingFor(keyOf(holder)) >= this.accounts.size * WAITING_PER_PLACE;
  }

  /** Says which limit is in the holder's way. */
  obstacle({ orgId }: Holder): string {
    return this.orgs.isFull(orgId)
      ? reached("organisation", this.what, this.orgs, this.orgLimit)
      : reached("account", this.what, this.accounts, this.accountLimit);
  }

  private placeOf(key: string, orgId: string): Disposable {
    return {
      [Symbol.dispose]: (): void => {
        this.orgs.free(orgId);
        this.accounts.free(key);
      },
    };
  }
}

export class Shares {
  readonly calls: Share;
  readonly runs: Share;
  readonly streams: Places;

  constructor(
    private readonly limits: Limits,
    private readonly stopping: AbortSignal,
  ) {
    this.calls = new Share(limits, "running calls", "accountCalls", "orgCalls");
    this.runs = new Share(limits, "running chats", "accountRuns", "orgRuns");
    this.streams = new Places(limits.orgStreams);
  }

  /** Waits a short while for a place, and then refuses. `signal` cancels the wait with its reason. */
  async forCall(holder: Holder, signal?: AbortSignal): Promise<Disposable> {
    const place = this.calls.tryToTake(holder) ?? (await this.waitToCall(holder, signal));
    if (place) return place;

    signal?.throwIfAborted();
    if (this.stopping.aborted)
      throw new PatchbayError("unavailable", "The server is stopping.", { retryable: true });

    throw new RateLimited(this.calls.obstacle(holder), 1);
  }

  /** A stream lasts, so there is no waiting for one to end. */
  forStream(orgId: string): DisposableStack {
    if (!this.streams.tryToTake(orgId))
      throw new RateLimited(reached("organisation", "open streams", this.streams, "orgStreams"), 5);

    const place = new DisposableStack();
    place.defer(() => this.streams.free(orgId));

    return place;
  }

  private async waitToCall(holder: Holder, signal?: AbortSignal): Promise<Disposable | undefined> {
    if (this.calls.isLineFull(holder)) return undefined;

    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), this.limits.callWaitMs);
    const ends = [patience.signal, this.stopping, ...(signal ? [signal] : [])];

    return this.calls.take(holder, AbortSignal.any(ends)).finally(() => clearTimeout(timer));
  }
}

function keyOf({ orgId, account }: Holder): string {
  return `${orgId} ${account}`;
}

function reached(who: string, what: string, { size }: Places, limit: keyof Limits): string {
  return `This ${who} is at its limit of ${what}, which is ${formatCount(size)} (${LIMITS[limit][0]}).`;
}
