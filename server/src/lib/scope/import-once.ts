import { type ImportWork, requireScope } from "./provider-scope";

/**
 * Does slow work once for the current account, and keeps its text until the account is next saved.
 * The work has a deadline of its own, and goes on when the code that asked for it runs out of time.
 * The text is stored unencrypted, so keep secrets out of it. An account keeps one text, and one of
 * another `format` is made again.
 *
 * @example
 * const table = await importOnce("1", async () => (await fetch(account.fields.table_url)).text());
 */
export async function importOnce(format: string, work: ImportWork): Promise<string> {
  return requireScope("importOnce").importOnce(format, work);
}
