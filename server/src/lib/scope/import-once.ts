import { requireScope } from "./provider-scope";

export interface ImportContext {
  /** Aborts at the import's own deadline, and when the server stops. */
  signal: AbortSignal;
  /** The most that `fetch` reads of a reply here. */
  maxBytes: number;
}

export type ImportWork = (context: ImportContext) => Promise<string>;

/**
 * Does slow work once for the current account, and keeps its text until the account is next saved.
 * The work has a deadline of its own, and goes on when the code that asked for it runs out of time.
 * The text is stored unencrypted, so keep secrets out of it. An account keeps one text, and one of
 * another `format` is made anew.
 *
 * @example
 * const table = await importOnce("1", async () => (await fetch(account.fields.table_url)).text());
 */
export async function importOnce(format: string, work: ImportWork): Promise<string> {
  return requireScope("importOnce").importOnce(format, work);
}
