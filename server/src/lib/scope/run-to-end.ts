import { requireScope } from "./provider-scope";

/**
 * Runs work that must not be dropped half-way, such as making something that is paid for, or
 * undoing it. When the call is cancelled or times out, or the server stops, the work has 30 s more.
 * Its requests do not count as the tool's writes.
 *
 * @example
 * await runToEnd(() => http.delete("/rentals/{id}", { params: { id } }));
 */
export function runToEnd<T>(work: () => Promise<T>): Promise<T> {
  return requireScope("runToEnd").runToEnd(work);
}
