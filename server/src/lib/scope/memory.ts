import { type AccountMemory, requireScope } from "./provider-scope";

/**
 * The memory of the account that this code is running for.
 *
 * @example
 * const trusted = await accountMemory().setOnce(`host key ${server.id}`, fingerprint);
 */
export function accountMemory(): AccountMemory {
  return requireScope("accountMemory").memory();
}
