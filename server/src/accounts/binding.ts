import type { UnifiedProvider } from "../providers/unified";
import type { Account } from "./accounts";
import type { Redactor } from "./secrets/redactor";

/** A provider with one account, in one scene. Provider code always runs for a binding. */
export interface Binding {
  provider: UnifiedProvider;
  sceneId: string;
  /** Absent when the provider runs without an account. */
  account?: Account;
  redactor: Redactor;
}

/** One binding for each account, or one with no account when there is none. */
export function bindingsFor(
  provider: UnifiedProvider,
  sceneId: string,
  accounts: Account[],
  redactor: Redactor,
): Binding[] {
  return accounts.length > 0
    ? accounts.map((account) => ({ provider, sceneId, account, redactor: account.redactor }))
    : [{ provider, sceneId, redactor }];
}
