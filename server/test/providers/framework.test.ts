import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { assetRef, defineTool, defineUnifiedProvider, getAccountAssets, z } from "patchbay";
import { startModel } from "../support/model";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { assetType, declare, testProvider, textResult } from "../support/providers";
import { startService } from "../support/service";
import { never, until } from "../support/wait";

const events = [];
let gate = Promise.withResolvers();

beforeEach(() => {
  events.length = 0;
  gate = Promise.withResolvers();
});

const silent = startService(never);
afterAll(silent.stop);

const gearRef = { type: "string", assetType: "gears_gear" };

const gears = testProvider("gears", {
  assetTypes: [
    assetType("gear", {
      name: "Gear",
      tools: [
        declare("gears_get_gear", { gear: gearRef, others: { type: "array", items: gearRef } }),
      ],
    }),
  ],
  async createJobClient({ credential }) {
    events.push(`connect ${credential}`);

    return credential === "off" ? null : { key: credential };
  },
  getTools: (client) => [
    declare("gears_who"),
    declare("gears_wait"),
    ...(client.key === "pro" ? [declare("gears_pro")] : []),
  ],
  async executeTool({ key }, name, input) {
    if (name === "gears_wait") {
      events.push("waiting");
      await gate.promise;
    }

    return textResult({ key, input });
  },
  disconnect: async ({ key }) => void events.push(`disconnect ${key}`),
});

const custom = testProvider("custom", {
  assetTypes: [assetType("gear")],
  createJobClient: async ({ credential }) => credential.length,
  getTools: (length) => [
    declare("custom_hint", { q: { description: length === 5 ? "Like key-1" : "" } }),
  ],
  executeTool: async () => textResult(""),
  tools: (tool) => [tool({ name: "custom_run", description: "Runs.", run() {} })],
  buildContext: (clients, assets, accounts) =>
    `${[...clients.values()]} | ${assets.map(({ type, external_id }) => `${type}:${external_id}`)} | ${accounts.map(({ fields }) => fields.api_key)}`,
});

const sandbox = testProvider("sandbox", {
  assetTypes: [assetType("gear")],
  async initialize(context) {
    const account = context.assets.find(({ type }) => type === "sandbox_account");
    if (!account) return null;

    let count = 0;

    return {
      tools: [
        declare("sandbox_count"),
        declare("sandbox_stream", { mode: { type: "string" } }),
        declare("bad name"),
      ],
      contextMessage: `Sandbox of ${account.name}.`,
      streamingToolNames: ["sandbox_stream"],
      cleanup: () => void events.push(`cleanup ${count}`),
      client: {
        executeTool: async () =>
          textResult({ count: ++count, sees: context.assets.map(({ name }) => name) }),
        async *executeToolStreaming(_name, { mode }) {
          yield "one ";
          yield { text: `two ${account.fields.api_key.slice(0, 3)}` };
          yield account.fields.api_key.slice(3);
          while (mode === "endless") yield "x".repeat(100_000);
          if (mode === "result") return textResult("final");
        },
      },
    };
  },
});

const MISBEHAVIOURS = {
  throws: () => Promise.reject(new TypeError("x is undefined")),
  throwsNothing: () => Promise.reject(),
  returnsNothing: async () => undefined,
  returnsWrongParts: async () => ({ content: [{ type: "text", text: 5 }] }),
  reportsError: async () => ({ ...textResult("No such gear"), isError: true }),
  hangs: never,
  fetchHangs: () => fetch(silent.url),
  readsOtherScene: () => getAccountAssets("scn_other", "unruly"),
};

const unruly = testProvider("unruly", {
  getTools: () => [
    declare("unruly_read", { how: { type: "string" } }, { readOnly: true, timeoutMs: 150 }),
    declare("unruly_write", { how: { type: "string" } }, { timeoutMs: 150 }),
  ],
  executeTool: (_client, _name, { how }) => MISBEHAVIOURS[how](),
});

const identity = { icon: "cube", color: "112233", assetTypes: [] };
const ping = (id) => () => [
  defineTool({ name: `${id}_ping`, description: "Pings.", run: () => "pong" }),
];

