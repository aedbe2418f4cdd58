import { requireScope } from "./provider-scope";

/** Small values that provider code keeps for one account. They are encrypted, unlike their keys, and go with the account. */
export interface AccountMemory {
  get<T>(key: string): Promise<T | undefined>;
  /** Every value whose key begins so, in the order of their keys. */
  list<T>(prefix: string): Promise<T[]>;
  set(key: string, value: unknown): Promise<void>;
  /** Stores the value unless the key has one, and gives the one that then stands. Safe across servers. */
  setOnce<T>(key: string, value: T): Promise<T>;
  delete(key: string): Promise<void>;
}

/**
 * The memory of the account that this code is running for.
 *
 * @example
 * const trusted = await accountMemory().setOnce(`host key ${server.id}`, fingerprint);
 */
export function accountMemory(): AccountMemory {
  return requireScope("accountMemory").memory();
}
