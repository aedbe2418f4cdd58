import { describe, expect, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readServersFile } from "../src/providers/mcp/servers-file";
import { connectMcp, ERAS, textIn } from "./support/mcp";
import { startModel } from "./support/model";
import { startPatchbay, usePatchbay } from "./support/patchbay";
import { ROOT, scratchFolder } from "./support/scratch";
import { freePort, until } from "./support/wait";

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
      broken: { command: "sh", args: ["-c", "echo No licence >&2; exit 3"] },
    }),
  }));

  const scenes = {};
  const firstOrganisation = async () => {
    scenes.first ??= await patchbay.newScene();
    const { first } = scenes;
    await until(async () => (await first.assets()).length >= 4);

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
    expect(reasonOf("broken")).toContain("code 3: No licence");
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

describe("a server behind a wrapper script", () => {
  async function startWrapped(env) {
    const log = join(scratchFolder(), "pids");
    writeFileSync(log, "");

    // The helper takes no notice of a polite signal, nor of the end of its input.
    const script = `(trap "" TERM; exec sleep 600) & echo $$ $! >> ${log}; node ${EVERYTHING}; true`;
    const patchbay = await startPatchbay({
      env: { ...envWith({ all: { command: "sh", args: ["-c", script] } }), ...env },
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
