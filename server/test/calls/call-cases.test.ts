import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { z } from "zod";
import { startModel } from "../support/model";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { assetType, declare, testProvider, textResult } from "../support/providers";
import { startDroppingService, startService } from "../support/service";
import { never, until } from "../support/wait";

const service = startService();
afterAll(service.stop);

beforeEach(() => {
  service.requests.length = 0;
  service.handle = () => ({});
});

const ECHO = declare("plain_echo", {
  limit: { type: "integer" },
  force: { type: "boolean" },
  ids: { type: "array", items: { type: "number" } },
  zip: { type: "string" },
  query: { type: "string" },
  status: { type: "string", enum: ["open", "closed"] },
  due: { type: ["string", "null"] },
  thing: { type: "string", assetType: "plain_thing" },
});

let target = service.url;

/** Written as the simplest providers are: a switch, and the global fetch. */
const plain = testProvider("plain", {
  assetTypes: [assetType("thing")],
  createJobClient: async ({ credential }) => credential,
  getTools: () => [
    ECHO,
    declare("plain_read", {}, { readOnly: true }),
    declare("plain_write", { note: { type: "string" } }),
  ],
  async executeTool(key, name, input) {
    if (name === "plain_echo") return textResult({ key: key.length, input });

    const init = name === "plain_write" ? { method: "POST", body: JSON.stringify(input) } : {};
    const response = await fetch(target, { ...init, headers: { authorization: key } });

    return textResult(await response.text());
  },
  browse: async () => ({ items: [] }),
});

const typed = testProvider("typed", {
  api: { baseUrl: () => target, readError: ({ json }) => (json?.refused ? {} : undefined) },
  tools: (tool) => [
    tool({
      name: "typed_write_and_read",
      description: "Writes.",
      run: (_, { http }) => http.post("/").then(() => http.get("/")),
    }),
    tool({
      name: "typed_write_by_get",
      description: "Writes.",
      run: (_, { http }) => http.get("/", { readOnly: false }),
    }),
    tool({
      name: "typed_read",
      description: "Reads.",
      readOnly: true,
      run: (_, { http }) => http.get("/"),
    }),
    tool({
      name: "typed_write",
      description: "Writes.",
      input: z.object({}),
      run: (json, { http }) => http.post("/", { json }),
    }),
  ],
});

const patchbay = usePatchbay({ providers: [plain, typed] });

async function connected(...names) {
  target = service.url;
  const scene = await patchbay.newScene();
  const accounts = [];

  for (const name of names.length > 0 ? names : ["Only"])
    accounts.push(await scene.connect("plain", { api_key: `key-${name}`, name }));
  await scene.connect("typed", { api_key: "key-typed" });

  return { scene, accounts };
}

describe("arguments", () => {
  test("text becomes the number, boolean or array that the schema asks for, and a zip code stays text", async () => {
    const { scene } = await connected();
    const { input } = await scene.result("plain_echo", {
      limit: "5",
      force: "false",
      ids: "[1,2]",
      zip: "01234",
    });

    expect(input).toEqual({ limit: 5, force: false, ids: [1, 2], zip: "01234" });
  });

  test('"5px" is an error that names the field', async () => {
    const { scene } = await connected();

    expect(await scene.call("plain_echo", { limit: "5px" })).toMatchObject({
      status: "failed",
      error: {
        code: "invalid_input",
        field: "limit",
        message: '"limit" must be of the type integer, not "5px".',
        retryable: false,
      },
      result: { isError: true },
    });
  });

  test("a 19-digit number keeps its digits or is refused, on the way in and on the way out", async () => {
    const { scene } = await connected();
    const send = (name) =>
      patchbay.post(
        `${scene.path}/tools/plain_echo`,
        `{"input": {"${name}": 1234567890123456789}}`,
      );
    service.handle = () => new Response('{"id": 1234567890123456789, "big": 1000000000000000000}');

    expect((await send("zip")).input).toEqual({ zip: "1234567890123456789" });
    expect((await send("limit")).error.field).toBe("limit");
    expect(await scene.result("typed_read")).toEqual({ id: "1234567890123456789", big: 1e18 });
  });

  test("null on an optional field means absent, unless the schema allows null", async () => {
    const { scene } = await connected();
    const { input } = await scene.result("plain_echo", {
      query: "x",
      status: null,
      accountId: null,
      due: null,
    });

    expect(input).toEqual({ query: "x", due: null });
  });

  test("an empty string is absent where the schema has no use for it, and kept where it has", async () => {
    const { scene } = await connected();
    const { input } = await scene.result("plain_echo", {
      query: "",
      status: "",
      limit: "",
      thing: "",
      accountId: "",
    });

    expect(input).toEqual({ query: "" });
  });
});

