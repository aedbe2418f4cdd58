import { DrizzleQueryError } from "drizzle-orm";
import pino, { type LogFn, type Logger } from "pino";
import { messageOf } from "../lib/errors";
import { isObject } from "../lib/json";
import { isOutage } from "./db/outage";
import { currentRequestId } from "./request-scope";

export type Log = Logger;

const OUTAGE_LINE_MS = 60_000;

/** JSON lines on standard error, which leaves standard output to what a command prints. */
export function createLog(level: string): Log {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      mixin: () => ({ requestId: currentRequestId() }),
      hooks: { logMethod: quietAboutOutages() },
      serializers: { error: describeError },
    },
    process.stderr,
  );
}

/** While the database is away everything fails, many times a second, and one line says as much as all. */
function quietAboutOutages(): (
  this: Log,
  args: Parameters<LogFn>,
  write: LogFn,
  level: number,
) => void {
  let quietUntil = 0;

  return function (args, write, level) {
    const [fields] = args;

    if (level === pino.levels.values.error && isObject(fields) && isOutage(fields.error)) {
      if (Date.now() < quietUntil) return;
      quietUntil = Date.now() + OUTAGE_LINE_MS;
    }

    write.apply(this, args);
  };
}

/** The words and the stack alone: an error's other properties may hold a request or a row. */
function describeError(error: unknown): { message: string; stack?: string } {
  // This one repeats the query's parameters in its message.
  if (error instanceof DrizzleQueryError) return describeError(error.cause);

  return { message: messageOf(error), stack: error instanceof Error ? error.stack : undefined };
}
