/** Ctrl-C reaches both the launcher and the server, and the launcher passes its own on. */
const ECHO_MS = 200;

export interface StopSignals {
  first: Promise<void>;
  /** Aborted by the second signal. A third ends the process at once. */
  hurry: AbortController;
}

export function hearStopSignals(): StopSignals {
  const first = Promise.withResolvers<void>();
  const hurry = new AbortController();
  let heardAt: number | undefined;

  function hear(): void {
    if (heardAt === undefined) first.resolve();
    else if (performance.now() - heardAt < ECHO_MS) return;
    else if (hurry.signal.aborted) process.exit(1);
    else hurry.abort();

    heardAt = performance.now();
  }

  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, hear);

  return { first: first.promise, hurry };
}