describe("accounts", () => {
  test("with two, a missing or unknown accountId sends nothing and lists them by name", async () => {
    const { scene, accounts } = await connected("Work", "Home");

    const missing = await scene.call("plain_read");
    const unknown = await scene.call("plain_read", { accountId: "plain:ast_nothing" });

    expect([missing.error.code, unknown.error.code]).toEqual([
      "account_required",
      "unknown_account",
    ]);
    for (const { error } of [missing, unknown]) {
      expect(error.message).toContain(
        `"Work" (${accounts[0].accountId}), "Home" (${accounts[1].accountId})`,
      );
    }
    expect(service.requests).toEqual([]);
  });

  test("another organisation's account, asset, call and chat are as if they did not exist", async () => {
    using model = startModel(() => "Hello.");
    const theirs = await connected("Theirs");
    const [account] = theirs.accounts;
    const asset = await theirs.scene.pin("plain", "thing", { id: "t1", name: "Their thing" });
    const call = await theirs.scene.call("plain_echo");
    const chatId = await theirs.scene.chat(model);

    const ours = await connected("Ours");
    const agent = await ours.scene.agent();
    const ourChat = await ours.scene.chat(model);

    const entrances = ({ scene, account, asset, call, chat }) => [
      ...[
        ["GET", `/api/assets/${account}`],
        ["GET", `/api/assets/${asset}`],
        ["GET", `/api/calls/${call}`],
        ["GET", `/api/calls/${call}/output`],
        ["POST", `/api/calls/${call}/approval`, { decision: "approve" }],
        ["GET", `/api/chats/${chat}`],
        ["GET", `/api/chats/${chat}/events`],
        ["POST", `/api/chats/${chat}/messages`, { text: "Hi" }],
        ["GET", `/api/scenes/${scene}/tools`],
        ["GET", `/api/scenes/${scene}/calls`],
        ["GET", `/api/scenes/${scene}/assets`],
        ["POST", `/api/scenes/${scene}/tools/plain_read`, {}],
        ["GET", `/api/providers/plain/browse?sceneId=${scene}`],
        ["GET", `/api/providers/plain/browse?sceneId=${agent.id}&accountId=plain:${account}`],
      ].map((request) => [agent.client, ...request]),

      // Even a person who can reach both organisations cannot carry an id from one into the other.
      ...[
        [
          "POST",
          "/api/providers/plain/crud",
          { sceneId: agent.id, action: "edit", type: "account", assetId: account },
        ],
        [
          "POST",
          "/api/providers/plain/crud",
          { sceneId: agent.id, action: "delete", type: "account", assetId: account },
        ],
        [
          "POST",
          `${agent.path}/assets`,
          {
            provider: "plain",
            type: "thing",
            item: { id: "x", name: "x", accountId: `plain:${account}` },
          },
        ],
        ["DELETE", `${agent.path}/assets/${asset}`],
        ["POST", `${agent.path}/chats`, { model: "openaicompatible/m", accountId: account }],
        ["POST", `/api/chats/${ourChat}/messages`, { text: "Hi", assetIds: [asset] }],
      ].map((request) => [patchbay, ...request]),
    ];

    async function answers(ids) {
      const replies = [];
      for (const [client, ...request] of entrances(ids))
        replies.push(await client.send(...request));
      expect(replies.map(({ status }) => status)).toEqual(replies.map(() => 404));

      const calls = [
        await agent.call("plain_read", { accountId: `plain:${ids.account}` }),
        await agent.call("plain_echo", { thing: ids.asset }),
      ];
      expect(calls.map(({ status }) => status)).toEqual(["failed", "failed"]);

      const text = JSON.stringify([
        replies.map(({ body }) => body),
        calls.map(({ error }) => error),
      ]);

      return Object.values(ids).reduce((masked, id) => masked.replaceAll(id, "ID"), text);
    }

    const real = {
      scene: theirs.scene.id,
      account: account.id,
      asset: asset.id,
      call: call.id,
      chat: chatId,
    };
    const madeUp = Object.fromEntries(
      Object.entries(real).map(([kind, id]) => [kind, id.replace(/.{8}$/, "00000000")]),
    );

    expect(await answers(real)).toBe(await answers(madeUp));
    expect(service.requests).toEqual([]);
  });
});

