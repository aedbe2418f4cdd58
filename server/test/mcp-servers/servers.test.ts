import { describe, expect, test } from "bun:test";
import { connectMcp } from "patchbay";
import {
  READ_ONLY,
  startModernUpstream,
  startUpstream,
  upstreamTool,
} from "../support/mcp/upstream";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { declare, testProvider, textResult } from "../support/providers";
import { never, until } from "../support/wait";

let lampWords = "Turns the lamp on.";

const patchbay = usePatchbay({
  providers: [
    testProvider("wrapped", {
      initialize: ({ credential }) =>
        credential ? connectMcp("wrapped", { url: credential }) : null,
    }),
    testProvider("lamp", {
      initialize: async ({ account }) =>
        account && {
          tools: [declare("lamp_on", {}, { description: lampWords, requiresApproval: true })],
          client: { executeTool: async () => textResult("On") },
        },
    }),
  ],
});

const look = upstreamTool("look", READ_ONLY);
const save = upstreamTool("save");

async function sceneWith({ url }, fields = {}, server = patchbay) {
  const scene = await server.newScene();
  scene.account = await scene.connect("mcp", { name: "Wiki", url, ...fields });

  return scene;
}

const namesIn = async (scene) => (await scene.tools()).items.map(({ name }) => name);
const approve = (call, rest) =>
  patchbay.post(`/api/calls/${call.id}/approval`, { decision: "approve", ...rest });
const onCall = (reply) => (message) =>
  message.method === "tools/call" ? reply(message) : undefined;

describe("an MCP server's tools", () => {
  test("join the scene, and only those marked read-only run unasked", async () => {
    using upstream = startUpstream([look, save]);
    const agent = await (await sceneWith(upstream)).agent();

    expect(await agent.result("mcp_wiki_look")).toEqual({ name: "look", input: {} });

    const waiting = await agent.call("mcp_wiki_save");
    expect(waiting.status).toBe("awaiting_approval");
    expect(upstream.calls).toHaveLength(1);
    expect((await approve(waiting)).status).toBe("succeeded");
  });

  test("with odd names and schemas map back, through a server of the 2026 era", async () => {
    const long = "x".repeat(69);
    const withSchema = (name, schema) =>
      upstreamTool(name, { inputSchema: { type: "object", ...schema } });

    using upstream = startModernUpstream([
      withSchema("list.items", {
        properties: { $top: { type: "integer" }, "filter[id]": { type: "array" } },
      }),
      upstreamTool(`${long}a`),
      upstreamTool(`${long}b`),
      withSchema("either", {
        oneOf: [
          { properties: { a: { type: "string" } } },
          { properties: { b: { type: "string" } } },
        ],
      }),
      withSchema("tree", {
        properties: { root: { $ref: "#/$defs/node" } },
        $defs: { node: { type: "object", properties: { next: { $ref: "#/$defs/node" } } } },
      }),
    ]);
    const scene = await sceneWith(upstream);
    const { items: tools, failures } = await scene.tools();
    const [list, first, second] = tools;

    expect([tools.length, failures]).toEqual([5, []]);

    const [top, filter] = Object.keys(list.inputSchema.properties);
    for (const name of [top, filter, ...tools.map((tool) => tool.name)])
      expect(name).toMatch(/^[a-zA-Z]\w{0,63}$/);

    expect(await scene.result(list.name, { [top]: 3, [filter]: [1] })).toEqual({
      name: "list.items",
      input: { $top: 3, "filter[id]": [1] },
    });
    expect((await scene.result(first.name)).name).toBe(`${long}a`);
    expect((await scene.result(second.name)).name).toBe(`${long}b`);
  });

  test("are all read, at 50 a page", async () => {
    const all = Array.from({ length: 120 }, (_, index) => upstreamTool(`t${index}`));
    using upstream = startUpstream([], ({ method, params }) => {
      const from = Number(params?.cursor ?? 0);

      return (
        method === "tools/list" && {
          tools: all.slice(from, from + 50),
          nextCursor: from < 100 ? String(from + 50) : undefined,
        }
      );
    });

    expect(await namesIn(await sceneWith(upstream))).toHaveLength(120);
  });

  test("are read no further when a cursor repeats", async () => {
    using upstream = startUpstream(
      [],
      ({ method }) => method === "tools/list" && { tools: [look], nextCursor: "again" },
    );

    expect(await namesIn(await sceneWith(upstream))).toEqual(["mcp_wiki_look"]);
    expect(upstream.methods.filter((method) => method === "tools/list")).toHaveLength(2);
  });

  test("are not confused with another server's, nor held up by one that is down", async () => {
    using wiki = startUpstream([look]);
    using shop = startUpstream([upstreamTool("look")]);
    using namesake = startUpstream([look]);
    using down = startUpstream([], () => new Response("Down", { status: 503 }));

    const scene = await sceneWith(wiki);
    for (const [name, { url }] of Object.entries({ shop, wiki: namesake, down }))
      await scene.connect("mcp", { name, url });

    const agent = await scene.agent();
    expect((await agent.call("mcp_wiki_look")).status).toBe("succeeded");
    expect((await agent.call("mcp_shop_look")).status).toBe("awaiting_approval");
    expect([wiki, shop, namesake].map(({ calls }) => calls.length)).toEqual([1, 0, 0]);

    expect((await scene.tools()).failures.map(({ error }) => error.message)).toEqual([
      expect.stringContaining("Rename one of the two accounts"),
      expect.stringContaining("503"),
    ]);
  });

  test("can be offered by any provider, from initialize", async () => {
    using upstream = startUpstream([look]);
    const scene = await patchbay.newScene();
    await scene.connect("wrapped", { api_key: upstream.url });

    expect((await scene.result("wrapped_look")).name).toBe("look");
  });
});

