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
  /** The chat or caller that state from `initialize` belongs to. Without one, it ends with this use. */
  ownerId?: string;
  /** A connection that was open already is asked for its tools again. */
  wantsFreshTools?: boolean;
  /** This use does not keep the connection open any longer, or regular checks would do so for good. */
  staysIdle?: boolean;
}

/**
 * Keeps connections between calls. One is opened once however many ask at a time, is replaced when
 * its account changes, and is closed when idle or when there are too many, but never while it is in use.
 */
export class ConnectionPool {
  /** In the order of their last use. */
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

      // An optional source is not asked at the start, so that nothing else waits for it.
      if (request.wantsFreshTools && connection && (wasOpen || connection.fallBack))
        await this.listTools(request.binding, connection);

      return await work(connection);
    } finally {
      if (!request.staysIdle) entry.idleUntil = Date.now() + this.app.config.limits.idleTimeoutMs;

      entry.users--;
      this.rest(entry);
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

  /** Closes the idle connections that are over the limit, the longest unused first. */
  private trim(): void {
    for (const entry of this.entries.values()) {
      if (this.entries.size <= this.app.config.limits.connections) return;
      if (entry.users === 0) this.retire(entry);
    }
  }

  /** A client may keep the token that it was made with, so the token is refreshed before one is chosen. */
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

  /** No new use gets this entry. It closes now, or when its last user is done. */
  private retire(entry: Entry): void {
    if (this.entries.get(entry.key) !== entry) return;

    this.entries.delete(entry.key);
    this.rest(entry);
  }

  private rest(entry: Entry): void {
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

    // One that failed to open has told its user so, and has nothing to close.
    void this.app.tasks.run("close a connection", async () =>
      (await entry.opening.catch(() => undefined))?.close(),
    );
  }
}
