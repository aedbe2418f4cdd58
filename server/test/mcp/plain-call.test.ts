import { beforeEach, expect, test } from "bun:test";
import { usePatchbay } from "../support/patchbay";
import { makeWorkshop } from "../support/sample-providers/workshop";

const shop = makeWorkshop();
const patchbay = usePatchbay({ providers: [shop.provider] });
beforeEach(() => void shop.reset());

const [OLD, NEW] = ["2025-11-25", "2026-07-28"];

const ENVELOPE = {
  "io.modelcontextprotocol/protocolVersion": NEW,
  "io.modelcontextprotocol/clientCapabilities": {},
};

async function open() {
  const { token } = (await (await shop.open(patchbay)).scene.agent()).client;

  return (revision, { name = "shop_read", meta, headers, params, message } = {}) => {
    const _meta = { ...(revision === NEW && ENVELOPE), ...meta };
    const all = {
      authorization: `Bearer ${token}`,
      accept: "application/json, text/event-stream",
      "content-type": "application/json",
      "mcp-protocol-version": revision,
      "mcp-method": "tools/call",
      "mcp-name": name,
      ...headers,
    };

    return fetch(`${patchbay.url}/mcp`, {
      method: "POST",
      headers: Object.entries(all).filter(([, value]) => value !== undefined),
      body: JSON.stringify({
        jsonrpc: "2.0",
        id: 7,
        method: "tools/call",
        params: { name, arguments: {}, _meta, ...params },
        ...message,
      }),
    });
  };
}

async function messagesOf(response) {
  const text = (await response.text()).replace(/call_[0-9a-f]{32}/g, "call_id");

  return (text.match(/(?<=^data: ).+$/gm) ?? [text]).map((line) => JSON.parse(line));
}

test.each([OLD, NEW])(
  "under %s, a plain call gets the very answer that the SDK gives",
  async (revision) => {
    const send = await open();
    const image = { type: "image", data: "AAAA", mimeType: "image/png" };
    const works = [
      () => ({ n: 1 }),
      () => ({ content: [{ type: "text", text: "A picture" }, image] }),
      () => Promise.reject(new Error("It broke")),
    ];

    for (const name of ["shop_read", "shop_pay", "shop_nothing", "patchbay_get_call"]) {
      for (const work of name === "shop_read" ? works : [undefined]) {
        shop.work.read = work;

        // A member that the protocol does not know keeps a request from being plain.
        const viaSdk = await send(revision, { name, params: { unknown: true } });
        const plain = await send(revision, { name });

        expect([plain.status, await messagesOf(plain)]).toEqual([
          viaSdk.status,
          await messagesOf(viaSdk),
        ]);
      }
    }
  },
);

test.each([
  [OLD, { headers: { accept: "application/json" } }],
  [OLD, { headers: { "content-type": "text/plain" } }],
  [OLD, { headers: { "mcp-protocol-version": "1999-01-01" } }],
  [OLD, { headers: { "mcp-protocol-version": NEW } }],
  [OLD, { meta: { progressToken: {} } }],
  [OLD, { message: { id: null } }],
  [OLD, { params: { arguments: [] } }],
  [NEW, { headers: { "mcp-protocol-version": OLD } }],
  [NEW, { headers: { "mcp-protocol-version": undefined } }],
  [NEW, { headers: { "mcp-method": undefined } }],
  [NEW, { headers: { "mcp-method": "tools/list" } }],
  [NEW, { headers: { "mcp-name": undefined } }],
  [NEW, { headers: { "mcp-name": "shop_write" } }],
  [NEW, { meta: { "io.modelcontextprotocol/clientCapabilities": undefined } }],
  [NEW, { meta: { "io.modelcontextprotocol/clientInfo": 5 } }],
])(
  "under %s, %j is refused and runs nothing, also after a good request",
  async (revision, fault) => {
    const send = await open();
    await send(revision);

    const [answer] = await messagesOf(await send(revision, fault));

    expect([typeof answer.error.code, shop.ran]).toEqual(["number", ["read"]]);
  },
);

test("a call that takes long goes on as a stream, and runs once", async () => {
  const send = await open();
  const end = Promise.withResolvers();
  shop.work.write = () => end.promise;

  const response = await send(OLD, { name: "shop_write" });
  end.resolve("Written");

  expect(response.headers.get("content-type")).toStartWith("text/event-stream");
  expect(await messagesOf(response)).toMatchObject([
    { result: { content: [{ text: "Written" }] } },
  ]);
  expect(shop.ran).toEqual(["write"]);
});
