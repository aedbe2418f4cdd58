/** Loads a backup's rows into tables of the same schema version, within a transaction. */
import { sql } from "drizzle-orm";
import { setupError } from "../../lib/errors";
import { type Db, queryRows } from "../db/database";
import { listTables, type Table } from "./catalogue";
import { type Header, type Progress, rowCountOf } from "./format";
import { type Batch, readRows } from "./read-file";

/** Returns the names of the tables that it skipped because no migration created them. */
export async function loadRows(
  tx: Db,
  file: string,
  header: Header,
  progress: Progress,
): Promise<string[]> {
  const tables = new Map((await listTables(tx)).map((table) => [table.name, table]));
  const total = rowCountOf(header);
  let done = 0;

  const restoreForeignKeys = await dropForeignKeys(tx);

  for (const name of tables.keys()) {
    // What a trigger did, and any row that a migration put in, is in the backup already.
    await tx.execute(sql`alter table ${sql.identifier(name)} disable trigger user`);
    await tx.execute(sql`delete from ${sql.identifier(name)}`);
  }

  for await (const batch of readRows(file, header)) {
    const table = tables.get(batch.table.name);
    if (table) await insert(tx, table, batch);

    done += batch.lines.length;
    progress("Restoring", done, total);
  }

  for (const name of tables.keys()) {
    await tx.execute(sql`alter table ${sql.identifier(name)} enable trigger user`);
    await tx.execute(sql`analyze ${sql.identifier(name)}`);
  }

  await restoreForeignKeys();

  for (const { name, value } of header.sequences)
    await tx.execute(sql`select setval(to_regclass(quote_ident(${name})), ${value}::text::bigint)`);

  return header.tables.map(({ name }) => name).filter((name) => !tables.has(name));
}

/** Tables are not loaded in dependency order. The returned function adds the keys again, which checks every row. */
async function dropForeignKeys(tx: Db): Promise<() => Promise<void>> {
  const keys = await queryRows<{ drop: string; add: string }>(
    tx,
    sql`select format('alter table %s drop constraint %I', conrelid::regclass, conname) as "drop",
          format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) as "add"
        from pg_constraint
        where contype = 'f' and conparentid = 0
          and connamespace = (select oid from pg_namespace where nspname = current_schema())
        order by oid`,
  );

  for (const { drop } of keys) await tx.execute(sql.raw(drop));

  return async () => {
    for (const { add } of keys) await tx.execute(sql.raw(add));
  };
}

async function insert(tx: Db, target: Table, { table, lines }: Batch): Promise<void> {
  const names = table.columns.map((name) => sql.identifier(name));
  const values = table.columns.map((name, index) =>
    sql.raw(`(line ->> ${index})::${typeOf(target, name)}`),
  );

  await tx.execute(
    sql`insert into ${sql.identifier(target.name)} (${sql.join(names, sql`, `)}) overriding system value
        select ${sql.join(values, sql`, `)}
        from jsonb_array_elements(${`[${lines.join(",")}]`}::text::jsonb) as line`,
  );
}

/** From the database and never from the file, since it becomes part of a statement. */
function typeOf({ name: table, columns }: Table, name: string): string {
  const column = columns.find((each) => each.name === name);
  if (column) return column.type;

  throw setupError(
    `The backup has a column ${table}.${name} that no migration creates. Drop it from the original, and back up again. Nothing was changed.`,
  );
}
