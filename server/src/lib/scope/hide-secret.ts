import { requireScope } from "./provider-scope";

/**
 * Redacts a secret that the service issued from results, progress and errors, like the account's
 * own. It is not stored, so call this in each call that uses the secret.
 *
 * @example
 * hideSecret(session.token);
 */
export function hideSecret(secret: string): void {
  requireScope("hideSecret").hide(secret);
}
