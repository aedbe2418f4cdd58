/** An account's cookies and local storage, which are stored encrypted between calls. */
import { messageOf } from "../errors";
import type { ProviderScope } from "../scope/provider-scope";
import type { LoginState } from "./lease";

const KEY = "browser login";

const NONE: LoginState = { cookies: [], origins: [] };

/** A shorter cookie is a preference, and hiding it would garble results. */
const SHORTEST_SESSION = 16;

/** The redactor keeps a limited number of secrets. */
const MOST_HIDDEN = 24;

export async function loadLogin(scope: ProviderScope): Promise<LoginState> {
  const state = (scope.account && (await scope.memory().get<LoginState>(KEY))) || NONE;
  hideSessions(scope, state);

  return state;
}

/** Stores only what changed since `before`, so that two calls at once do not undo each other's logins. */
export async function saveLogin(
  scope: ProviderScope,
  before: LoginState,
  after: LoginState,
): Promise<void> {
  hideSessions(scope, after);
  if (!scope.account || Bun.deepEquals(before, after)) return;

  const memory = scope.memory();
  const stored = (await memory.get<LoginState>(KEY)) ?? NONE;

  const cookies = merge(stored.cookies, before.cookies, after.cookies, ({ name, domain, path }) =>
    JSON.stringify([name, domain, path]),
  );
  const origins = merge(stored.origins, before.origins, after.origins, ({ origin }) => origin);

  // Sites fill their local storage with caches, and most logins need only the cookies.
  await memory.set(KEY, { cookies, origins }).catch((thrown: unknown) => {
    scope.warn(`A browser's local storage was not kept: ${messageOf(thrown)}`);

    return memory.set(KEY, { cookies, origins: stored.origins });
  });
}

function merge<T>(stored: T[], before: T[], after: T[], keyOf: (item: T) => string): T[] {
  const [merged, old, now] = [stored, before, after].map(
    (items) => new Map(items.map((item) => [keyOf(item), item])),
  );

  for (const key of old.keys()) if (!now.has(key)) merged.delete(key);
  for (const [key, item] of now) if (!Bun.deepEquals(item, old.get(key))) merged.set(key, item);

  return [...merged.values()];
}

function hideSessions(scope: ProviderScope, { cookies }: LoginState): void {
  const sessions = cookies.filter(
    ({ httpOnly, value }) => httpOnly && value.length >= SHORTEST_SESSION,
  );

  for (const { value } of sessions.slice(-MOST_HIDDEN)) scope.hide(value);
}