describe("secrets", () => {
  test("a pasted key is trimmed", async () => {
    const scene = await patchbay.newScene();
    target = service.url;
    await scene.connect("plain", { api_key: " k-123\n" });
    await scene.call("plain_read");

    expect(service.requests[0].headers.authorization).toBe("k-123");
  });

  test("a key with a line break inside is refused, and not repeated", async () => {
    const scene = await patchbay.newScene();
    const { status, body, text } = await scene.crud("plain", {
      action: "create",
      fields: { api_key: "k-1\n23" },
    });

    expect(status).toBe(400);
    expect(body.error).toMatchObject({
      field: "api_key",
      message: expect.stringContaining("line break"),
    });
    expect(text).not.toContain("k-1");
    expect(await scene.assets()).toEqual([]);
  });

  test("a PEM key keeps its lines", async () => {
    const pem = "-----BEGIN TEST KEY-----\nAAAA\nBBBB\n-----END TEST KEY-----";
    const scene = await patchbay.newScene();
    await scene.connect("plain", { api_key: `${pem.replaceAll("\n", "\r\n")}\r\n` });

    expect((await scene.result("plain_echo")).key).toBe(pem.length);
  });
});

test("one provider hangs, one throws, three are healthy: the list comes, and does not wait twice", async () => {
  const starts = [];
  const starting = (id, start) =>
    testProvider(id, {
      createJobClient: () => starts.push(id) && start(),
      getTools: () => [declare(`${id}_run`)],
      executeTool: async () => textResult("ok"),
    });

  const providers = [
    starting("hangs", never),
    starting("throws", () => Promise.reject(new Error("no licence"))),
    ...["one", "two", "three"].map((id) => starting(id, async () => ({}))),
  ];

  const server = await startPatchbay({ providers, env: { PATCHBAY_START_TIMEOUT_MS: "300" } });
  const scene = await server.newScene();
  for (const { id } of providers) await scene.connect(id, { api_key: "some-key" });

  const list = await scene.tools();
  expect(list.items.map(({ name }) => name)).toEqual(["one_run", "three_run", "two_run"]);
  expect(list.failures).toMatchObject([
    {
      provider: "hangs",
      error: {
        code: "timeout",
        message: "Starting Hangs took more than 0.3 s (PATCHBAY_START_TIMEOUT_MS).",
      },
    },
    { provider: "throws", error: { code: "provider_error", message: "Throws failed: no licence" } },
  ]);

  // Not even a change to the scene makes anyone wait for them again.
  expect(await scene.tools()).toEqual(list);
  await scene.setPolicy({ tool: "one_run", decision: "ask" });
  expect((await scene.tools()).failures).toEqual(list.failures);
  expect(starts).toHaveLength(5);

  expect(
    (await server.send("POST", `${scene.path}/tools/throws_run`, {})).body.error.message,
  ).toContain("no licence");
  await server.stop();
});

