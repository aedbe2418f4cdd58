import { describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { assetType, declare, testProvider, textResult } from "../support/providers";

const SEARCH = "patchbay_search_tools";
const OWN = [SEARCH, "patchbay_read_result"];

const range = (count) => Array.from({ length: count }, (_, index) => index);
const numbered = (id, count, rest) => range(count).map((n) => declare(`${id}_job${n}`, {}, rest));

const providerOf = (id, tools, members) =>
  testProvider(id, {
    getTools: () => tools,
    executeTool: async (_client, name) => textResult(`Ran ${name}`),
    ...members,
  });

const NINE = range(9).map((n) => `team${n}`);
const CROWD = range(200).map((n) => `crowd${n}`);

const giant = declare("giant_fill_form", {
  title: { type: "string" },
  ...Object.fromEntries(
    range(1_000).map((n) => [`field${n}`, { type: "integer", description: "A field. ".repeat(3) }]),
  ),
});
giant.inputSchema.required = ["title"];

const providers = [
  ...NINE.map((id) => providerOf(id, numbered(id, 15))),
  ...CROWD.map((id) => providerOf(id, numbered(id, 1))),
  providerOf("edge", numbered("edge", 128)),
  providerOf("wordy", numbered("wordy", 30, { description: "Wordy. ".repeat(400) })),
  providerOf("giant", [giant, declare("giant_ping")]),
  providerOf(
    "vast",
    [
      ...numbered("vast", 997, { description: "Does one of the many routine jobs. ".repeat(8) }),
      declare("vast_createInvoice", {}, { description: "Bills a customer." }),
      declare("vast_void_invoice", {}, { description: "Withdraws a bill." }),
      declare("vast_print_ledger", { ledger: { type: "string", assetType: "vast_ledger" } }),
    ],
    { assetTypes: [assetType("ledger")] },
  ),
];

const patchbay = usePatchbay({ providers });

const namesIn = ({ tools }) => tools.map((tool) => tool.function.name);
const loadedIn = (request) => namesIn(request).filter((name) => !OWN.includes(name));
const search = (input) => [SEARCH, input];

/** A chat whose model makes the calls that it is told to, and gives the request that follows. */
async function chatWith(ids, server = patchbay) {
  const scene = await server.newScene();
  for (const id of ids) await scene.connect(id, { api_key: `${id}-key` });

  const model = startModel(({ last }) =>
    last.role === "user" ? { calls: JSON.parse(last.content) } : "Done.",
  );
  const id = await scene.chat(model);

  const chat = {
    id,
    scene,
    server,
    requests: model.requests,
    [Symbol.dispose]: () => model[Symbol.dispose](),

    async make(...calls) {
      const { messages } = await chat.server.say(id, JSON.stringify(calls));
      expect(messages.at(-1).text).toBe("Done.");

      const request = model.requests.at(-1);
      expect(JSON.stringify(request.tools).length).toBeLessThanOrEqual(32_000);

      return { ...request, texts: request.results.map(({ content }) => content) };
    },

    find: async (input) => JSON.parse((await chat.make(search(input))).texts[0]),
  };

  return chat;
}

describe("a scene with too many tools", () => {
  test("with 1,000 tools the first request has at most 32,000 characters of them, and words load the right one", async () => {
    using chat = await chatWith(["vast"]);

    const found = await chat.make(search({ query: "make new invoices" }));
    const called = await chat.make(["vast_createInvoice", {}]);
    const [first] = chat.requests;

    expect((await chat.scene.tools()).items).toHaveLength(1_000);
    expect(JSON.stringify(first.tools).length).toBeLessThanOrEqual(32_000);
    expect(namesIn(first)).toEqual(OWN);
    expect(first.messages[0].content).toContain("- vast (Vast), 1,000 tools: invoice");

    expect(JSON.parse(found.texts[0]).loaded).toEqual(["vast_createInvoice", "vast_void_invoice"]);
    expect(loadedIn(found)).toEqual(["vast_createInvoice", "vast_void_invoice"]);
    expect(called.texts).toEqual(["Ran vast_createInvoice"]);
  });

  test("of nine providers with 15 tools each, at most 128 are sent and every one is reached", async () => {
    using chat = await chatWith(NINE);
    const answers = [];

    for (const provider of NINE) {
      for (let offset = 0; offset !== undefined; ) {
        const request = await chat.make(search({ provider, offset }));
        const { loaded, nextOffset } = JSON.parse(request.texts[0]);
        expect(loadedIn(request)).toEqual(expect.arrayContaining(loaded));

        answers.push(...(await chat.make(...loaded.map((name) => [name, {}]))).texts);
        offset = nextOffset;
      }
    }

    const { items } = await chat.scene.tools();

    expect(items).toHaveLength(135);
    expect(answers).toEqual(items.map(({ name }) => `Ran ${name}`));
    expect(Math.max(...chat.requests.map(({ tools }) => tools.length))).toBe(128);
  });

  test("the tool for reading on counts towards the limit", async () => {
    using chat = await chatWith(["edge"]);
    expect(namesIn(await chat.make(["edge_job1", {}]))).toEqual([...OWN, "edge_job1"]);

    await chat.scene.setPolicy({ tool: "edge_job0", decision: "deny" });
    const request = await chat.make(["edge_job1", {}]);

    expect(request.tools).toHaveLength(128);
    expect(namesIn(request)).not.toContain(SEARCH);
  });

  test("the overview of 200 providers is bounded, and those left out can be searched", async () => {
    using chat = await chatWith(CROWD);

    const { loaded } = await chat.find({ provider: "crowd99" });
    const [overview] = /There are too many tools.*/s.exec(chat.requests[0].messages[0].content);

    expect(overview.length).toBeLessThan(4_400);
    expect(overview).toMatch(/\d+ more providers can be searched too/);
    expect(overview).not.toContain("crowd99");
    expect(loaded).toEqual(["crowd99_job0"]);
  });

  test("an enormous tool is loaded abridged, can be read whole, and is checked against its whole schema", async () => {
    using chat = await chatWith(["giant"]);

    const { tools } = await chat.make(search({ query: "fill form" }));
    expect(tools.at(-1).function).toMatchObject({
      description: expect.stringContaining("[Abridged"),
      parameters: { properties: { title: { type: "string" } }, required: ["title"] },
    });

    let whole = "";
    for (let offset = "0"; offset !== undefined; ) {
      const { texts } = await chat.make(search({ definitionOf: giant.name, offset }));
      const [, page, next] = /^(.*?)(?:\n\n\[Cut: .* offset (\d+)\])?$/s.exec(texts[0]);

      whole += page;
      offset = next;
    }
    expect(JSON.parse(whole)).toEqual(giant);

    const { texts } = await chat.make(
      [giant.name, { title: "A", field999: 1 }],
      [giant.name, { title: "A", field999: "many" }],
    );
    expect(texts).toEqual(["Ran giant_fill_form", expect.stringContaining('"field999" must be')]);
  });
});

describe("what is loaded", () => {
  test("gives way in the order of last use, and stays as it is while nothing is loaded", async () => {
    using chat = await chatWith(["wordy"]);
    const load = (...numbers) =>
      chat.make(search({ query: numbers.map((n) => `wordy_job${n}`).join(", ") }));

    await load(0, 1, 2, 3, 4);
    const full = await load(5, 6, 7, 8, 9);
    const used = await chat.make(["wordy_job4", {}], ["wordy_job3", {}]);
    const evicted = await load(20, 21, 22);
    const later = await chat.make(["wordy_job9", {}]);

    expect(loadedIn(full)).toHaveLength(10);
    expect(JSON.stringify(used.tools)).toBe(JSON.stringify(full.tools));
    expect(loadedIn(evicted)).toEqual(
      [20, 21, 22, 3, 4, 5, 6, 7, 8, 9].map((n) => `wordy_job${n}`),
    );
    expect(JSON.stringify(later.tools)).toBe(JSON.stringify(evicted.tools));
    expect(new Set(chat.requests.map(({ messages }) => messages[0].content)).size).toBe(1);
  });

  test("holds the best of each of several searches made at once", async () => {
    using chat = await chatWith(["wordy"]);
    const offsets = [0, 5, 10, 15, 20, 25];

    const request = await chat.make(...offsets.map((offset) => search({ offset })));

    expect(loadedIn(request)).toEqual(expect.arrayContaining(offsets.map((n) => `wordy_job${n}`)));
  });

  test("is known to the next server, even from a history that has lost its beginning", async () => {
    const before = await startPatchbay({ providers });
    using chat = await chatWith(["edge"], before);

    await chat.find({ query: "edge_job1 edge_job2" });
    await chat.make(["edge_job2", {}]);
    await chat.find({ query: "edge_job3" });
    await before.query("delete from messages where position <= 4");
    await before.stop();

    await using after = await startPatchbay({
      providers,
      env: { PATCHBAY_DATA_DIR: before.dataDir },
    });
    chat.server = after;

    expect(loadedIn(await chat.make(["edge_job3", {}]))).toEqual(["edge_job2", "edge_job3"]);
  });
});

describe("a search", () => {
  test("never finds or keeps a tool that is denied, or hidden by pinned only", async () => {
    using chat = await chatWith(["vast", "edge"]);
    expect((await chat.find({ query: "invoice" })).total).toBe(2);

    await chat.scene.setPolicy({ tool: "vast_void_invoice", decision: "deny" });
    const denied = await chat.make(
      search({ query: "invoice" }),
      search({ query: "vast_void_invoice" }),
      search({ provider: "vast", offset: 995 }),
    );
    const definition = await chat.make(search({ definitionOf: "vast_void_invoice" }));

    expect(JSON.stringify([denied.texts, denied.tools])).not.toContain("vast_void_invoice");
    expect(definition.texts[0]).toStartWith("Error (not_found)");

    await patchbay.ok("PUT", `${chat.scene.path}/pinned-only/vast`, { enabled: true });
    const pinned = await chat.make(search({ provider: "Vast" }));

    expect(JSON.parse(pinned.texts[0])).toEqual({ loaded: ["vast_print_ledger"], total: 1 });
    expect(loadedIn(pinned)).toEqual(["vast_print_ledger"]);
  });

  test("that goes wrong says how to fix it, and fillers count as absent", async () => {
    using chat = await chatWith(["edge"]);

    const { texts } = await chat.make(
      search({ query: "zebra" }),
      search({ provider: "nobody" }),
      search({ words: "job" }),
      search({ offset: -1 }),
      search('{"query": "jo'),
      search({ query: "edge_job7", provider: "", offset: null, definitionOf: "" }),
    );

    expect(texts).toEqual([
      expect.stringContaining("Try other words"),
      expect.stringContaining("The providers are: edge."),
      expect.stringContaining("The arguments are: query, provider, offset"),
      expect.stringContaining('Error (invalid_input): "offset"'),
      expect.stringContaining("not a JSON object"),
      '{"loaded":["edge_job7"],"total":1}',
    ]);
  });

  test("is made for a guessed name, whose nearest tools are suggested", async () => {
    using chat = await chatWith(["vast"]);

    const { texts } = await chat.make(["vast_add_invoice", {}]);

    expect(texts[0]).toContain("has 1,000 tools. The nearest are: vast_createInvoice, ");
  });
});