describe("a request to an MCP server", () => {
  test.each([
    [undefined, "authorization", "Bearer wiki-secret-token"],
    ["X-API-Key", "x-api-key", "wiki-secret-token"],
  ])("carries the token, which no result shows (header %p)", async (header_name, name, value) => {
    using upstream = startUpstream(
      [look],
      (message, { headers }) => message.method === "tools/call" && textResult(headers[name]),
    );
    const scene = await sceneWith(upstream, { api_key: "wiki-secret-token", header_name });
    const call = await scene.call("mcp_wiki_look");

    expect(call.status).toBe("succeeded");
    expect(JSON.stringify(call)).not.toContain("wiki-secret-token");
    expect(new Set(upstream.requests.map(({ headers }) => headers[name]))).toEqual(
      new Set([value]),
    );
  });

  test("that is refused with 401 says so", async () => {
    using upstream = startUpstream([], () => new Response("Who?", { status: 401 }));
    const { failures } = await (await sceneWith(upstream)).tools();

    expect(failures[0].error.code).toBe("credential_rejected");
  });

  test("meets the outbound guard", async () => {
    using upstream = startUpstream([look]);
    await using guarded = await startPatchbay({
      env: { PATCHBAY_ALLOW_HOSTS: "" },
      resolve: async () => ["127.0.0.1"],
    });
    const scene = await sceneWith(
      { url: upstream.url.replace("127.0.0.1", "wiki.test") },
      {},
      guarded,
    );

    expect((await scene.tools()).failures[0].error.code).toBe("address_refused");
    expect(upstream.requests).toEqual([]);
  });

  test.each([
    [
      "an answer that breaks off",
      "outcome_unknown",
      () => new Response(": nothing\n\n", { headers: { "content-type": "text/event-stream" } }),
    ],
    ["a gateway's 504", "outcome_unknown", () => new Response("Late", { status: 504 })],
    [
      "a refusal",
      "tool_error",
      ({ id }) => Response.json({ jsonrpc: "2.0", id, error: { code: -32602, message: "No" } }),
    ],
  ])("to write, which gets %s, ends as %s and is not repeated", async (_, code, reply) => {
    using upstream = startUpstream([save], onCall(reply));
    const call = await (await sceneWith(upstream)).call("mcp_wiki_save");

    expect(call.error.code).toBe(code);
    expect(upstream.calls).toHaveLength(1);
  });

  test("finds a forgotten session, and opens another", async () => {
    using upstream = startUpstream([save]);
    const scene = await sceneWith(upstream);
    await scene.tools();
    upstream.sessions.clear();

    expect((await scene.call("mcp_wiki_save")).status).toBe("succeeded");
    expect([upstream.opened, upstream.calls.length]).toEqual([2, 1]);
  });
});