const typed = testProvider("typed", {
  tools: (tool) => [
    tool({
      name: "typed_slip",
      description: "Returns the wrong thing.",
      input: z.object({ how: z.string() }),
      run: ({ how }) =>
        how === "result" ? { ...textResult("No"), isError: true } : new Response(""),
    }),
  ],
  assetTypes: [
    assetType("issue", {
      tools: [
        defineTool({
          name: "typed_move_issue",
          description: "Moves.",
          input: z
            .object({
              issue: z.int().meta({ assetType: "typed_issue" }),
              from: z.int().default(1),
              to: z.int(),
              near: assetRef("typed_issue").optional(),
            })
            .refine(({ from, to }) => from !== to, {
              path: ["to"],
              error: "it must differ from from",
            }),
          run: (input) => input,
        }),
      ],
    }),
  ],
});

const providers = [
  gears,
  custom,
  sandbox,
  unruly,
  typed,
  testProvider("soon", { status: "coming_soon", tools: ping("soon") }),
];
const patchbay = usePatchbay({ providers });

async function connected(provider, keys, server = patchbay) {
  const scene = await server.newScene();
  const accounts = [];
  for (const key of keys)
    accounts.push(await scene.connect(provider, { api_key: key, name: key.toUpperCase() }));

  return [scene, ...accounts];
}

const toolNamed = ({ items }, name) => items.find((tool) => tool.name === name);

describe("the declarative flow", () => {
  test("with no account there are no tools, and a call is 404", async () => {
    const scene = await patchbay.newScene();

    expect(await scene.tools()).toEqual({ items: [], context: "", failures: [] });
    expect((await patchbay.send("POST", `${scene.path}/tools/gears_who`, {})).status).toBe(404);
  });

  test("with one account, tools come from getTools and from asset types, without accountId", async () => {
    const [scene] = await connected("gears", ["a"]);
    const { items } = await scene.tools();

    expect(items.map(({ name }) => name)).toEqual(["gears_who", "gears_wait", "gears_get_gear"]);
    expect(JSON.stringify(items)).not.toContain("accountId");
    expect(await scene.result("gears_who")).toEqual({ key: "a", input: {} });
    expect(events).toEqual(["connect a"]);
  });

  test("with two, every tool gains accountId, which routes the call and is not passed on", async () => {
    const [scene, a, pro] = await connected("gears", ["a", "pro"]);
    const list = await scene.tools();

    expect(toolNamed(list, "gears_who").inputSchema).toMatchObject({
      properties: { accountId: { enum: [a.accountId, pro.accountId] } },
      required: ["accountId"],
    });
    expect(toolNamed(list, "gears_pro").inputSchema.properties.accountId.enum).toEqual([
      pro.accountId,
    ]);

    expect(await scene.result("gears_who", { accountId: pro.accountId })).toEqual({
      key: "pro",
      input: {},
    });
    expect((await scene.result("gears_who", { accountId: a.id })).key).toBe("a");
    expect((await scene.result("gears_pro")).key).toBe("pro");
    expect((await scene.call("gears_pro", { accountId: a.accountId })).error.code).toBe(
      "unknown_account",
    );
  });

  test("a key that a provider puts in a schema is not shown", async () => {
    const [scene] = await connected("custom", ["key-1"]);

    expect(toolNamed(await scene.tools(), "custom_hint").inputSchema.properties.q.description).toBe(
      "Like [redacted]",
    );
  });

  test("an account whose client is null offers nothing", async () => {
    const [scene] = await connected("gears", ["off"]);

    expect((await scene.tools()).items).toEqual([]);
  });

  test("the OpenAI and Anthropic forms carry the same schema, without our own keyword", async () => {
    const [scene] = await connected("gears", ["a"]);
    const schema = {
      type: "object",
      properties: {
        gear: { type: "string" },
        others: { type: "array", items: { type: "string" } },
      },
    };
    const [name, description] = ["gears_get_gear", "Test tool gears_get_gear."];

    expect((await scene.tools()).items[2].inputSchema.properties.gear).toEqual(gearRef);
    expect((await scene.tools("openai")).items[2]).toEqual({
      type: "function",
      function: { name, description, parameters: schema },
    });
    expect((await scene.tools("anthropic")).items[2]).toEqual({
      name,
      description,
      input_schema: schema,
    });
  });

  test("the default context lists the pinned assets", async () => {
    const [scene] = await connected("gears", ["a"]);
    await scene.tools();
    await scene.pin("gears", "gear", { id: "g1", name: 'Big\n"gear"' });

    expect((await scene.tools()).context).toEndWith(
      '## Gears\nAccount: "A"\n<pinned_assets>\n{"type":"gears_gear","name":"Big\\n\\"gear\\"","id":"g1"}\n</pinned_assets>',
    );
  });

  test("buildContext replaces that list, sees every client, and cannot leak a key", async () => {
    const [scene, first] = await connected("custom", ["key-1", "key-two"]);
    await scene.pin("custom", "gear", { id: "g1", name: "Gear", accountId: first.accountId });

    expect((await scene.tools()).context).toEndWith(
      "\n5,7 | custom_gear:g1 | [redacted],[redacted]",
    );
  });

  test("a provider with no auth works with no account, and one that is coming soon does not work", async () => {
    const open = defineUnifiedProvider({
      ...identity,
      id: "open",
      name: "Open",
      auth: { type: "none" },
      tools: ping("open"),
    });
    const server = await startPatchbay({
      providers: [open, { ...open, id: "later", status: "coming_soon", tools: ping("later") }],
    });
    const scene = await server.newScene();

    expect((await scene.tools()).items.map(({ name }) => name)).toEqual(["open_ping"]);
    expect((await scene.call("open_ping")).result).toEqual(textResult("pong"));
    await server.stop();

    const refusal = await (await patchbay.newScene()).crud("soon", {
      action: "create",
      fields: { api_key: "k" },
    });
    expect([refusal.status, refusal.body.error.message]).toEqual([
      409,
      "Soon is coming soon, and cannot be used yet.",
    ]);
  });
});

