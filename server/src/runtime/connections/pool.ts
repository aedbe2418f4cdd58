import { ACCOUNT_CHANGED } from "../../accounts/accounts";
import type { Binding } from "../../accounts/binding";
import type { Asset } from "../../job-provider";
import { messageOf } from "../../lib/errors";
import type { RuntimeContext } from "../context";
import { runProviderCode } from "../provider-code";
import { type Connection, openConnection } from "./connection";

interface Entry {
  key: string;
  accountAssetId?: string;
  version: number;
  tokenVersion: number;
  opening: Promise<Connection | undefined>;
  isOpen: boolean;
  users: number;
  /** When it is closed, unless it is used again. */
  idleUntil: number;
  idleTimer?: Timer;
}

export interface ConnectionRequest {
  binding: Binding;
  assets: Asset[];
  /** The chat or caller that owns state from `initialize`. Without one, it lasts for one use. */
  ownerId?: string;
  /** Lists the tools again if the connection was already open. */
  wantsFreshTools?: boolean;
  /** Does not reset the idle timeout, so that periodic checks do not keep a connection open forever. */
  staysIdle?: boolean;
}

/**
 * Keeps connections between calls. Concurrent callers share one. It is replaced when its account
 * changes, and closed when idle or when the pool is full, but never while in use.
 */
export class ConnectionPool {
  /** Least recently used first. */
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly app: RuntimeContext) {
    app.bus.subscribe(ACCOUNT_CHANGED, (assetId) => {
      for (const entry of this.entries.values()) {
        if (entry.accountAssetId === assetId) this.retire(entry);
      }
    });

    app.tasks.signal.addEventListener("abort", () => {
      for (const entry of this.entries.values()) this.retire(entry);
    });
  }

  async use<T>(
    request: ConnectionRequest,
    work: (connection: Connection | undefined) => Promise<T> | T,
  ): Promise<T> {
    const entry = this.entryFor(request, await this.freshTokenVersion(request));
    const wasOpen = entry.isOpen;
    entry.users++;
    clearTimeout(entry.idleTimer);

    try {
      const connection = await entry.opening.catch((thrown: unknown) => {
        this.retire(entry);
        throw thrown;
      });

      entry.isOpen = true;

      // Optional tools are not listed at startup, so that the provider's other tools need not wait.
      if (request.wantsFreshTools && connection && (wasOpen || connection.fallBack))
        await this.listTools(request.binding, connection);

      return await work(connection);
    } finally {
      if (!request.staysIdle) entry.idleUntil = Date.now() + this.app.config.limits.idleTimeoutMs;

      entry.users--;
      this.release(entry);
      this.trim();
    }
  }

  private async listTools(binding: Binding, { refresh, fallBack }: Connection): Promise<void> {
    if (!refresh) return;

    const activity = `Listing the ${fallBack ? "further " : ""}tools of ${binding.provider.name}`;

    try {
      await runProviderCode(this.app, binding, { activity, limit: "startTimeoutMs" }, refresh);
    } catch (thrown) {
      if (!fallBack) throw thrown;
      fallBack(messageOf(thrown));
    }
  }

  /** Closes idle connections while the pool is over its limit, least recently used first. */
  private trim(): void {
    for (const entry of this.entries.values()) {
      if (this.entries.size <= this.app.config.limits.connections) return;
      if (entry.users === 0) this.retire(entry);
    }
  }

  /** A client may keep the token that it was created with, so refresh before choosing a connection. */
  private async freshTokenVersion({ binding, ownerId }: ConnectionRequest): Promise<number> {
    if (!binding.account?.grant) return 0;

    const limit = ownerId ? "toolTimeoutMs" : "startTimeoutMs";

    return runProviderCode(
      this.app,
      binding,
      { activity: "Renewing the account's access", limit },
      (kit) => kit.tokenVersion,
    );
  }

  private entryFor({ binding, assets, ownerId }: ConnectionRequest, tokenVersion: number): Entry {
    const { provider, sceneId, account } = binding;
    const hasState = provider.initialize !== undefined && !provider.separateAccounts;

    const key = [provider.id, account?.id ?? sceneId, ...(hasState ? [sceneId, ownerId] : [])].join(
      " ",
    );
    const version = account?.version ?? 0;

    const known = this.entries.get(key);
    if (known && (known.version - version || known.tokenVersion - tokenVersion) >= 0) return known;
    if (known) this.retire(known);

    const opening = openConnection(this.app, binding, assets);
    const entry: Entry = {
      key,
      accountAssetId: account?.asset.id,
      version,
      tokenVersion,
      opening,
      isOpen: false,
      users: 0,
      idleUntil: 0,
    };
    if (ownerId || !hasState) this.entries.set(key, entry);

    return entry;
  }

  /** Removes the entry from the pool. It closes now, or when its last user is done. */
  private retire(entry: Entry): void {
    if (this.entries.get(entry.key) !== entry) return;

    this.entries.delete(entry.key);
    this.release(entry);
  }

  private release(entry: Entry): void {
    if (entry.users > 0) return;
    clearTimeout(entry.idleTimer);

    if (this.entries.get(entry.key) === entry) {
      this.entries.delete(entry.key);
      this.entries.set(entry.key, entry);
      entry.idleTimer = setTimeout(
        () => this.retire(entry),
        Math.max(0, entry.idleUntil - Date.now()),
      );
      return;
    }

    // A connection that failed to open has already thrown to its user, and has nothing to close.
    void this.app.tasks.run("close a connection", async () =>
      (await entry.opening.catch(() => undefined))?.close(),
    );
  }
}
