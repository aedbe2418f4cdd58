import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { readServersFile } from "../../src/providers/mcp/servers-file";
import { connectMcp, ERAS, textIn } from "../support/mcp/client";
import { READ_ONLY, startUpstream, upstreamTool } from "../support/mcp/upstream";
import { startModel } from "../support/model";
import { newDataDir, spawnPatchbay, startPatchbay, usePatchbay } from "../support/patchbay";
import { ROOT, scratchFolder } from "../support/scratch";
import { freePort, until } from "../support/wait";

const published = (name) =>
  join(ROOT, `node_modules/@modelcontextprotocol/server-${name}/dist/index.js`);
const EVERYTHING = published("everything");

const saved = (content, name = "servers.json") => join(scratchFolder({ [name]: content }), name);
const fileOf = (mcpServers) => saved(JSON.stringify({ mcpServers }));
const envWith = (servers) => ({
  PATCHBAY_MCP_SERVERS: fileOf(servers),
  PATCHBAY_START_TIMEOUT_MS: "30000",
});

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

describe("the published servers, from the operator's file", () => {
  const folder = scratchFolder({ "note.txt": "Low tide at noon." });
  const patchbay = usePatchbay(() => ({
    env: envWith({
      everything: {
        command: "node",
        args: [EVERYTHING],
        env: { COLOUR: "teal", SOME_TOKEN: "operator-secret-1" },
      },
      files: { command: "node", args: [published("filesystem"), folder] },
      missing: { command: "no-such-program" },
      astray: { command: "node", cwd: "no-such-folder" },
      broken: { command: "sh", args: ["-c", "echo No licence >&2; exit 3"] },
    }),
  }));

  const scenes = {};
  const firstOrganisation = async () => {
    scenes.first ??= await patchbay.newScene();
    const { first } = scenes;
    await until(async () => (await first.assets()).length >= 5);

    return first;
  };

  test("work from chat, with progress and an approval", async () => {
    const scene = await firstOrganisation();
    const path = join(folder, "new.txt");
    const calls = [
      ["mcp_everything_trigger_long_running_operation", { duration: 0.2, steps: 2 }],
      ["mcp_files_read_text_file", { path: join(folder, "note.txt") }],
      ["mcp_files_write_file", { path, content: "Written" }],
    ];
    using model = startModel(({ results }) => (results.length > 0 ? "Done" : { calls }));

    const chatId = await scene.chat(model);
    using stream = await patchbay.listen(`/api/chats/${chatId}/events`);
    await patchbay.post(`/api/chats/${chatId}/messages`, { text: "Go" });

    const waiting = await until(async () =>
      (await scene.calls()).find(({ status }) => status === "awaiting_approval"),
    );
    await patchbay.post(`/api/calls/${waiting.id}/approval`, { decision: "approve" });
    await until(() => model.requests.length === 2);
    await patchbay.chatWhen(chatId, "idle");

    expect(model.requests[1].results.map(({ content }) => content)).toEqual([
      expect.stringContaining("completed"),
      expect.stringContaining("Low tide at noon."),
      expect.stringContaining("new.txt"),
    ]);
    expect(readFileSync(path, "utf8")).toBe("Written");
    expect((await stream.next(({ event }) => event === "progress")).text).toContain("1 of 2");
  });

  test.each(ERAS)("work from an MCP client of the %s era", async (era) => {
    await using client = await connectMcp(era, await (await firstOrganisation()).agent());
    const image = await client.call("mcp_everything_get_tiny_image");
    const note = await client.call("mcp_files_read_text_file", { path: join(folder, "note.txt") });

    expect(textIn(await client.call("mcp_everything_get_sum", { a: 2, b: 3 }))).toContain("5");
    expect(image.content.map(({ type }) => type)).toContain("image");
    expect(textIn(note)).toBe("Low tide at noon.");
  });

  test("get none of Patchbay's environment, and their own secrets are hidden", async () => {
    const env = await (await firstOrganisation()).result("mcp_everything_get_env");

    expect(Object.keys(env).sort()).toEqual(["COLOUR", "HOME", "PATH", "SOME_TOKEN"]);
    expect(env.COLOUR).toBe("teal");
    expect(env.SOME_TOKEN).not.toContain("operator-secret-1");
  });

  test("are joined by the reasons of those that do not start", async () => {
    const { failures } = await (await firstOrganisation()).tools();
    const reasonOf = (name) =>
      failures.find(({ accountName }) => accountName === name).error.message;

    expect(reasonOf("missing")).toContain("no-such-program");
    expect(reasonOf("broken")).toContain("code 3");
    expect(reasonOf("astray")).toMatch(/its cwd, ".*no-such-folder", is not a folder/);
  });

  test("are joined by a red account for a program that is missing", async () => {
    const { id } = (await (await firstOrganisation()).assets()).find(
      ({ name }) => name === "missing",
    );

    expect((await patchbay.get(`/api/assets/${id}`)).health).toEqual({
      status: "red",
      reason: expect.stringContaining("no-such-program"),
    });
  });

  test("give a tool that reads files first, in a search for one", async () => {
    await using client = await connectMcp(ERAS[0], await (await firstOrganisation()).agent());
    const found = textIn(await client.call("patchbay_search_tools", { query: "read a file" }));
    const names = found.match(/mcp_\w+/g);

    expect(names[0]).toStartWith("mcp_files_read_");
    expect(names.slice(0, 3)).toContain("mcp_files_read_text_file");
  });

  test("are out of any other organisation's reach, and no form can name a program", async () => {
    await firstOrganisation();
    const other = await patchbay.newScene();

    for (const extra of [{ server: "files" }, { command: "sh" }]) {
      const fields = { name: "files", url: "http://127.0.0.1/mcp", ...extra };

      expect((await other.crud("mcp", { action: "create", fields })).status).toBe(400);
    }

    expect((await other.tools()).items).toEqual([]);
  });

  test("server-everything works by URL too", async () => {
    const port = freePort();

    // It has no setting for the address that it listens on.
    const onLoopback = saved(
      `const { Server } = require("node:net");
      const { listen } = Server.prototype;
      Server.prototype.listen = function (port, done) { return listen.call(this, port, "127.0.0.1", done); };`,
      "loopback.cjs",
    );

    await using _server = Bun.spawn(
      ["node", "--require", onLoopback, EVERYTHING, "streamableHttp"],
      {
        env: { PATH: process.env.PATH, PORT: String(port) },
        stdout: "ignore",
        stderr: "ignore",
      },
    );

    const url = `http://127.0.0.1:${port}/mcp`;
    await until(() => fetch(url).catch(() => undefined));

    const scene = await patchbay.newScene();
    await scene.connect("mcp", { name: "all", url });

    expect(textIn((await scene.call("mcp_all_echo", { message: "Ahoy" })).result)).toContain(
      "Ahoy",
    );
  });
});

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
