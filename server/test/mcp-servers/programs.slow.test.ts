import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { readServersFile } from "../../src/providers/mcp/servers-file";
import { READ_ONLY, startUpstream, upstreamTool } from "../support/mcp/upstream";
import { newDataDir, spawnPatchbay, startPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { until } from "../support/wait";
import { EVERYTHING, envWith, saved } from "./servers-file";

/** A process that has ended may stay in the table until its new parent collects it. */
const isRunning = (pid) =>
  /^[^Z]/.test(Bun.spawnSync(["ps", "-o", "stat=", "-p", pid]).stdout.toString().trim());

/** Those of a process, by inode. Its pipes to a program are sockets too. */
function socketsOf(pid) {
  const targetOf = (fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return "closed since it was listed";
    }
  };

  return readdirSync(`/proc/${pid}/fd`)
    .map(targetOf)
    .filter((target) => target.startsWith("socket:"));
}

/** Gives the connection, still open, once the call's answer has come on it. */
async function callOnSocket(url, token, name) {
  const { hostname, host, port } = new URL(url);
  const params = { name, arguments: { message: "Ahoy" } };
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params });
  const head = [
    "POST /mcp HTTP/1.1",
    `host: ${host}`,
    `authorization: Bearer ${token}`,
    "content-type: application/json",
    "accept: application/json, text/event-stream",
    `content-length: ${body.length}`,
  ];

  let answer = "";
  const socket = connect(Number(port), hostname).on("data", (bytes) => {
    answer += bytes;
  });

  socket.write([...head, "", body].join("\r\n"));
  await until(() => answer.includes("Ahoy"));

  return socket;
}

test("what a failed program printed goes to the log, redacted, and not to a token", async () => {
  const script = "echo No licence for $API_KEY >&2; exit 3";
  const broken = { command: "sh", args: ["-c", script], env: { API_KEY: "operator-secret-2" } };
  await using patchbay = await spawnPatchbay({
    ...envWith({ broken }),
    PATCHBAY_DATA_DIR: await newDataDir(),
  });
  const scene = await patchbay.newScene();
  await until(async () => (await scene.assets()).length === 1);

  const agent = await scene.agent();
  const list = await agent.client.send("GET", `${scene.path}/tools`);
  const call = await agent.client.send("POST", `${scene.path}/tools/mcp_broken_any`, {});

  for (const { text } of [list, call]) {
    expect(text).toContain("code 3. What it printed is in Patchbay's log.");
    expect(text).not.toContain("No licence");
  }

  await until(() => patchbay.run.stderr.includes("code 3: No licence for [redacted]"));
});

describe("a server behind a wrapper script", () => {
  async function startWrapped(env, start = (env) => startPatchbay({ env })) {
    const log = join(scratchFolder(), "pids");
    writeFileSync(log, "");

    // The helper takes no notice of a polite signal, nor of the end of its input.
    const script = `(trap "" TERM; exec sleep 600) & echo $$ $! >> ${log}; node ${EVERYTHING}; true`;
    const patchbay = await start({
      ...envWith({ all: { command: "sh", args: ["-c", script] } }),
      ...env,
    });

    const scene = await patchbay.newScene();
    await until(async () => (await scene.assets()).length === 1);

    return Object.assign(patchbay, {
      home: scene,
      pids: () => readFileSync(log, "utf8").match(/\d+/g) ?? [],
    });
  }

  test("runs once for 50 clients that vanish, and leaves nothing when idle", async () => {
    await using patchbay = await startWrapped({ PATCHBAY_IDLE_TIMEOUT_MS: "2000" });
    const agents = await Promise.all(Array.from({ length: 50 }, () => patchbay.home.agent()));

    const answers = await Promise.all(
      agents.map(async ({ client }) => {
        const params = { name: "mcp_all_echo", arguments: { message: "Ahoy" } };
        const headers = {
          "content-type": "application/json",
          accept: "application/json, text/event-stream",
          connection: "close",
        };

        return (
          await client.send(
            "POST",
            "/mcp",
            { jsonrpc: "2.0", id: 1, method: "tools/call", params },
            headers,
          )
        ).text;
      }),
    );

    expect(answers.filter((text) => text.includes("Echo: Ahoy"))).toHaveLength(50);
    expect(patchbay.pids()).toHaveLength(2);
    await until(() => !patchbay.pids().some(isRunning));
  });

  test.skipIf(process.platform !== "linux")(
    "leaves no socket after 50 clients that vanish, as counted in /proc",
    async () => {
      await using patchbay = await startWrapped(
        { PATCHBAY_IDLE_TIMEOUT_MS: "2000", PATCHBAY_DATA_DIR: await newDataDir() },
        spawnPatchbay,
      );
      using upstream = startUpstream([upstreamTool("echo", READ_ONLY)]);
      await patchbay.home.connect("mcp", { name: "wiki", url: upstream.url });

      const { token } = (await patchbay.home.agent()).client;
      const before = socketsOf(patchbay.run.child.pid);
      const added = () =>
        socketsOf(patchbay.run.child.pid).filter((each) => !before.includes(each));

      const clients = await Promise.all(
        Array.from({ length: 50 }, (_, index) =>
          callOnSocket(patchbay.url, token, index % 2 ? "mcp_all_echo" : "mcp_wiki_echo"),
        ),
      );

      expect(upstream.calls).toHaveLength(25);
      expect(added().length).toBeGreaterThan(50);

      for (const socket of clients) socket.destroy();
      await until(() => upstream.sessions.size === 0 && !patchbay.pids().some(isRunning));
      await until(() => added().length === 0);
    },
  );

  test("starts again after it dies, and ends with Patchbay", async () => {
    const patchbay = await startWrapped();
    const echo = () => patchbay.home.call("mcp_all_echo", { message: "Ahoy" });

    try {
      await echo();
      process.kill(Number(patchbay.pids()[0]), "SIGKILL");
      await until(() => !patchbay.pids().some(isRunning));

      expect((await echo()).status).toBe("succeeded");
      expect(patchbay.pids().filter(isRunning)).toHaveLength(2);
    } finally {
      await patchbay.stop();
    }

    await until(() => !patchbay.pids().some(isRunning));
  });
});

describe("the operator's file", () => {
  const text =
    '{\r\n// Ours\r\n"mcpServers": { "café": { "command": "x", "env": { "PORT": 80 }, }, "off": { "command": "y", "disabled": true } } }';

  test.each(["utf8", "utf16le"])(
    "is read in %s with a mark, CRLF and comments",
    async (encoding) => {
      const servers = await readServersFile(saved(Buffer.from(`\uFEFF${text}`, encoding)));

      expect([...servers]).toMatchObject([["café", { command: "x", env: { PORT: "80" } }]]);
    },
  );

  test.each([
    ['{ "mcpServers": { "a": { "command": "x" "args": [] } } }', "line 1"],
    ['{ "a": { "command": "x" } }', 'no "mcpServers"'],
    ['{ "mcpServers": { "a": { "command": "x", "args": "-y" } } }', 'server "a", args'],
    ['{ "mcpServers": { "a": {} } }', 'either "command" or "url"'],
  ])("that reads %s stops the start, naming the cause", async (content, cause) => {
    await expect(startPatchbay({ env: { PATCHBAY_MCP_SERVERS: saved(content) } })).rejects.toThrow(
      cause,
    );
  });
});
