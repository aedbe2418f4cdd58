/** What provider code is lent besides HTTP: memory, the guard for other connections, and its pinned assets. */
import { describe, expect, test } from "bun:test";
import { z } from "zod";
import { Redactor } from "../../src/accounts/secrets/redactor";
import { guardedAddress } from "../../src/lib/scope/guarded-address";
import { accountMemory } from "../../src/lib/scope/memory";
import { takeUpload, uploadRef } from "../../src/lib/scope/stored-files";
import { defineAssetType } from "../../src/providers/base";
import { apiKeyProvider } from "../../src/providers/unified";
import { addressToReach } from "../../src/runtime/outbound/guard";
import { usePatchbay } from "../support/patchbay";

const Entry = z.object({ value: z.string() });

// None of its tools opens a connection.
const diary = apiKeyProvider({
  id: "diary",
  name: "Diary",
  baseUrl: "https://diary.example",
  formatError: ({ code }, input) =>
    input.port ? input.port.no.words : `${code} ${JSON.stringify(input)}`,
  assetTypes: [
    defineAssetType({
      id: "page",
      name: "Page",
      namePlural: "Pages",
      icon: "doc",
      parent: "account",
    }),
  ],
  tools: (tool) =>
    [
      ["recall", z.object({}), () => accountMemory().get("note")],
      ["set", Entry, ({ value }) => accountMemory().set("note", value)],
      ["set_once", Entry, ({ value }) => accountMemory().setOnce("note", value)],
      ["forget", z.object({}), () => accountMemory().delete("note")],
      ["overfill", z.object({}), () => accountMemory().set("note", "x".repeat(1_000_001))],
      ["locate", z.object({ port: z.int() }), ({ port }) => guardedAddress("box.example", port)],
      ["read", z.object({ file: uploadRef() }), async ({ file }) => String(await takeUpload(file))],
      ["colour", z.object({}), (_input, { pinned }) => pinned("diary_page", "1")?.fields.colour],
    ].map(([verb, input, run]) =>
      tool({
        name: `diary_${verb}`,
        description: "For the tests.",
        input,
        run: async (...args) => ({ value: await run(...args) }),
      }),
    ),
});

const patchbay = usePatchbay({
  providers: [diary],
  resolve: async () => ["127.0.0.1"],
  env: { PATCHBAY_ALLOW_HOSTS: "127.0.0.1:2200" },
});

async function twoAccounts() {
  const scene = await patchbay.newScene();

  async function connect(api_key) {
    const { id, accountId } = await scene.connect("diary", { api_key });
    const call = (verb, input) => scene.call(`diary_${verb}`, { ...input, accountId });
    const ask = async (verb, input) =>
      JSON.parse((await call(verb, input)).result.content[0].text).value;

    return { id, accountId, call, ask };
  }

  return {
    scene,
    first: await connect("first-key-0123456789"),
    second: await connect("second-key-0123456789"),
  };
}

describe("accountMemory", () => {
  test("each account sets, reads and deletes its own values", async () => {
    const { first, second } = await twoAccounts();

    await first.ask("set", { value: "old" });
    await first.ask("set", { value: "new" });
    expect(await second.ask("recall")).toBeUndefined();

    await second.ask("set", { value: "other" });
    await second.ask("forget");
    expect([await first.ask("recall"), await second.ask("recall")]).toEqual(["new", undefined]);
  });

  test("of several values set once at the same time, all callers get the same", async () => {
    const { first } = await twoAccounts();
    const values = ["a", "b", "c", "d"];
    const standing = await Promise.all(values.map((value) => first.ask("set_once", { value })));

    expect(values).toContain(standing[0]);
    expect(standing).toEqual(Array(4).fill(await first.ask("recall")));
  });

  test("it is encrypted in the database, and goes with its account", async () => {
    const { scene, first, second } = await twoAccounts();
    const rowsOf = ({ id }) =>
      patchbay.query(`select * from account_memories where account_asset_id = '${id}'`);

    for (const account of [first, second]) await account.ask("set", { value: "under the mat" });

    const [row] = await rowsOf(first);
    const decoded = row.sealed_value.split(/[^\w+/-]/).map((part) => Buffer.from(part, "base64"));

    expect(new Redactor(["under the mat"]).finds(JSON.stringify(row) + decoded.join())).toBe(false);
    expect(patchbay.app.keyring.open(row.id, row.sealed_value)).toBe("under the mat");

    await scene.crud("diary", { action: "delete", type: "account", assetId: first.id });
    expect([(await rowsOf(first)).length, (await rowsOf(second)).length]).toEqual([0, 1]);
  });

  test("a value that is too long is refused", async () => {
    const { first } = await twoAccounts();

    expect((await first.call("overfill")).error.message).toContain("at most 1,000,000 characters");
  });
});

