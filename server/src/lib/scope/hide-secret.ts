import { requireScope } from "./provider-scope";

/**
 * Has a secret that the service handed out redacted like the account's own, in results, progress
 * and errors. It is not stored, so say it again in each call that uses the secret.
 *
 * @example
 * hideSecret(session.token);
 */
export function hideSecret(secret: string): void {
  requireScope("hideSecret").hide(secret);
}
