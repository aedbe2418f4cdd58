import { beforeAll, describe, expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { startServer } from "../../src/index";
import { dumpDatabase } from "../../src/platform/backup/dump";
import { readHeader } from "../../src/platform/backup/read-file";
import { restoreBackup } from "../../src/platform/backup/restore";
import { readConfig } from "../../src/platform/config";
import { appliedMigrations, knownMigrations } from "../../src/platform/db/migrations";
import { openDatabase } from "../../src/platform/db/store";
import { digest } from "../../src/platform/ids";
import { expectReadable } from "../stored-data/expect-whole";
import { FIXTURES } from "../stored-data/world";
import { emptyDataDir, withData } from "../support/empty-data";
import { newDataDir, runCommand, startPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";

const FIXTURE = join(FIXTURES, knownMigrations().at(-1).name);
const { key: KEY } = await Bun.file(`${FIXTURE}.json`).json();
const BACKUP = `${FIXTURE}.backup`;

const zipped = readFileSync(BACKUP);
const text = gunzipSync(zipped).toString();

const newFile = () => join(scratchFolder(), "data.backup");
const run = (args, env) => runCommand(args, env).ended;
const restore = (env, file, migrations) =>
  restoreBackup(readConfig(env), file, () => {}, migrations);

async function backUp(env, progress = () => {}, file = newFile()) {
  await using cleanup = new AsyncDisposableStack();
  const { db } = await openDatabase(readConfig(env), cleanup);
  await dumpDatabase(readConfig(env), db, file, progress);

  return file;
}

function fileOf(bytes) {
  const file = newFile();
  writeFileSync(file, bytes);

  return file;
}

/** The fixture with another header, and a checksum to match. */
function withHeader(change) {
  const [header, ...rows] = text.split("\n").slice(0, -2);
  const body = `${[JSON.stringify(change(JSON.parse(header))), ...rows].join("\n")}\n`;

  return gzipSync(`${body}${JSON.stringify({ sha256: digest(body) })}\n`);
}

const rowsIn = (file) => gunzipSync(readFileSync(file)).toString().split("\n").slice(1, -2).sort();

const A_LATER_MIGRATION = "insert into drizzle.__drizzle_migrations (hash) values ('later')";

beforeAll(() => expectReadable(BACKUP));

describe("a restore is refused before anything is made, given", () => {
  const flipped = Buffer.from(zipped);
  flipped[flipped.length - 6] ^= 1;

  const [, firstRow] = text.split("\n");

  test.each([
    ["an empty file", "", "is empty"],
    ["another kind of file", gzipSync("-- A dump\n"), "is not a Patchbay backup"],
    ["half of a backup", zipped.subarray(0, zipped.length / 2), "is truncated"],
    ["one without its last byte", zipped.subarray(0, -1), "is truncated"],
    ["one unzipped, without its last line", text.replace(/.*\n$/, ""), "is truncated"],
    ["one with a changed bit", flipped, "is damaged"],
    ["one with a changed value", gzipSync(text.replace("Boskoop", "Bramley")), "is damaged"],
    ["one with a row twice", text.replace(firstRow, `${firstRow}\n${firstRow}`), "is damaged"],
    ["two in one", Buffer.concat([zipped, zipped]), "is damaged: something follows its end"],
    ["one with other line ends", text.replaceAll("\n", "\r\n"), "is damaged"],
    ["one read as text", zipped.toString(), "is not a Patchbay backup, or is one that was"],
    [
      "one of a newer format",
      withHeader(() => ({ patchbayBackup: 2 })),
      "is from a newer version of Patchbay: its format is 2",
    ],
    [
      "one of a newer schema",
      withHeader((header) => ({ ...header, migrations: [...header.migrations, "later"] })),
      "is from a newer version of Patchbay: its schema",
    ],
    [
      "one of a schema that never was this one's",
      withHeader((header) => ({ ...header, migrations: ["other"] })),
      "is from a build of Patchbay whose migration 0000_initial differs",
    ],
  ])("%s", async (_, bytes, words) => {
    const file = fileOf(bytes);
    const folder = scratchFolder();

    await expect(
      restore({ PATCHBAY_DATA_DIR: folder, PATCHBAY_SECRET_KEYS: KEY }, file),
    ).rejects.toThrow(`${file} ${words}`);
    expect(readdirSync(folder)).toEqual([]);
  });

  test("no key, and it says which one and where to put it", async () => {
    const folder = scratchFolder();
    const { keyIds } = await readHeader(BACKUP);
    const { code, stderr } = await run(["restore", BACKUP], { PATCHBAY_DATA_DIR: folder });

    expect(code).toBe(1);
    expect(stderr).toContain(`need the key ${keyIds[0]}`);
    expect(stderr).toContain(`Put it in ${join(folder, "secret.key")}`);
    expect(readdirSync(folder)).toEqual([]);
  });
});

test("a backup does not replace a file that is no backup", async () => {
  const file = fileOf("a key");
  const { code, stderr } = await run(["backup", file], {});

  expect([code, readFileSync(file, "utf8")]).toEqual([1, "a key"]);
  expect(stderr).toContain("something that is not a backup has that name");
});

test("embedded data from a newer version is refused", async () => {
  const env = { PORT: "0", PATCHBAY_DATA_DIR: await newDataDir() };
  await withData(env, (query) => query(A_LATER_MIGRATION));

  await expect(startServer(readConfig(env))).rejects.toThrow(
    `The database in ${env.PATCHBAY_DATA_DIR} is from a newer version of Patchbay`,
  );
});

describeWithPostgres("with PostgreSQL", () => {
  const postgres = usePostgres();

  const newDatabase = async () => ({
    ...(await postgres.newDatabase()),
    PATCHBAY_SECRET_KEYS: KEY,
  });

  async function restored() {
    const env = await newDatabase();
    await restore(env, BACKUP);

    return { ...env, query: (text) => postgres.query(env.DATABASE_URL, text) };
  }

  const tablesIn = ({ DATABASE_URL }) =>
    postgres.query(DATABASE_URL, "select from pg_tables where schemaname in ('public', 'drizzle')");

  describe("an install that is being written to", () => {
    const ODD_JSON = String.raw`{"nul": "\u0000", "half":"\ud800",  "n":12345678901234567890.10, "n":1e400}`;
    const ODD_VALUES = `
      select data::text, md5(name) as name, octet_length(name) as bytes,
        extract(epoch from scenes.created_at)::text as time
      from scenes, chat_events where scenes.id = 'odd' and type = 'odd'`;

    const file = newFile();
    let [dataDir, output, original, busy] = [];

    beforeAll(async () => {
      dataDir = await newDataDir();
      await using server = await startPatchbay({ env: { PATCHBAY_DATA_DIR: dataDir } });

      await server.query(String.raw`
        insert into scenes (id, name, created_at)
        values ('odd', repeat(E'é"\\\n\r\t🍎' || repeat('x', 89), 250000), '2031-02-03 04:05:06.123456+05:45')`);
      await server.query(`
        with chat as (insert into chats (id, scene_id, created_by, model, recency) values ('c', 'odd', '', '', ''))
        insert into chat_events (chat_id, number, type, data) values ('c', 1, 'odd', '${ODD_JSON}')`);
      original = await server.query(ODD_VALUES);

      const backup = runCommand(["backup", file], { PATCHBAY_DATA_DIR: dataDir });

      // Each makes a scene and its owner's membership in one transaction.
      while (backup.child.exitCode === null) {
        await server.newScene();
        await Bun.sleep(10);
      }

      output = await backup.ended;
      busy = await restore({ PATCHBAY_DATA_DIR: dataDir }, file).catch(({ message }) => message);
    });

    test("gives a private file, shows progress, and names the key that it leaves out", () => {
      const key = readFileSync(join(dataDir, "secret.key"), "utf8").trim();

      expect(output).toMatchObject({ code: 0 });
      expect(output.stderr).toMatch(/^Writing: ([\d,]+) of \1 rows \(100%\)$/m);
      expect(output.stdout).toMatch(/needs the key \w{12}, which is in \S+secret\.key/);

      expect(statSync(file).mode & 0o777).toBe(0o600);
      expect(readdirSync(join(file, ".."))).toEqual(["data.backup"]);
      expect(existsSync(join(dataDir, "backup/copy"))).toBe(false);
      expect(gunzipSync(readFileSync(file)).includes(key)).toBe(false);
    });

    test("takes no restore while its server runs", () => {
      expect(busy).toContain("Another Patchbay is using the data folder");
    });

    test("moves to PostgreSQL and back, consistent and with every value exact", async () => {
      const key = readFileSync(join(dataDir, "secret.key"), "utf8");
      const there = { ...(await newDatabase()), PATCHBAY_SECRET_KEYS: key };
      const query = async (text) => [...(await postgres.query(there.DATABASE_URL, text))];
      await query(
        `alter database ${new URL(there.DATABASE_URL).pathname.slice(1)} set datestyle = 'SQL, DMY'`,
      );

      const { code, stdout, stderr } = await run(["restore", file], there);
      expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining("Restoring: ") });
      expect(stdout).toMatch(/need the key \w{12}, which is in PATCHBAY_SECRET_KEYS/);

      expect(original).toMatchObject([{ data: ODD_JSON, bytes: 25e6, time: "1927837206.123456" }]);
      expect(await query(ODD_VALUES)).toEqual(original);
      expect(await query("select from servers")).toEqual([]);

      const [{ scenes, members }] = await query(
        "select (select count(*)::int from scenes where id <> 'odd') as scenes, (select count(*)::int from members) as members",
      );
      expect(scenes).toBeGreaterThan(0);
      expect(members).toBe(scenes);

      const back = { PATCHBAY_DATA_DIR: await emptyDataDir(), PATCHBAY_SECRET_KEYS: key };
      await restore(back, await backUp(there));
      expect(await withData(back, (ask) => ask(ODD_VALUES))).toEqual(original);
    });
  });

  test("a backup is of one moment, and has no leases", async () => {
    const env = await restored();
    await env.query("update grants set lease_server_id = 'srv_1', lease_until = now()");

    // Progress is reported between queries, so this commits while most tables are still unread.
    let isWritten = false;
    const file = await backUp(env, () => {
      if (!isWritten) postgres.querySync(env.DATABASE_URL, "update scenes set name = 'Later'");
      isWritten = true;
    });

    expect([...(await env.query("select distinct name from scenes"))]).toEqual([{ name: "Later" }]);
    expect(rowsIn(file)).toEqual(rowsIn(BACKUP));
  });

  test("a backup that fails leaves the earlier one, and no draft", async () => {
    const file = fileOf(zipped);
    const fail = () => {
      throw new Error("Stopped");
    };

    await expect(backUp(await restored(), fail, file)).rejects.toThrow("Stopped");
    expect(readFileSync(file)).toEqual(zipped);
    expect(readdirSync(join(file, ".."))).toEqual(["data.backup"]);
  });

  test("an unzipped backup is restored, and a second restore is refused", async () => {
    const env = await newDatabase();
    await restore(env, fileOf(text));
    await expect(restore(env, BACKUP)).rejects.toThrow("is not empty");

    await postgres.query(env.DATABASE_URL, "insert into servers (id, key_ids) values ('s', '[]')");
    await expect(restore(env, BACKUP)).rejects.toThrow("is in use by a running server");
    expect(rowsIn(await backUp(env))).toEqual(rowsIn(BACKUP));
  });

  test("a database that has lost its tables but not its record of migrations is not empty", async () => {
    const env = await restored();
    await env.query("drop schema public cascade; create schema public");

    await expect(restore(env, BACKUP)).rejects.toThrow("is not empty");
  });

  test("another program's tables block a restore, and are not restored", async () => {
    const [source, target] = [await restored(), await newDatabase()];
    await source.query("create table notes as select 1 as one");
    const file = await backUp(source);

    await postgres.query(target.DATABASE_URL, "create table theirs (one int)");
    await expect(restore(target, file)).rejects.toThrow("is not empty");
    expect((await restore(await newDatabase(), file)).leftOut).toEqual(["notes"]);
  });

  const later = (...statements) => [
    ...knownMigrations(),
    { name: "later", hash: "later", generatedAt: 1, statements },
  ];

  test("an older backup is loaded at its own version, and then upgraded", async () => {
    const env = await newDatabase();
    const migrations = later(
      "alter table people rename name to title",
      "update people set title = upper(title)",
    );

    expect((await restore(env, BACKUP, migrations)).upgrades).toBe(1);
    expect([
      ...(await postgres.query(env.DATABASE_URL, "select title from people")),
    ]).toContainEqual({ title: "ANN" });
  });

  test("a restore that fails at its last step leaves nothing, and can be made again", async () => {
    const env = await newDatabase();

    await expect(restore(env, BACKUP, later("select 1 / 0"))).rejects.toThrow("1 / 0");
    expect(await tablesIn(env)).toHaveLength(0);

    await restore(env, BACKUP);
    expect(rowsIn(await backUp(env))).toEqual(rowsIn(BACKUP));
  });

  test("a migration that was generated again, with the same SQL, is the same version", async () => {
    const env = await restored();
    await env.query("update drizzle.__drizzle_migrations set created_at = 1");

    await using cleanup = new AsyncDisposableStack();
    const database = await openDatabase(readConfig(env), cleanup);
    await database.migrate();

    expect(await appliedMigrations(database.db)).toHaveLength(knownMigrations().length);
  });

  test("a server and the commands refuse data from a newer version, and change nothing", async () => {
    const { query, ...env } = await restored();
    await query(A_LATER_MIGRATION);

    // A dump has a random key, on lines that begin with a backslash.
    const dump = () => postgres.dump(env.DATABASE_URL).replace(/^\\(un)?restrict .*/gm, "");
    const before = dump();
    const words = "is from a newer version of Patchbay";

    await expect(startServer(readConfig({ ...env, PORT: "0" }))).rejects.toThrow(words);

    for (const args of [
      ["keys", "rotate"],
      ["backup", newFile()],
    ])
      expect(await run(args, env)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(words),
      });

    expect(before).toContain("Boskoop");
    expect(dump()).toBe(before);
  });
});
