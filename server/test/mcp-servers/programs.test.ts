import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { connectMcp, ERAS, textIn } from "../support/mcp/client";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { freePort, until } from "../support/wait";
import { EVERYTHING, envWith, published, saved } from "./servers-file";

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
