import { beforeAll, describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { declare, testProvider, textResult } from "../support/providers";

const READ = "patchbay_read_result";

const rows = Array.from({ length: 70_000 }, (_, id) => ({
  id,
  name: `Row ${id} 🎉`,
  tags: ["a"],
}));
const nested = (depth) => `${"[".repeat(depth)}1${"]".repeat(depth)}`;

const TEXTS = {
  rows: JSON.stringify({ total: rows.length, rows }),
  prose: "🎉".repeat(40_000),
  small: '{"id": 12345678901234567890, "odd key": null}',
  deep: nested(60),
  bottomless: nested(5_000),
  wide: JSON.stringify({ text: "x".repeat(1_000_000), list: Array(100_000).fill(0) }),
};

const store = testProvider("store", {
  getTools: () => [declare("store_get", { what: { type: "string" } }, { readOnly: true })],
  executeTool: async (_client, _name, { what }) => textResult(TEXTS[what]),
});

const patchbay = usePatchbay({ providers: [store] });

async function connected() {
  const scene = await patchbay.newScene();
  await scene.connect("store", { api_key: "store-key" });

  return scene;
}

describe("in a chat", () => {
  /** Makes the call that the person's message spells out. */
  const obedient = () =>
    startModel(({ last }) =>
      last.role === "user" ? { calls: [JSON.parse(last.content)] } : "Done.",
    );

  async function chatIn(scene, model) {
    const chatId = await scene.chat(model);

    return async (name, input) => {
      const { messages } = await patchbay.say(chatId, JSON.stringify([name, input]));
      expect(messages.at(-1).text).toBe("Done.");

      const { content } = model.requests.at(-1).last;
      expect(content.length).toBeLessThanOrEqual(30_000);

      return content;
    };
  }

  function readMark(text) {
    const [, shown, callId, offset] =
      /^(.*)\n\n\[Cut: .* patchbay_read_result \(callId (\w+), offset (\d+)\)/s.exec(text);

    return { shown, callId, offset: Number(offset) };
  }

  async function readToEnd(call, input) {
    const pages = [];

    for (let { offset } = input; !Number.isNaN(offset); ) {
      const text = await call(READ, { ...input, offset });
      const [, page, next] = /^(.*?)(?:\n\n\[Cut: .* offset (\d+)\])?$/s.exec(text);

      pages.push(page);
      offset = Number(next);
    }

    return pages;
  }

  test("3 MB of JSON is cut with a mark and read on by page and by path, with the same tools throughout", async () => {
    using model = obedient();
    const call = await chatIn(await connected(), model);

    const { shown, callId, offset } = readMark(await call("store_get", { what: "rows" }));
    const [next] = (await call(READ, { callId, offset })).split("\n\n[Cut");
    const last = await call(READ, { callId, path: "$.rows[-1]" });
    const pages = await readToEnd(call, { callId, path: "$.rows[:5000].name", offset: 0 });

    expect(TEXTS.rows.length).toBeGreaterThan(3_000_000);
    expect(next.length).toBeGreaterThan(29_000);
    expect(TEXTS.rows).toStartWith(shown + next);
    expect(JSON.parse(last)).toEqual(rows.at(-1));
    expect(pages).toHaveLength(3);
    expect(JSON.parse(pages.join(""))).toEqual(rows.slice(0, 5_000).map(({ name }) => name));

    expect(await call("store_get", { what: "small" })).toBe(TEXTS.small);
    expect(new Set(model.requests.map(({ tools }) => JSON.stringify(tools))).size).toBe(1);
  });

  test("text is read to its end with nothing lost, and a wrong offset or path does no harm", async () => {
    using model = obedient();
    const call = await chatIn(await connected(), model);

    const { shown, callId, offset } = readMark(await call("store_get", { what: "prose" }));

    expect(shown + (await readToEnd(call, { callId, offset })).join("")).toBe(TEXTS.prose);
    expect(await call(READ, { callId, offset: 79_997 })).toBe("\uFFFD🎉");
    expect(await call(READ, { callId, offset: 80_000 })).toContain("ends after 80,000 characters");
    expect(await call(READ, { callId, path: "$.a" })).toMatch(/not one JSON value.* by offset/);
  });

  test("the results of another chat and of a person are out of reach", async () => {
    using model = obedient();
    const scene = await connected();
    const [mine, theirs] = [await chatIn(scene, model), await chatIn(scene, model)];

    const { callId } = readMark(await theirs("store_get", { what: "prose" }));
    const { id } = await scene.call("store_get", { what: "prose" });

    expect(await mine(READ, { callId })).toStartWith("Error (not_found)");
    expect(await mine(READ, { callId: id })).toStartWith("Error (not_found)");
    expect(await mine(READ, { callId: "call_\0" })).toStartWith("Error (not_found)");
    expect(await theirs(READ, { callId })).toStartWith("🎉");
  });
});

describe("over REST", () => {
  const ids = {};

  beforeAll(async () => {
    const scene = await connected();
    for (const what of Object.keys(TEXTS)) ids[what] = (await scene.call("store_get", { what })).id;
  });

  const read = (what, query) =>
    patchbay.send("GET", `/api/calls/${ids[what]}/output?${new URLSearchParams(query)}`);

  test.each([
    ["rows", "$.total", 70_000],
    ["rows", "rows[1].tags", ["a"]],
    ["rows", ".rows[2:4].id", [2, 3]],
    ["rows", "$.rows[5]['id','name']", [5, "Row 5 🎉"]],
    ["rows", "$.rows[?@.id > 69998].id", [69_999]],
    ["rows", "$.rows[?contains(@.name, 'row 4747 ')].id", [4_747]],
    ["rows", "$..total", [70_000]],
    ["small", "$.id", "12345678901234567890"],
    ["small", "['odd key']", null],
  ])("in %s, %s selects %j", async (what, path, selected) => {
    const { body } = await read(what, { path });

    expect(body).toEqual({ text: JSON.stringify(selected), length: body.text.length });
  });

  test("a long selection is paged", async () => {
    const path = "$.rows[:10000].id";

    const { body: first } = await read("rows", { path });
    const { body: second } = await read("rows", { path, offset: first.nextOffset });

    expect(JSON.parse(first.text + second.text)).toEqual(rows.slice(0, 10_000).map(({ id }) => id));
    expect(second.nextOffset).toBeUndefined();
  });

  test.each([
    ["rows", "$.items", /Nothing matches.* \$ is \{"total": number, "rows": array\(70,000\) of \{/],
    ["rows", "$.rows[3].title", /shape of \$\.rows\[3\] is \{"id": number, "name": string/],
    ["rows", "$.rows[", /cannot be used: .*Paths look like .*"total": number/],
    ["small", "$.constructor", /Nothing matches/],
    ["small", "$[?(@.id.toString())]", /cannot be used/],
    ["small", "$[?match(@, '(1+)+x')]", /no such function.*contains\(/],
    ["small", `$${".a".repeat(300)}`, /over 500 characters/],
    ["deep", `$${"..*".repeat(12)}.x`, /too much work/],
    ["deep", `$${"[0,0,0,0]".repeat(40)}.x`, /too much work/],
    ["wide", "$.list[?count($.list[?@ == 1]) > 0]", /too much work/],
    ["wide", "$.list[?contains($.text, 'y')]", /too much work/],
    ["wide", `$[${Array(30).fill("'text'")}]`, /PATCHBAY_MAX_REPLY_BYTES/],
    ["wide", "$[?contains(@, $.text)]", /at most 500 characters/],
    ["bottomless", "$..x", /cannot be used: recursion limit/],
  ])("a path that cannot be answered is refused with its cause (%#)", async (what, path, cause) => {
    const { status, body } = await read(what, { path });

    expect([status, body.error.field]).toEqual([400, "path"]);
    expect(`${body.error.message} ${body.error.suggestion}`).toMatch(cause);
  });
});
