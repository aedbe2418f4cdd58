import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { connectMcp, ERAS, textIn } from "../support/mcp/client";
import { usePatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";
import { startGarden } from "../support/sample-providers/garden";
import { makeWorkshop } from "../support/sample-providers/workshop";
import { never, until } from "../support/wait";

const shop = makeWorkshop();
beforeEach(shop.reset);

const garden = startGarden();
afterAll(garden.stop);

const many = testProvider("many", {
  tools: (tool) =>
    Array.from({ length: 126 }, (_, n) =>
      tool({
        name: `many_get_n${n}`,
        description: `Gives number ${n}.`,
        readOnly: true,
        run: () => ({ n }),
      }),
    ),
});

const patchbay = usePatchbay({
  providers: [shop.provider, garden.provider, many],
  env: { PATCHBAY_MCP_WAIT_MS: "1500" },
});

const approve = (callId, decision = "approve") =>
  patchbay.post(`/api/calls/${callId}/approval`, { decision });
const namesIn = async (mcp) => (await mcp.listTools()).tools.map(({ name }) => name);
const OWN = ["patchbay_browse", "patchbay_get_call", "patchbay_read_result"];

describe.each(ERAS)("a %s client", (era) => {
  async function open(settings) {
    const { scene } = await shop.open(patchbay);

    return Object.assign(await connectMcp(era, await scene.agent(settings)), { scene });
  }

  async function openGarden() {
    const scene = await patchbay.newScene();
    await scene.connect("garden", { api_key: "garden-key-1" });
    const basil = await scene.pin(
      "garden",
      "plant",
      (await scene.browse("garden", { type: "plant" })).items[0],
    );

    return Object.assign(await connectMcp(era, await scene.agent()), { scene, basil });
  }

  test("lists tools with titles and annotations, and gets the scene's context", async () => {
    await using mcp = await openGarden();
    const tool = (await mcp.listTools()).tools.find(({ name }) => name === "garden_pull_plant");

    expect(tool).toMatchObject({
      title: `${garden.provider.name}: pull plant`,
      annotations: { readOnlyHint: false, destructiveHint: true },
      _meta: { "patchbay/policy": "ask", "patchbay/assetTypes": { plant: "garden_plant" } },
    });
    expect(JSON.stringify(tool.inputSchema)).not.toContain("assetType");
    expect(mcp.getInstructions()).toContain('"name":"Basil"');
  });

  test("gets structured results and errors, with no secret, and each call is in the log", async () => {
    await using mcp = await open();
    shop.work.read = () => '{"key":"shop-secret-key","id":12345678901234567890}';
    shop.work.write = () => Promise.reject(new Error("Jammed"));

    expect((await mcp.call("shop_read")).structuredContent).toEqual({
      key: "[redacted]",
      id: "12345678901234567890",
    });
    expect(await mcp.call("shop_write")).toMatchObject({
      isError: true,
      structuredContent: { error: { code: "provider_error" } },
    });
    expect(await mcp.call("shop_nothing").catch(({ code }) => code)).toBe(-32602);
    expect((await mcp.scene.calls()).map(({ caller }) => caller.kind)).toEqual(["agent", "agent"]);
  });

  test("with a read-only token sees and makes no write, in either form", async () => {
    await using mcp = await open({ readOnly: true });

    expect(await namesIn(mcp)).toEqual(["shop_read", ...OWN]);
    expect((await mcp.call("patchbay_search_tools")).structuredContent.total).toBe(1);

    for (const [name, input] of [
      ["shop_write"],
      ["patchbay_call_tool", { name: "shop_write" }],
      ["patchbay_describe_tool", { name: "shop_write" }],
    ])
      expect((await mcp.call(name, input)).isError).toBe(true);
    expect(shop.ran).toEqual([]);
  });

  test("sees redacted progress, and can cancel", async () => {
    await using mcp = await open();
    const giveUp = new AbortController();
    const seen = [];

    shop.work.write = (_input, { progress }) => {
      progress("Using shop-secret-key now\n");

      return never();
    };

    const onprogress = ({ message }) => {
      seen.push(message);
      giveUp.abort();
    };
    await expect(
      mcp.call("shop_write", {}, { signal: giveUp.signal, onprogress }),
    ).rejects.toThrow();

    expect(seen).toEqual(["Using [redacted] now\n"]);
    expect((await until(async () => (await mcp.scene.calls())[0].error)).message).toContain(
      "stopped on request",
    );
  });

  test("makes a write once under one idempotency key", async () => {
    await using mcp = await open();
    for (const _ of [1, 2])
      await mcp.call("shop_write", {}, { _meta: { "patchbay/idempotencyKey": "k" } });

    expect(shop.ran).toEqual(["write"]);
  });

  test("without elicitation is given a link, and collects the outcome of an approval", async () => {
    await using mcp = await open();
    await using other = await connectMcp(era, await mcp.scene.agent());

    const waiting = await mcp.call("shop_pay");
    const { callId, url } = waiting.structuredContent;
    expect([waiting.isError, url]).toEqual([true, `${patchbay.url}/calls/${callId}`]);
    expect(textIn(await mcp.call("patchbay_get_call", { callId }))).toContain(url);

    const collecting = mcp.call("patchbay_get_call", { callId });
    await approve(callId);

    expect([textIn(await collecting), shop.ran]).toEqual(["pay done", ["pay"]]);
    expect(textIn(await other.call("patchbay_get_call", { callId }))).toContain("not_found");
  });

  test("reads on in a cut result", async () => {
    await using mcp = await open();
    shop.work.read = () => ({ padding: "x".repeat(50_000), last: "found" });

    const cut = await mcp.call("shop_read");
    const rest = await mcp.call("patchbay_read_result", {
      callId: cut._meta["patchbay/callId"],
      path: "last",
    });

    expect([cut.structuredContent, textIn(rest)]).toEqual([undefined, '"found"']);
  });

  test("gets the compact form above 128 tools or on request, and reaches every tool through it", async () => {
    const compact = [
      "patchbay_search_tools",
      "patchbay_describe_tool",
      "patchbay_call_tool",
      ...OWN,
    ];
    await using asked = await open({ compact: true });
    expect(await namesIn(asked)).toEqual(compact);

    const scene = await patchbay.newScene();
    await scene.connect("many", { api_key: "many-key" });
    await using mcp = await connectMcp(era, await scene.agent());
    await using whole = await connectMcp(era, await scene.agent({ compact: false }));
    expect([await namesIn(mcp), (await namesIn(whole)).length]).toEqual([compact, 129]);

    const [{ name }] = (await mcp.call("patchbay_search_tools", { offset: 125 })).structuredContent
      .tools;
    expect(
      (await mcp.call("patchbay_describe_tool", { name })).structuredContent.inputSchema.type,
    ).toBe("object");
    expect((await mcp.call("patchbay_call_tool", { name })).structuredContent).toEqual({ n: 125 });
  });

  test("reaches Patchbay's own tools through the compact form too", async () => {
    await using mcp = await open({ compact: true });
    const name = "patchbay_search_tools";
    const found = await mcp.call("patchbay_call_tool", { name, input: { query: "shop_write" } });
    const described = await mcp.call("patchbay_describe_tool", { name });

    expect(found.structuredContent.tools[0].name).toBe("shop_write");
    expect(described.structuredContent.inputSchema.properties).toContainKey("query");
    expect(textIn(await mcp.call("patchbay_call_tool", { name: "patchbay_call_tool" }))).toContain(
      "cannot call itself",
    );
  });

  test("reads pinned assets as resources, and browses by tool, template and completion under the scene's policy", async () => {
    await using mcp = await openGarden();
    await using stranger = await open();
    const { resources } = await mcp.listResources();
    const [{ uriTemplate }] = (await mcp.listResourceTemplates()).resourceTemplates;
    const read = async (uri, client = mcp) =>
      JSON.parse((await client.readResource({ uri })).contents[0].text);

    const seen = async () => [
      (
        await mcp.call("patchbay_browse", { provider: "garden", type: "plant" })
      ).structuredContent.items.map(({ name }) => name),
      (await read("patchbay://browse/garden/plant")).items.map(({ name }) => name),
      (
        await mcp.complete({
          ref: { type: "ref/resource", uri: uriTemplate },
          argument: { name: "search", value: "" },
          context: { arguments: { provider: "garden", type: "plant" } },
        })
      ).completion.values,
    ];

    expect(resources).toMatchObject([{ name: "Basil", uri: `patchbay://assets/${mcp.basil.id}` }]);
    expect((await read(resources[0].uri)).health.status).toBe("green");
    await expect(read(resources[0].uri, stranger)).rejects.toThrow("not found");

    for (const names of await seen()) expect(names.length).toBeGreaterThan(1);

    await patchbay.ok("PUT", `${mcp.scene.path}/pinned-only/garden`, { enabled: true });
    expect(await seen()).toEqual([["Basil"], ["Basil"], ["Basil"]]);

    await mcp.scene.setPolicy({ provider: "garden", decision: "ask" });
    expect(
      textIn(await mcp.call("patchbay_browse", { provider: "garden", type: "plant" })),
    ).toContain("denied");
    await expect(read("patchbay://browse/garden/plant")).rejects.toThrow("denied");
  });
});

describe("a client that opens links", () => {
  async function open(onLink) {
    const { scene } = await shop.open(patchbay);
    const mcp = await connectMcp("modern", await scene.agent(), { elicitation: { url: {} } });
    mcp.setRequestHandler("elicitation/create", async ({ params }) => ({
      action: await onLink(params.url.split("/").at(-1)),
    }));

    return Object.assign(mcp, { scene });
  }

  test("sees an approval and then a question through, within one call", async () => {
    shop.work.pay = (_input, { ask }) => ask.text("Name?");

    await using mcp = await open(async (callId) => {
      const { question } = await patchbay.get(`/api/calls/${callId}`);
      await (question
        ? patchbay.post(`/api/calls/${callId}/answer`, { questionId: question.id, value: "Ada" })
        : approve(callId));

      return "accept";
    });

    expect([textIn(await mcp.call("shop_pay")), shop.ran]).toEqual(["Ada", ["pay"]]);
  });

  test.each([
    ["accept", "Not finished yet", "awaiting_approval"],
    ["cancel", "Not finished yet", "awaiting_approval"],
    ["decline", "withdrawn", "interrupted"],
  ])("cannot approve by answering %s", async (action, words, status) => {
    await using mcp = await open(() => action);

    expect(textIn(await mcp.call("shop_pay"))).toContain(words);
    expect([(await mcp.scene.calls()).map((call) => call.status), shop.ran]).toEqual([
      [status],
      [],
    ]);
  });

  test("has a state that works once, for its own token and request", async () => {
    const { scene } = await shop.open(patchbay);
    const [{ client }, other] = [await scene.agent(), await scene.agent()];

    const _meta = {
      "io.modelcontextprotocol/protocolVersion": "2026-07-28",
      "io.modelcontextprotocol/clientInfo": { name: "test", version: "1" },
      "io.modelcontextprotocol/clientCapabilities": { elicitation: { url: {} } },
    };
    const headers = {
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
      "mcp-protocol-version": "2026-07-28",
      "mcp-method": "tools/call",
      "mcp-name": "shop_pay",
    };
    const send = async (from, params) =>
      (
        await from.send(
          "POST",
          "/mcp",
          {
            jsonrpc: "2.0",
            id: 1,
            method: "tools/call",
            params: { name: "shop_pay", _meta, ...params },
          },
          headers,
        )
      ).body;

    const { requestState } = (await send(client)).result;
    await approve((await scene.calls())[0].id);

    expect((await send(other.client, { requestState })).error.code).toBe(-32602);
    expect((await send(client, { requestState: requestState.slice(0, -4) })).error.code).toBe(
      -32602,
    );
    expect(textIn((await send(client, { requestState, arguments: { more: 1 } })).result)).toContain(
      "other input",
    );
    expect(textIn((await send(client, { requestState })).result)).toBe("pay done");
    expect(textIn((await send(client, { requestState })).result)).toContain("has been used");
    expect(shop.ran).toEqual(["pay"]);
  });
});

test("audio and files in a result are redacted and bounded", async () => {
  await using mcp = await connectMcp("modern", await (await shop.open(patchbay)).scene.agent());
  const file = (resource) => ({
    type: "resource",
    resource: { uri: "file:///shop-secret-key", ...resource },
  });

  shop.work.read = () => ({
    content: [
      file({ text: "Key: shop-secret-key" }),
      file({ blob: btoa("a shop-secret-key") }),
      { type: "audio", mimeType: "audio/wav", data: Buffer.alloc(4_000_000).toString("base64") },
    ],
  });

  expect((await mcp.call("shop_read")).content).toEqual([
    { type: "resource", resource: { uri: "file:///[redacted]", text: "Key: [redacted]" } },
    { type: "text", text: expect.stringContaining("hold a secret") },
    { type: "text", text: expect.stringContaining("4,000,000 bytes was left out") },
  ]);
});

test("/mcp refuses a stranger, a person, another site's page and a body that is not JSON", async () => {
  const { client } = await (await patchbay.newScene()).agent();
  const ping = { jsonrpc: "2.0", id: 1, method: "ping" };

  expect((await patchbay.as().send("POST", "/mcp", ping)).status).toBe(401);
  expect((await patchbay.send("POST", "/mcp", ping)).status).toBe(403);
  expect((await client.send("POST", "/mcp", ping, { origin: "https://evil.example" })).status).toBe(
    403,
  );
  expect((await client.send("POST", "/mcp", "{")).body.error.code).toBe(-32700);
});
