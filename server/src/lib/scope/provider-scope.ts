import { AsyncLocalStorage } from "node:async_hooks";
import type { Asset } from "../asset";
import type { BrowserLease, LoginState } from "../browser/lease";
import { PatchbayError } from "../errors";
import type { Fetch, WriteFate } from "../http/bounded-fetch";
import type { Question } from "./question";

export interface ImportContext {
  /** Aborts at the import's own deadline, and when the server stops. */
  signal: AbortSignal;
  /** The most that `fetch` reads of a reply here. */
  maxBytes: number;
}

export type ImportWork = (context: ImportContext) => Promise<string>;

/**
 * A key-value store for one account. Values are encrypted and keys are not. It is deleted with the
 * account.
 */
export interface AccountMemory {
  get<T>(key: string): Promise<T | undefined>;
  /** Every value whose key has that prefix, in key order. */
  list<T>(prefix: string): Promise<T[]>;
  set(key: string, value: unknown): Promise<void>;
  /** Stores the value unless the key has one, and returns the stored one. It is atomic across servers. */
  setOnce<T>(key: string, value: T): Promise<T>;
  delete(key: string): Promise<void>;
}

export interface AssetToSave {
  /** Bare: `booking`. */
  type: string;
  /** The service's own id. */
  id: string;
  name: string;
  description?: string;
  /** Becomes the asset's `fields`, which are not encrypted. */
  metadata?: Record<string, unknown>;
}

/** Everything that the server provides to provider code while it runs. */
export interface ProviderScope {
  providerId: string;
  sceneId: string;
  /** The one account that this code may see. */
  account?: Asset;
  /** Aborts at the deadline, when the work is cancelled, and when the server stops. */
  signal: AbortSignal;
  /** When `signal` will abort, in epoch milliseconds. */
  readonly deadline: number;
  maxReplyBytes: number;
  /** `fetch` with that deadline and the read limit. */
  fetch: Fetch;
  guardedAddress(host: string, port: number): Promise<string>;
  openBrowser(login: LoginState): Promise<BrowserLease>;
  memory(): AccountMemory;
  readFile(id: string): Promise<Uint8Array>;
  takeFile(id: string): Promise<Uint8Array>;
  importOnce(format: string, work: ImportWork): Promise<string>;
  runToEnd<T>(work: () => Promise<T>): Promise<T>;
  hide(secret: string): void;
  /** Writes to the server's log, redacted. For what callers must not see. */
  warn(text: string): void;
  /** Set while a write tool runs. */
  onWrite?(fate: WriteFate): void;
  /** Set while a tool runs. */
  ask?(question: Question): Promise<string | boolean>;
  /** Set while a tool runs. */
  call?: {
    saveAsset(asset: AssetToSave): Promise<void>;
    keepScreenshot(jpeg: Uint8Array): Promise<void>;
  };
}

// This holds no state of its own: each value lives only as long as the code that runs in it.
const scopes = new AsyncLocalStorage<ProviderScope>();

const UNSCOPED = Symbol.for("patchbay.unscopedFetch");

type GlobalFetch = typeof fetch & { [UNSCOPED]?: typeof fetch };

export function currentScope(): ProviderScope | undefined {
  return scopes.getStore();
}

export function requireScope(user: string): ProviderScope {
  const scope = currentScope();
  if (scope) return scope;

  throw new PatchbayError(
    "provider_error",
    `${user} works only while Patchbay runs a provider's code.`,
  );
}

/** Bun's own `fetch`, whichever scope is current. */
export function unscopedFetch(): typeof fetch {
  const current: GlobalFetch = globalThis.fetch;

  return current[UNSCOPED] ?? current;
}

/** Runs provider code. Inside it, and only there, the global `fetch` is the scope's. */
export function runInScope<T>(scope: ProviderScope, work: () => T): T {
  routeGlobalFetch();

  return scopes.run(scope, work);
}

/** Libraries keep the `fetch` that they find on import, so call this before loading providers. */
export function routeGlobalFetch(): void {
  const original = unscopedFetch();
  if (globalThis.fetch !== original) return;

  const routed: Fetch = (input, init) => (currentScope()?.fetch ?? original)(input, init);

  globalThis.fetch = Object.assign(routed, {
    preconnect: original.preconnect,
    [UNSCOPED]: original,
  });
}
