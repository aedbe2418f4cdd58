import { beforeEach, expect, test } from "bun:test";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { textIn } from "../support/mcp/client";
import { runCommand, usePatchbay } from "../support/patchbay";
import { makeWorkshop } from "../support/sample-providers/workshop";
import { ROOT, scratchFolder } from "../support/scratch";
import { freePort, never, until } from "../support/wait";

const shop = makeWorkshop();
beforeEach(shop.reset);

const patchbay = usePatchbay({ providers: [shop.provider] });

async function throughBridge(env, mode = "legacy") {
  const client = new Client({ name: "desktop", version: "1" }, { versionNegotiation: { mode } });
  const args = ["--no-install", join(ROOT, "server/src/cli/main.ts"), "mcp"];
  const transport = new StdioClientTransport({
    command: process.execPath,
    args,
    env,
    cwd: scratchFolder(),
    stderr: "ignore",
  });

  await client.connect(transport);

  return Object.assign(client, { [Symbol.asyncDispose]: () => client.close() });
}

test.each([
  ["legacy", "legacy"],
  ["modern", "auto"],
])("a %s client lists, calls, sees progress and cancels through stdio", async (era, mode) => {
  const { scene } = await shop.open(patchbay);
  const env = { PATCHBAY_URL: patchbay.url, PATCHBAY_TOKEN: (await scene.agent()).client.token };
  await using mcp = await throughBridge(env, mode);

  expect(mcp.getProtocolEra()).toBe(era);
  expect((await mcp.listTools()).tools[0].name).toBe("shop_read");
  expect(textIn(await mcp.callTool({ name: "shop_read" }))).toBe("read done");

  shop.work.write = (_input, { progress }) => never(progress("Working\n"));
  const giveUp = new AbortController();
  await expect(
    mcp.callTool(
      { name: "shop_write" },
      { signal: giveUp.signal, onprogress: () => giveUp.abort() },
    ),
  ).rejects.toThrow();

  expect((await until(async () => (await scene.calls())[0].error)).message).toContain(
    "stopped on request",
  );
});

test("requests that are open when the input ends are answered before the bridge exits", async () => {
  const { scene } = await shop.open(patchbay);
  const env = { PATCHBAY_URL: patchbay.url, PATCHBAY_TOKEN: (await scene.agent()).client.token };
  shop.work.write = () => Bun.sleep(300).then(() => "written late");

  // Together the lists are more than a pipe holds, and the last line has no line break.
  const requests = [
    ...Array.from({ length: 60 }, () => ({ method: "tools/list" })),
    { method: "tools/call", params: { name: "shop_write" } },
  ].map((request, id) => JSON.stringify({ jsonrpc: "2.0", id, ...request }));

  const stdin = Buffer.from(requests.join("\n"));
  const { code, stdout, stderr } = await runCommand(["mcp"], env, {}, { stdin }).ended;
  const answers = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

  expect([code, stderr]).toEqual([0, ""]);
  expect(answers.filter(({ result }) => result?.tools)).toHaveLength(60);
  expect(textIn(answers.find(({ id }) => id === 60).result)).toBe("written late");
});

test("a wrong token, a server that is away and a missing token are each named", async () => {
  const away = `http://127.0.0.1:${freePort()}`;

  await expect(
    throughBridge({ PATCHBAY_URL: patchbay.url, PATCHBAY_TOKEN: "pbt_wrong" }),
  ).rejects.toThrow("not valid");
  await expect(throughBridge({ PATCHBAY_URL: away, PATCHBAY_TOKEN: "pbt_any" })).rejects.toThrow(
    `Patchbay at ${away}`,
  );
  expect(await runCommand(["mcp"]).ended).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("PATCHBAY_TOKEN"),
  });
});

test("a line that is no message is named in plain words, and the next is answered", async () => {
  const { scene } = await shop.open(patchbay);
  const env = { PATCHBAY_URL: patchbay.url, PATCHBAY_TOKEN: (await scene.agent()).client.token };
  const stdin = Buffer.from('{"id":9}\n{"jsonrpc":"2.0","id":1,"method":"tools/list"}\n');

  const { stdout, stderr } = await runCommand(["mcp"], env, {}, { stdin }).ended;

  expect(Bun.stripANSI(stderr)).toBe(
    "patchbay: A line of input is not a JSON-RPC message, and was skipped.\n",
  );
  expect(JSON.parse(stdout).result.tools[0].name).toBe("shop_read");
});