describe("guardedAddress", () => {
  const check = (host, answers = [], isOffline = false) =>
    addressToReach({ allowed: [], resolve: async () => answers }, host, 22, isOffline);

  test("it gives provider code the resolved address, for the allowed port alone", async () => {
    const { first } = await twoAccounts();

    expect(await first.ask("locate", { port: 2200 })).toBe("127.0.0.1");
    expect((await first.call("locate", { port: 2201 })).error.code).toBe("address_refused");
  });

  test.each(["127.0.0.1", "10.0.0.2", "::1", "::ffff:127.0.0.1", "fd00::2"])(
    "%s is refused, as written and behind a name",
    async (address) => {
      await expect(check(address)).rejects.toMatchObject({ code: "address_refused" });
      await expect(check("box.example", [address])).rejects.toMatchObject({
        code: "address_refused",
        message: expect.not.stringContaining(address),
      });
    },
  );

  test("of a name's addresses it gives a public one, but none while a service is played locally", async () => {
    const answers = ["10.0.0.2", "93.184.216.34"];

    expect(await check("box.example", answers)).toBe("93.184.216.34");
    await expect(check("box.example", answers, true)).rejects.toMatchObject({
      code: "address_refused",
    });
  });

  test("what is no host, and a name with no address, each say so", async () => {
    await expect(check("me@box.example")).rejects.toThrow("is not a host");
    await expect(check("box.example")).rejects.toMatchObject({ code: "service_unreachable" });
  });
});

test("an upload serves one call of its own organisation, and rests encrypted until then", async () => {
  const [own, other] = [await patchbay.newScene(), await patchbay.newScene()];
  for (const scene of [own, other]) await scene.connect("diary", { api_key: "diary-key" });

  const { id: file } = await patchbay.ok("POST", `${own.path}/files`, "Dear diary");
  const [{ packed }] = await patchbay.query("select packed from stored_files");

  expect(() => Bun.gunzipSync(packed)).toThrow();
  expect(Buffer.from(packed).toString()).not.toContain("Dear diary");

  expect((await other.call("diary_read", { file })).error.code).toBe("not_found");
  expect(await own.result("diary_read", { file })).toEqual({ value: "Dear diary" });
  expect((await own.call("diary_read", { file })).error.suggestion).toContain("used only once");
});

test("formatError words a failure from redacted arguments, and if it throws the usual words stay", async () => {
  const scene = await patchbay.newScene();
  await scene.connect("diary", { api_key: "diary-key" });
  const told = async (tool, input) => (await scene.call(tool, input)).result.content[0].text;

  expect(await told("diary_read", { file: "diary-key" })).toBe('not_found {"file":"[redacted]"}');
  expect(await told("diary_set", { other: "diary-key" })).toBe(
    'invalid_input {"other":"[redacted]"}',
  );
  expect(await told("diary_locate", { port: 1 })).toStartWith("Error (address_refused)");
});

test("a tool finds the pinned assets of its own account alone", async () => {
  const { scene, first, second } = await twoAccounts();
  await scene.pin("diary", "page", {
    id: "1",
    name: "Monday",
    accountId: first.accountId,
    metadata: { colour: "red" },
  });

  expect([await first.ask("colour"), await second.ask("colour")]).toEqual(["red", undefined]);
});
