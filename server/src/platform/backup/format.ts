/**
 * A backup is gzipped lines of JSON: a header, the rows of each table in the header's order, and the
 * SHA-256 of all that. A row is an array of PostgreSQL's own text for each value, so that no value
 * ever passes through a JavaScript number, date or object.
 */
import { z } from "zod";

/** Raise it for any change that an earlier reader would get wrong. */
export const FORMAT = 1;

/** How every backup begins, in every format. */
export const MAGIC = '{"patchbayBackup":';

export const Header = z.object({
  patchbayBackup: z.int(),
  version: z.string(),
  createdAt: z.iso.datetime(),
  migrations: z.array(z.string()).min(1),
  /** The keys that its secrets are sealed with, and where they were kept. */
  keyIds: z.array(z.string()),
  keySource: z.string(),
  tables: z.array(
    z.object({ name: z.string(), columns: z.array(z.string()), rows: z.int().nonnegative() }),
  ),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});

export type Header = z.output<typeof Header>;

export type StoredTable = Header["tables"][number];

/** Called after each batch of rows. */
export type Progress = (step: string, done: number, total: number) => void;

export function trailerOf(sha256: string): string {
  return `${JSON.stringify({ sha256 })}\n`;
}

export function rowCountOf({ tables }: Header): number {
  return tables.reduce((sum, { rows }) => sum + rows, 0);
}