describe("asset references", () => {
  test("a pinned asset's id, external id or name chooses its account", async () => {
    const [scene, , b] = await connected("gears", ["a", "b"]);
    const asset = await scene.pin("gears", "gear", {
      id: "g1",
      name: "Big",
      accountId: b.accountId,
    });

    for (const gear of [asset.id, "g1", "Big"]) {
      expect(await scene.result("gears_get_gear", { gear, others: [gear, "g9"] })).toEqual({
        key: "b",
        input: { gear: "g1", others: ["g1", "g9"] },
      });
    }
  });

  test("doubt is an error that lists the choices", async () => {
    const [scene, a, b] = await connected("gears", ["a", "b"]);
    const pin = (id, name, { accountId }) => scene.pin("gears", "gear", { id, name, accountId });
    const [inA, inB] = [
      await pin("g1", "Twin", a),
      await pin("g2", "Twin", b),
      await pin("g1", "Same id", b),
    ];
    const errorOf = async (input) => (await scene.call("gears_get_gear", input)).error;

    expect((await errorOf({ gear: "Twin" })).message).toContain(
      `${inA.id} ("g1" in ${inA.accountId}), ${inB.id} ("g2" in ${inB.accountId})`,
    );
    expect((await errorOf({ gear: "g1" })).code).toBe("account_required");
    expect((await errorOf({ gear: inA.id, others: [inB.id] })).field).toBe("others[0]");
    expect((await errorOf({ gear: inA.id, accountId: b.accountId })).field).toBe("gear");
    expect(
      (await scene.result("gears_get_gear", { gear: "Twin", accountId: b.accountId })).input,
    ).toEqual({ gear: "g2" });
  });
});