describe("writes", () => {
  test.each(["plain", "typed"])(
    "a POST whose socket is dropped is sent once, with its outcome unknown (%s)",
    async (id) => {
      using dropping = startDroppingService((line) => line.startsWith("POST"));
      const { scene } = await connected();
      target = dropping.url;

      // A read first, so that there is a warm connection on which a runtime might retry.
      await scene.call(`${id}_read`);
      const call = await scene.call(`${id}_write`);

      expect(dropping.lines).toEqual(["GET /", "POST /"]);
      expect(call).toMatchObject({
        status: "interrupted",
        error: { code: "outcome_unknown", retryable: false },
      });
      expect(call.result.content[0].text).toContain("Outcome unknown");
    },
  );

  test.each(["plain", "typed"])(
    "a write that never reached the service has plainly failed (%s)",
    async (id) => {
      const { scene } = await connected();
      const closed = startService();
      closed.stop();
      target = closed.url;

      expect(await scene.call(`${id}_write`)).toMatchObject({
        status: "failed",
        error: { code: "service_unreachable", retryable: true },
      });
    },
  );

  test.each([
    ["is accepted, and a later request fails", [200, 500], "outcome_unknown"],
    ["is accepted in words that cannot be read", ["Created"], "outcome_unknown"],
    ["meets a gateway that gave up", [504], "outcome_unknown"],
    ["is answered with 500", [500], "service_error"],
    ["is refused inside a 200", [{ refused: true }], "service_refused"],
  ])("a write that %s is never called retryable", async (_title, replies, code) => {
    const { scene } = await connected();
    service.handle = () => {
      const reply = replies[service.requests.length - 1] ?? replies.at(-1);
      if (typeof reply === "number")
        return Response.json({}, { status: reply, headers: { "retry-after": "0" } });

      return typeof reply === "string" ? new Response(reply, { status: 201 }) : reply;
    };

    expect((await scene.call("typed_write_and_read")).error).toMatchObject({
      code,
      retryable: false,
    });
    expect(service.requests.filter(({ method }) => method === "POST")).toHaveLength(1);
  });

  test("a GET that is marked as a write is sent once", async () => {
    using dropping = startDroppingService(() => true);
    const { scene } = await connected();
    target = dropping.url;

    expect((await scene.call("typed_write_by_get")).error.code).toBe("outcome_unknown");
    expect(dropping.lines).toHaveLength(1);
  });

  test("a write is in the log before it runs", async () => {
    const { scene } = await connected();
    service.handle = async () => (await scene.calls()).map(({ status }) => status);

    expect(await scene.result("plain_write")).toEqual(["running"]);
  });

  test("one idempotency key gives one write and its first result, and refuses other input", async () => {
    const { scene } = await connected();
    const headers = { "idempotency-key": "order-1" };
    service.handle = () => ({ number: service.requests.length });

    const first = await scene.call("plain_write", { note: "a", extra: 1 }, headers);
    const repeat = await scene.call("plain_write", { extra: 1, note: "a" }, headers);
    const other = await patchbay.send(
      "POST",
      `${scene.path}/tools/plain_write`,
      { input: { note: "b" } },
      headers,
    );

    expect(repeat).toEqual(first);
    expect([other.status, other.body.error.code]).toEqual([409, "idempotency_conflict"]);
    expect(service.requests).toHaveLength(1);
  });

  test("ten requests at once under one key make one write, and all get its result", async () => {
    const { scene } = await connected();
    service.handle = () => Bun.sleep(100).then(() => "written");

    const calls = await Promise.all(
      Array.from({ length: 10 }, () => scene.call("plain_write", {}, { "idempotency-key": "k" })),
    );

    expect(service.requests).toHaveLength(1);
    expect(calls).toEqual(calls.map(() => ({ ...calls[0], status: "succeeded" })));
  });
});

describe("sizes", () => {
  test("3 MB of JSON is cut with a mark, and can be read on", async () => {
    const { scene } = await connected();
    const rows = Array.from({ length: 100_000 }, (_, id) => ({ id, name: `Row ${id} 🎉` }));
    const whole = JSON.stringify(rows);
    service.handle = () => rows;

    const call = await scene.call("typed_read");
    const [{ text }] = call.result.content;
    const [, shown, link] = /^(.*)\n\n\[Cut: .*PATCHBAY_MAX_RESULT_CHARS.* GET (\S+)\]$/s.exec(
      text,
    );
    const next = await patchbay.get(link);

    expect(whole.length).toBeGreaterThan(3_000_000);
    expect(text.length).toBeLessThanOrEqual(30_000);
    expect(shown + next.text).toBe(whole.slice(0, next.nextOffset));
    expect(next.length).toBe(whole.length);
  });

  test.each(["plain", "typed"])(
    "a reply without end is read only to the limit (%s)",
    async (id) => {
      const { scene } = await connected();
      const chunk = new Uint8Array(1 << 16).fill(32);
      service.handle = () =>
        new Response(new ReadableStream({ pull: (controller) => controller.enqueue(chunk) }));

      const { error } = await scene.call(`${id}_read`);

      expect(error).toMatchObject({
        code: "reply_too_large",
        message: expect.stringContaining("26,214,400 bytes (PATCHBAY_MAX_REPLY_BYTES)"),
      });
      expect(service.requests).toHaveLength(1);
      await until(() => service.requests[0].signal.aborted, "the connection to close");
    },
  );

  test("NUL and half a character in a reply can be stored and shown", async () => {
    const { scene } = await connected();
    service.handle = () => new Response(new Uint8Array([97, 0, 0xed, 0xa0, 0x80, 98]));

    const { id } = await scene.call("plain_read", { odd: "\0\ud800" });

    expect(await patchbay.get(`/api/calls/${id}`)).toMatchObject({
      input: { odd: "\uFFFD\uFFFD" },
      result: { content: [{ text: expect.stringMatching(/^a\uFFFD+b$/) }] },
    });
  });
});
