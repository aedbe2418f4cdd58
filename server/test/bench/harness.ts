/** What the benchmarks share: processes to measure, and load that checks every answer. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { startPostgres } from "../support/servers/postgres";
import { startRedis } from "../support/servers/redis";

const CONNECTIONS = 32;

export const MODES = ["embedded", "postgres"];

/** One of the small servers in peers.ts, as a process of its own. */
export async function startPeer(name, ...args) {
  const child = Bun.spawn([process.execPath, join(import.meta.dir, "peers.ts"), name, ...args]);
  const { value } = await child.stdout.getReader().read();

  return { url: new TextDecoder().decode(value).trim(), [Symbol.dispose]: () => child.kill() };
}

const providerSource = (id, count, url) => `import { apiKeyProvider, z } from "patchbay";
  export default apiKeyProvider({ id: "${id}", name: "${id}", baseUrl: "${url}",
    tools: (tool) => Array.from({ length: ${count} }, (_, n) => tool({
      name: "${id}_get_item" + n, description: "Gets an item of the kind " + n + ".", readOnly: true,
      input: z.object({ id: z.string() }),
      run: (params, { http }) => http.get("/items/{id}", { params }) })) });`;

/** A server process in one of the modes. `tools` gives the number of tools of each provider to make. */
export async function startMeasured(mode, { service, tools = {}, env = {} } = {}) {
  await using cleanup = new AsyncDisposableStack();

  const sources = Object.entries(tools).map(([id, count]) => [
    `${id}.ts`,
    providerSource(id, count, service.url),
  ]);
  const settings = {
    PATCHBAY_PROVIDERS: scratchFolder(Object.fromEntries(sources)),
    PATCHBAY_RATE_LIMIT: "100000000",
    ...(await storageFor(mode, cleanup)),
    ...env,
  };

  const server = await spawnPatchbay(settings);
  cleanup.defer(() => server.stop());
  const started = cleanup.move();

  return Object.assign(server, { settings, [Symbol.asyncDispose]: () => started.disposeAsync() });
}

async function storageFor(mode, cleanup) {
  if (mode === "embedded") return { PATCHBAY_DATA_DIR: await newDataDir() };

  const [postgres, redis] = await Promise.all([startPostgres({ isDurable: true }), startRedis()]);
  cleanup.defer(() => Promise.all([postgres.stop(), redis.stop()]));

  return { ...(await postgres.newDatabase()), REDIS_URL: redis.url };
}

/** Calls a second over `seconds`. `send(id)` makes one call, and gives the text of its result. */
export async function throughput(send, seconds) {
  const began = performance.now();
  let count = 0;

  async function connection() {
    while (performance.now() - began < seconds * 1000) {
      const id = `i${count++}`;
      const text = await send(id);

      if (JSON.parse(text).id !== id) throw new Error(`The answer for ${id} was ${text}`);
    }
  }

  await Promise.all(Array.from({ length: CONNECTIONS }, connection));

  return { count, perSecond: count / ((performance.now() - began) / 1000) };
}

export function restCall(url, token, more = {}) {
  return async (id) => {
    const response = await fetch(url, {
      method: "POST",
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body: JSON.stringify({ input: { id, ...more } }),
    });
    const call = await response.json();

    return call.result?.content[0].text ?? JSON.stringify(call);
  };
}

const ERAS = {
  "2025-11-25": {},
  "2026-07-28": {
    "io.modelcontextprotocol/protocolVersion": "2026-07-28",
    "io.modelcontextprotocol/clientInfo": { name: "bench", version: "1" },
    "io.modelcontextprotocol/clientCapabilities": {},
  },
};

export const REVISIONS = Object.keys(ERAS);

export function mcpCall(url, token, name, revision) {
  return async (id) => {
    const params = { name, arguments: { id }, _meta: ERAS[revision] };
    const response = await fetch(`${url}/mcp`, {
      method: "POST",
      headers: {
        authorization: `Bearer ${token}`,
        accept: "application/json, text/event-stream",
        "content-type": "application/json",
        "mcp-protocol-version": revision,
        "mcp-method": "tools/call",
        "mcp-name": name,
      },
      body: JSON.stringify({ jsonrpc: "2.0", id, method: "tools/call", params }),
    });

    const text = await response.text();
    const answer = JSON.parse(/^data: (.+)$/m.exec(text)?.[1] ?? text);

    return answer.result?.content[0].text ?? JSON.stringify(answer.error ?? null);
  };
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Resident memory in MB. It needs Linux. */
export function memoryOf({ run }) {
  return (
    Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${run.child.pid}/status`, "utf8"))[1]) / 1024
  );
}