describe("typed tools", () => {
  test("get defaults and resolved references, in the schema's types", async () => {
    const [scene] = await connected("typed", ["a"]);
    await scene.pin("typed", "issue", { id: "42", name: "Crash" });

    expect(
      await scene.result("typed_move_issue", { issue: "Crash", to: "2", near: "Crash" }),
    ).toEqual({ issue: 42, from: 1, to: 2, near: "42" });
  });

  test("take digits for an id, even when a pinned asset has them as its name", async () => {
    const [scene] = await connected("typed", ["a"]);
    await scene.pin("typed", "issue", { id: "7", name: "42" });

    expect((await scene.result("typed_move_issue", { issue: "42", to: 2 })).issue).toBe(42);
  });

  test("do not make a success of an error result, or of a value with no JSON form", async () => {
    const [scene] = await connected("typed", ["a"]);

    expect((await scene.call("typed_slip", { how: "result" })).error).toMatchObject({
      code: "tool_error",
      message: "No",
    });
    expect((await scene.call("typed_slip", { how: "response" })).error.message).toContain(
      "no JSON form",
    );
  });

  test("refuse a broken refinement and a misspelt argument", async () => {
    const [scene] = await connected("typed", ["a"]);

    expect((await scene.call("typed_move_issue", { issue: 1, to: 1 })).error).toMatchObject({
      field: "to",
      message: '"to": it must differ from from',
    });
    expect(
      (await scene.call("typed_move_issue", { issue: 1, to: 2, form: 3 })).error,
    ).toMatchObject({
      field: "form",
      suggestion: "The arguments are: issue, from, to, near.",
    });
  });
});

describe("a client's life", () => {
  test("ten first calls at once make one client, shared by the organisation's scenes", async () => {
    const [org] = await connected("gears", ["a"]);
    const child = await patchbay.newScene(org.id);

    await Promise.all(
      Array.from({ length: 10 }, (_, index) => (index % 2 ? org : child).result("gears_who")),
    );

    expect(events).toEqual(["connect a"]);
  });

  test("a new credential makes a new client, and the old one ends only after its call", async () => {
    const [scene, account] = await connected("gears", ["old"]);
    const waiting = scene.result("gears_wait");
    await until(() => events.includes("waiting"));

    await scene.crud("gears", { action: "edit", assetId: account.id, fields: { api_key: "new" } });
    expect((await scene.result("gears_who")).key).toBe("new");
    expect(events).toEqual(["connect old", "waiting", "connect new"]);

    gate.resolve();
    expect((await waiting).key).toBe("old");
    await until(() => events.includes("disconnect old"));

    await scene.crud("gears", { action: "delete", assetId: account.id });
    await until(() => events.includes("disconnect new"));
    expect((await scene.tools()).items).toEqual([]);
  });

  test("an idle client is disconnected, but not during a long call, and comes back when needed", async () => {
    const server = await startPatchbay({ providers, env: { PATCHBAY_IDLE_TIMEOUT_MS: "20" } });
    const [scene] = await connected("gears", ["a"], server);

    const waiting = scene.result("gears_wait");
    await until(() => events.includes("waiting"));
    await Bun.sleep(100);
    expect(events.at(-1)).toBe("waiting");

    gate.resolve();
    await waiting;
    await until(() => events.at(-1) === "disconnect a");

    events.length = 0;
    await scene.result("gears_who");
    await server.stop();
    expect(events).toEqual(["connect a", "disconnect a"]);
  });

  test("a client that comes too late is closed; the account stays a choice, and heals by itself", async () => {
    let isSlow = true;
    const slow = {
      ...gears,
      async createJobClient({ credential: key }) {
        if (key === "b" && isSlow) await gate.promise;

        return { key };
      },
    };

    const server = await startPatchbay({
      providers: [slow],
      env: { PATCHBAY_START_TIMEOUT_MS: "100", PATCHBAY_START_RETRY_MS: "200" },
    });
    const [scene] = await connected("gears", ["a", "b"], server);

    expect((await scene.tools()).failures).toMatchObject([{ accountName: "B" }]);
    expect((await scene.call("gears_who")).error.code).toBe("account_required");

    isSlow = false;
    gate.resolve();
    await until(() => events.includes("disconnect b"));
    await until(async () => (await scene.tools()).failures.length === 0);
    await server.stop();
  });
});

