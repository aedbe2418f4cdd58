import { expect, test } from "bun:test";
import { join } from "node:path";
import { connectMcp, textIn } from "../support/mcp/client";
import { READ_ONLY, startUpstream, upstreamTool } from "../support/mcp/upstream";
import { usePatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { until } from "../support/wait";

const STEPS = 20_000;
const TOOL = upstreamTool("work", READ_ONLY);

const flood = (progressToken, steps) =>
  Array.from({ length: steps }, (_, index) =>
    JSON.stringify({
      jsonrpc: "2.0",
      method: "notifications/progress",
      params: { progressToken, progress: index + 1 },
    }),
  );

/** It never answers a call, so its last step can arrive only by being held and then sent. */
const PROGRAM = `
  const flood = ${flood};
  for await (const line of console) {
    const { id, method, params } = JSON.parse(line);
    const result = {
      initialize: { protocolVersion: "2025-06-18", capabilities: { tools: {} }, serverInfo: { name: "busy", version: "1" } },
      "tools/list": { tools: [${JSON.stringify(TOOL)}] },
    }[method];

    if (result) console.log(JSON.stringify({ jsonrpc: "2.0", id, result }));
    if (method === "tools/call") console.log(flood(params._meta.progressToken, ${STEPS}).join("\\n"));
  }`;

const patchbay = usePatchbay(() => {
  const mcpServers = { busy: { command: process.execPath, args: ["busy.mjs"] } };
  const folder = scratchFolder({
    "busy.mjs": PROGRAM,
    "servers.json": JSON.stringify({ mcpServers }),
  });

  return {
    env: {
      PATCHBAY_MCP_SERVERS: join(folder, "servers.json"),
      PATCHBAY_START_TIMEOUT_MS: "30000",
      // Room for every step, so that only the throttle can leave one out.
      PATCHBAY_MAX_RESULT_CHARS: "1000000",
    },
  };
});

function watch(client, name) {
  const steps = [];
  const onprogress = ({ message }) => steps.push(...message.trim().split("\n").map(Number));

  return { steps, answer: client.call(name, {}, { onprogress }) };
}

function expectThinned(steps) {
  expect(steps.slice(0, 3)).toEqual([1, 2, 3]);
  expect(steps).toEqual(steps.toSorted((a, b) => a - b));
  expect(steps.at(-1)).toBe(STEPS);
  expect(steps.length).toBeLessThan(STEPS / 10);
}

test("a program's flood of progress is thinned, and its last step still comes", async () => {
  const scene = await patchbay.newScene();
  await until(async () => (await scene.assets()).length === 1);
  await using client = await connectMcp("modern", await scene.agent());

  const { steps, answer } = watch(client, "mcp_busy_work");
  answer.catch(() => {});
  await until(() => steps.includes(STEPS));

  expectThinned(steps);
});

test("a flood of progress over HTTP is thinned, and the answer follows its last step", async () => {
  using upstream = startUpstream([TOOL], ({ id, method, params }) => {
    if (method !== "tools/call") return undefined;

    const result = { content: [{ type: "text", text: "Done" }] };
    const events = [
      ...flood(params._meta.progressToken, STEPS),
      JSON.stringify({ jsonrpc: "2.0", id, result }, null, 1).replaceAll("\n", "\r\ndata: "),
    ];

    return new Response(events.map((data) => `data: ${data}\r\n\r\n`).join(""), {
      headers: { "content-type": "text/event-stream" },
    });
  });
  const scene = await patchbay.newScene();
  await scene.connect("mcp", { name: "wiki", url: upstream.url });
  await using client = await connectMcp("modern", await scene.agent());

  const { steps, answer } = watch(client, "mcp_wiki_work");

  expect(textIn(await answer)).toBe("Done");
  expectThinned(steps);
});
