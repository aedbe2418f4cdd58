import { DrizzleQueryError } from "drizzle-orm";
import pino, { type Logger, type LoggerOptions } from "pino";
import { messageOf } from "../lib/errors";
import { isObject } from "../lib/json";
import { isOutage } from "./db/outage";
import { currentRequestId } from "./request-scope";

export type Log = Logger;

const OUTAGE_LOG_INTERVAL_MS = 60_000;

/** JSON lines on standard error, which leaves standard output to what a command prints. */
export function createLog(level: string): Log {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      mixin: () => ({ requestId: currentRequestId() }),
      hooks: throttleOutageErrors(),
      serializers: { error: describeError },
    },
    process.stderr,
  );
}

/** While the database is down everything fails, many times a second, so only one error a minute is logged. */
function throttleOutageErrors(): LoggerOptions["hooks"] {
  let quietUntil = 0;

  return {
    logMethod(args, write, level): void {
      const [fields] = args;

      if (level === pino.levels.values.error && isObject(fields) && isOutage(fields.error)) {
        if (Date.now() < quietUntil) return;
        quietUntil = Date.now() + OUTAGE_LOG_INTERVAL_MS;
      }

      write.apply(this, args);
    },
  };
}

/** Only the message and the stack: an error's other properties may contain a request or a row. */
function describeError(error: unknown): { message: string; stack?: string } {
  // This one repeats the query's parameters in its message.
  if (error instanceof DrizzleQueryError) return describeError(error.cause);

  return { message: messageOf(error), stack: error instanceof Error ? error.stack : undefined };
}
