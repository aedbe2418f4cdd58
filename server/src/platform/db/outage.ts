/** Distinguishes an unreachable database from a failed query. */
import { PatchbayError } from "../../lib/errors";
import { isObject } from "../../lib/json";

const LOST_CONNECTION = [
  // The driver's
  /^(CONNECTION_(CLOSED|DESTROYED|ENDED)|CONNECT_TIMEOUT)$/,
  // The system's
  /^E(CONN(REFUSED|RESET|ABORTED)|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|(HOST|NET)UNREACH)$/,
  // PostgreSQL's: connection failure, shutdown or startup, too many connections, a standby, idle timeout
  /^(0800[0-7]|57P0[1-5]|53300|25006|25P03)$/,
];

/** The queue's driver gives these no code. */
const LOST_QUEUE_CONNECTION =
  /^(Connection terminated|Query read timeout|timeout exceeded when trying to connect|LISTEN\/NOTIFY )/;

export class DatabaseUnavailable extends PatchbayError {
  constructor(details: PatchbayError["details"] = {}) {
    super("unavailable", "The server cannot reach its database.", {
      suggestion: "Try again in a moment.",
      retryable: true,
      ...details,
    });
  }
}

/** A statement that failed in this way may or may not have been committed. */
export function isOutage(thrown: unknown): boolean {
  if (thrown instanceof PatchbayError) return thrown instanceof DatabaseUnavailable;

  // `fetch` has the system's codes too, on a TypeError.
  if (!isObject(thrown) || thrown instanceof TypeError) return false;

  return (
    LOST_CONNECTION.some((codes) => codes.test(String(thrown.code))) ||
    LOST_QUEUE_CONNECTION.test(String(thrown.message)) ||
    isOutage(thrown.cause)
  );
}
