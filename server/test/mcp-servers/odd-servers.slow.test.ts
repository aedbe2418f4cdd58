import { expect, test } from "bun:test";
import { secretsIn } from "../../src/providers/mcp/account";
import { startUpstream } from "../support/mcp/upstream";
import { usePatchbay } from "../support/patchbay";
import { startService } from "../support/service";
import { until } from "../support/wait";

const patchbay = usePatchbay();

const ECHO = { name: "echo", inputSchema: { type: "object" }, annotations: { readOnlyHint: true } };

/** A server written by hand, since the SDK would not send what these tests need. */
function startServer(tools, onCall) {
  return startService((request) => {
    const { id, method } = JSON.parse(request.text || "{}");
    if (id === undefined) return new Response(null, { status: request.text ? 202 : 405 });

    const result = {
      initialize: () => ({
        protocolVersion: "2025-06-18",
        capabilities: { tools: {} },
        serverInfo: { name: "odd", version: "1" },
      }),
      "tools/list": () => ({ tools }),
      "tools/call": () => onCall(request),
    }[method]?.();

    return {
      jsonrpc: "2.0",
      id,
      ...(result ? { result } : { error: { code: -32601, message: "No such method" } }),
    };
  });
}

async function add(server, fields) {
  const scene = await patchbay.newScene();

  return {
    scene,
    account: await scene.connect("mcp", { name: "odd", url: `${server.url}/mcp`, ...fields }),
  };
}

const saying = (text) => ({ content: [{ type: "text", text }] });
const textsOf = ({ result }) => result.content.map(({ text }) => text);

test("a malformed tool does not cost the server its others", async () => {
  const union = {
    name: "union",
    inputSchema: { oneOf: [{ type: "object", properties: { a: { type: "string" } } }] },
  };
  using server = startServer([union, { name: "bare" }, 7, ECHO]);

  const { items } = await (await add(server)).scene.tools();

  expect(items.map(({ name }) => name)).toEqual(["mcp_odd_union", "mcp_odd_bare", "mcp_odd_echo"]);
});

test.each([
  ["Found 2 rows", ["Found 2 rows", '{"rows":[1,2]}']],
  ['{ "rows": [1, 2] }', ['{ "rows": [1, 2] }']],
])("a structured result beside the text %s comes once", async (text, expected) => {
  using server = startServer([ECHO], () => ({
    ...saying(text),
    structuredContent: { rows: [1, 2] },
  }));

  expect(textsOf(await (await add(server)).scene.call("mcp_odd_echo"))).toEqual(expected);
});

test("a token pasted with its scheme is hidden without it too", async () => {
  using server = startServer([ECHO], () => saying("Your token is tok-abcdef-123"));
  const { scene } = await add(server, { api_key: "Bearer tok-abcdef-123" });

  expect(textsOf(await scene.call("mcp_odd_echo"))).toEqual(["Your token is [redacted]"]);
});

test("a key in the URL is refused, and can be sent there as a secret", async () => {
  using server = startServer([ECHO], ({ query }) => saying(JSON.stringify(query)));

  await expect(add(server, { url: `${server.url}/mcp?api_key=url-secret-123` })).rejects.toThrow(
    "must not contain a key",
  );

  const { scene } = await add(server, { api_key: "url-secret-123", header_name: "?api_key" });
  expect(await scene.result("mcp_odd_echo")).toEqual({ api_key: "[redacted]" });
});

test("a member cannot rename an account out from under a rule", async () => {
  using server = startServer([ECHO]);
  const { scene, account } = await add(server);
  const rename = async (client, name) =>
    (
      await client
        .scene(scene.id)
        .crud("mcp", { action: "edit", assetId: account.id, fields: { name } })
    ).status;
  const member = await patchbay.invite(scene);

  expect(await rename(member, "even")).toBe(200);
  await scene.setPolicy({ tool: "mcp_even_echo", decision: "deny" });

  expect([await rename(member, "odd"), await rename(patchbay, "odd")]).toEqual([403, 200]);
});

test("secrets are found in a program's arguments and URLs, and ordinary values are not", () => {
  const secrets = secretsIn({
    command: "server",
    args: ["--api-key=first-secret", "--token", "second-secret", "--folder", "/srv/shared"],
    env: {
      REPO_PAT: "third-secret",
      DATABASE_URL: "postgres://me:fourth-secret@db/app",
      LOG_LEVEL: "everything",
    },
  });

  expect(Object.values(secrets).sort()).toEqual([
    "first-secret",
    "fourth-secret",
    "second-secret",
    "third-secret",
  ]);
});

test("a result with content of an unknown type is refused in plain words", async () => {
  using server = startServer([ECHO], () => ({ content: [{ type: "hologram" }] }));

  expect((await (await add(server)).scene.call("mcp_odd_echo")).error.message).toBe(
    "The MCP server gave a result that MCP does not allow, such as content of an unknown type.",
  );
});

const healthOf = async ({ id }) => (await patchbay.get(`/api/assets/${id}?refresh=true`)).health;
const page = () => new Response("<p>Hello</p>", { headers: { "content-type": "text/html" } });

test.each([
  ["a page", page, "red", /text\/html/],
  ["other JSON", () => ({ ok: 1 }), "red", /^[^{]+ not an MCP message\.$/],
  ["404", () => new Response(null, { status: 404 }), "red", /404/],
  ["401", () => new Response(null, { status: 401 }), "red", /401/],
  ["503", () => new Response(null, { status: 503 }), "unknown", /503/],
])(
  "an account whose URL answers with %s says so in its health",
  async (_, answer, status, cause) => {
    using server = startService(answer);

    expect(await healthOf((await add(server)).account)).toEqual({
      status,
      reason: expect.stringMatching(cause),
    });
  },
);

test("health follows the server, even while a connection is open", async () => {
  using server = startServer([ECHO]);
  const { scene, account } = await add(server);
  const { handle } = server;
  await scene.tools();

  server.handle = page;
  expect((await healthOf(account)).status).toBe("red");

  server.handle = handle;
  expect((await healthOf(account)).status).toBe("green");
});

test("a check of health leaves no session open", async () => {
  using upstream = startUpstream([ECHO]);
  const { account } = await add(upstream, { url: upstream.url });

  expect((await healthOf(account)).status).toBe("green");
  await until(() => upstream.sessions.size === 0);
});