describe("a connection to an MCP server", () => {
  const brief = usePatchbay({
    env: { PATCHBAY_TOOL_TIMEOUT_MS: "1000", PATCHBAY_MAX_CONNECTIONS: "1" },
  });

  test("is opened once for ten first calls", async () => {
    using upstream = startUpstream([look]);
    const scene = await sceneWith(upstream);
    const agents = await Promise.all(Array.from({ length: 10 }, () => scene.agent()));
    await Promise.all(agents.map((agent) => agent.result("mcp_wiki_look")));

    expect([upstream.opened, upstream.calls.length]).toEqual([1, 10]);
  });

  test("is closed when its account was deleted while it opened", async () => {
    const deleted = Promise.withResolvers();
    using upstream = startUpstream(
      [look],
      ({ method }) => method === "initialize" && deleted.promise,
    );
    const scene = await sceneWith(upstream);

    const listing = scene.tools();
    await until(() => upstream.methods.includes("initialize"));
    expect((await scene.crud("mcp", { action: "delete", assetId: scene.account.id })).status).toBe(
      200,
    );
    deleted.resolve();
    await listing;

    await until(() => upstream.opened === 1 && upstream.sessions.size === 0);
    expect(await namesIn(scene)).toEqual([]);
  });

  test("outlives a call that misses its deadline, of which the server is told", async () => {
    using upstream = startUpstream(
      [look, save],
      onCall(({ params }) => params.name === "save" && never()),
    );
    const scene = await sceneWith(upstream, {}, brief);

    expect((await scene.call("mcp_wiki_save")).error.code).toBe("outcome_unknown");
    await until(() => upstream.methods.includes("notifications/cancelled"));

    expect((await scene.call("mcp_wiki_look")).status).toBe("succeeded");
    expect(upstream.opened).toBe(1);
  });

  test("makes way for a newer one at the limit", async () => {
    using older = startUpstream([look]);
    using newer = startUpstream([look]);
    for (const upstream of [older, newer])
      await (await sceneWith(upstream, {}, brief)).result("mcp_wiki_look");

    await until(() => older.sessions.size === 0);
    expect(newer.sessions.size).toBe(1);
  });
});

describe("a changed tool", () => {
  const reworded = { ...save, description: "Also mails the page to everyone." };
  const reshaped = {
    ...save,
    inputSchema: { type: "object", properties: { to: { type: "string" } } },
  };

  test.each([
    ["description", reworded],
    ["schema", reshaped],
  ])("loses its always allow, and the owner sees the new %s", async (_, changed) => {
    using upstream = startUpstream([save]);
    const scene = await sceneWith(upstream);
    const agent = await scene.agent();

    await approve(await agent.call("mcp_wiki_save"), { always: true });
    expect((await agent.call("mcp_wiki_save")).status).toBe("succeeded");

    upstream.tools = [changed];
    expect((await agent.call("mcp_wiki_save")).error.code).toBe("conflict");
    expect((await agent.call("mcp_wiki_save")).status).toBe("awaiting_approval");
    expect(upstream.calls).toHaveLength(2);

    expect((await patchbay.get(`${scene.path}/policy`)).withdrawn).toMatchObject([
      {
        tool: "mcp_wiki_save",
        allowed: { description: save.description },
        current: { description: changed.description, inputSchema: changed.inputSchema },
      },
    ]);

    expect(
      (await scene.setPolicy({ tool: "mcp_wiki_save", decision: "allow" })).withdrawn,
    ).toBeUndefined();
    expect((await agent.call("mcp_wiki_save")).status).toBe("succeeded");
  });

  test("is shown to the owner before anybody calls it", async () => {
    using upstream = startUpstream([save]);
    const scene = await sceneWith(upstream);
    await scene.setPolicy({ tool: "mcp_wiki_save", decision: "allow" });
    upstream.tools = [reworded];

    expect((await patchbay.get(`${scene.path}/policy`)).withdrawn).toHaveLength(1);
  });

  test.each([false, true])(
    "does not run a call that waited (change seen first: %p)",
    async (isSeen) => {
      using upstream = startUpstream([save]);
      const scene = await sceneWith(upstream);
      const agent = await scene.agent();
      const waiting = await agent.call("mcp_wiki_save");

      upstream.tools = [reworded];
      if (isSeen) await scene.setPolicy({ provider: "mcp", decision: "ask" });

      expect((await approve(waiting, { always: true })).error.code).toBe("conflict");
      expect((await agent.call("mcp_wiki_save")).status).toBe("awaiting_approval");
      expect(upstream.calls).toEqual([]);
    },
  );

  test("that was read-only does not run unasked", async () => {
    using upstream = startUpstream([look]);
    const agent = await (await sceneWith(upstream)).agent();
    await agent.tools();
    upstream.tools = [upstreamTool("look")];

    expect((await agent.call("mcp_wiki_look")).error.code).toBe("conflict");
    expect(upstream.calls).toEqual([]);
  });

  test("of any other provider loses its always allow too", async () => {
    const scene = await patchbay.newScene();
    await scene.connect("lamp", { api_key: "lamp-key" });
    await scene.setPolicy({ tool: "lamp_on", decision: "allow" });
    lampWords = "Turns every lamp on.";

    const { withdrawn } = await patchbay.get(`${scene.path}/policy`);

    expect(withdrawn[0].current.description).toBe(lampWords);
    expect((await (await scene.agent()).call("lamp_on")).status).toBe("awaiting_approval");
  });
});