describe("initialize", () => {
  test("runs once for each account and sees only that one, with its assets", async () => {
    const [scene, a, b] = await connected("sandbox", ["a", "b"]);
    await scene.connect("gears", { api_key: "other", name: "Another provider's" });
    await scene.pin("sandbox", "gear", { id: "g", name: "Gear of B", accountId: b.accountId });

    expect((await scene.result("sandbox_count", { accountId: a.accountId })).sees).toEqual(["A"]);
    expect((await scene.result("sandbox_count", { accountId: b.accountId })).sees).toEqual([
      "B",
      "Gear of B",
    ]);
    expect((await scene.tools()).context).toContain(`For "B" (${b.accountId}): Sandbox of B.`);
  });

  test("a tool that a model would refuse is left out alone, with its reason", async () => {
    const [scene] = await connected("sandbox", ["a"]);
    const { items, failures } = await scene.tools();

    expect(items).toHaveLength(2);
    expect(failures).toMatchObject([
      { tool: "bad name", error: { message: expect.stringContaining("models refuse this name") } },
    ]);
  });

  test("its state belongs to one token or one chat, outlives a pin, and is cleaned up", async () => {
    using model = startModel(
      ({ results }) => results[0]?.content ?? { calls: [["sandbox_count", {}]] },
    );
    const [scene, account] = await connected("sandbox", ["a"]);
    const [one, two, chatId] = [await scene.agent(), await scene.agent(), await scene.chat(model)];

    const countFor = async (agent) => (await agent.result("sandbox_count")).count;
    const countInChat = async () =>
      JSON.parse((await patchbay.say(chatId, "Count")).messages.at(-1).text).count;

    expect([
      await countFor(one),
      await countFor(one),
      await countFor(two),
      await countInChat(),
    ]).toEqual([1, 2, 1, 1]);
    await scene.pin("sandbox", "gear", { id: "g", name: "Gear" });
    expect([await countFor(one), await countInChat()]).toEqual([3, 2]);

    events.length = 0;
    await scene.crud("sandbox", { action: "delete", assetId: account.id });
    await until(() => events.length === 3);
    expect(events.sort()).toEqual(["cleanup 1", "cleanup 2", "cleanup 3"]);
  });

  test("a streaming tool gives what it returns, or else what it streamed, and cannot stream for ever", async () => {
    const [scene] = await connected("sandbox", ["key-1"]);

    expect((await scene.call("sandbox_stream", { mode: "result" })).result).toEqual(
      textResult("final"),
    );
    expect((await scene.call("sandbox_stream")).result).toEqual(textResult("one two [redacted]"));
    expect((await scene.call("sandbox_stream", { mode: "endless" })).error.code).toBe(
      "reply_too_large",
    );
  });

  test("a chat shows a stream's progress, without a key that came in two pieces", async () => {
    using model = startModel(({ results }) =>
      results.length > 0 ? "Done." : { calls: [["sandbox_stream", {}]] },
    );
    const [scene] = await connected("sandbox", ["key-1"]);
    const chatId = await scene.chat(model);
    await patchbay.say(chatId, "Go");

    const seen = await patchbay.events(
      `/api/chats/${chatId}/events`,
      ({ status }) => status === "idle",
    );

    expect(
      seen
        .filter(({ type }) => type === "progress")
        .map(({ text }) => text)
        .join(""),
    ).toBe("one two [redacted]");
  });
});

describe("a provider that misbehaves harms only its own call", () => {
  test.each([
    ["throws", "provider_error", "Unruly failed: x is undefined"],
    ["throwsNothing", "provider_error", "Unruly failed: undefined"],
    ["returnsNothing", "provider_error", "the tool returned no result"],
    ["returnsWrongParts", "provider_error", "has no text"],
    ["reportsError", "tool_error", "No such gear"],
    ["hangs", "timeout", "unruly_read took more than 0.15 s"],
    ["readsOtherScene", "provider_error", "may read only its own accounts"],
  ])("%s", async (how, code, words) => {
    const [scene] = await connected("unruly", ["a"]);

    expect(await scene.call("unruly_read", { how })).toMatchObject({
      status: "failed",
      error: { code, message: expect.stringContaining(words) },
      result: { isError: true },
    });
  });

  test("the global fetch ends at the call's deadline", async () => {
    const [scene] = await connected("unruly", ["a"]);

    expect((await scene.call("unruly_read", { how: "fetchHangs" })).error.code).toBe("timeout");
    await until(() => silent.requests[0].signal.aborted);
  });

  test("a write that passes its deadline has an unknown outcome", async () => {
    const [scene] = await connected("unruly", ["a"]);

    expect(await scene.call("unruly_write", { how: "hangs" })).toMatchObject({
      status: "interrupted",
      error: { code: "outcome_unknown" },
    });
  });
});
