import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DUMMY_KEY } from "patchbay/test";
import sharp from "sharp";
import { startModel } from "../../../test/support/model";
import { describeWith, testWithData } from "../../../test/support/needs";
import {
  API,
  controlPlane,
  data,
  described,
  ENVD,
  eventStream,
  exit,
  frame,
  gone,
  readBody,
  SIGNAL,
  START,
  streamOf,
} from "../../../test/support/vendors/e2b";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";
import { never, until } from "../../../test/support/wait";
import { streamMethod } from "./connect";
import { ProcessMessage } from "./replies";

const CREATE = "POST /sandboxes";
const LIST_DIR = "POST /filesystem.Filesystem/ListDir";

const LISTED = {
  sandboxID: "other1",
  templateID: "t1",
  alias: "base",
  state: "running",
  startedAt: "2026-03-01T10:00:00Z",
  endAt: "2026-03-01T10:10:00Z",
  cpuCount: 2,
  memoryMB: 512,
};

describe("E2B", () => {
  const vendor = useVendor({ providerId: "e2b", described, readBody });

  let cloud = null;
  let scene = null;
  let account = null;

  const sent = (line) => vendor.requests.filter(({ method, path }) => `${method} ${path}` === line);
  const prints = (...events) => vendor.answer({ [START]: () => eventStream(vendor, events) });
  const run = (input) => scene.call("e2b_run_command", { command: "true", ...input });
  const use = () => scene.result("e2b_get_url", { port: 80 });

  /** A process that says these things and then runs on. */
  const hangs = (...events) =>
    vendor.answer({
      [START]: () =>
        eventStream(
          vendor,
          (async function* () {
            yield* events;
            await never();
          })(),
        ),
    });

  async function cancel() {
    const call = await until(async () =>
      (await scene.calls()).find(({ status }) => status === "running"),
    );
    await vendor.client().post(`/api/calls/${call.id}/cancel`);
  }

  async function withLimits(changed, work) {
    const { limits } = vendor.server.app.config;
    const usual = { ...limits };
    Object.assign(limits, changed);

    return work().finally(() => Object.assign(limits, usual));
  }

  /** Holds the creation back until the function that it gives is called. */
  function delayCreation() {
    const { promise, resolve } = Promise.withResolvers();
    vendor.answer({ [CREATE]: () => promise.then(cloud.create) });

    return resolve;
  }

  beforeEach(async () => {
    cloud = controlPlane();
    vendor.answer({ ...cloud.routes, [SIGNAL]: {} });
    prints({ start: { pid: 7 } }, exit(0));

    scene = await vendor.emptyScene();
    account = await scene.connect();
  });

  describe("a sandbox", () => {
    test("is not made to list the tools, which the catalogue has with no account", async () => {
      const { items } = await vendor.client().get("/api/providers");

      expect(items.find(({ id }) => id === "e2b").tools).toHaveLength(10);
      expect((await scene.tools()).items.map(({ name }) => name)).toContain("e2b_run_code");
      expect(await scene.result("e2b_end_sandbox")).toMatchObject({ ended: false });
      expect(vendor.requests).toEqual([]);
    });

    test("is made once for first calls that come together, with a timeout of its own", async () => {
      const arrive = delayCreation();
      const calls = Promise.all([use(), use(), use()]);
      await until(async () => (await scene.calls()).length === 3 && sent(CREATE).length > 0);
      arrive();

      const results = await calls;

      expect(results.map(({ url }) => url)).toEqual(
        Array(3).fill(`https://80-${cloud.id(1)}.eu.e2b.example`),
      );
      expect(results.filter(({ notice }) => notice)).toHaveLength(1);
      expect(sent(CREATE)).toMatchObject([
        {
          url: `${API}/sandboxes`,
          headers: { "x-api-key": DUMMY_KEY },
          json: { templateID: "base", timeout: 600, secure: true, allow_internet_access: true },
        },
      ]);
    });

    test("belongs to one caller", async () => {
      const agent = await vendor.client().scene(scene.id).agent();
      await use();

      expect((await agent.result("e2b_get_url", { port: 80 })).url).toContain(cloud.id(2));
      expect((await use()).url).toContain(cloud.id(1));
    });

    test("belongs to one chat, which sees output while the process runs", async () => {
      const client = vendor.client();
      const model = startModel(({ results }) =>
        results.length > 0 ? "Done." : { calls: [["e2b_run_command", { command: "make" }]] },
      );
      const newChat = () => client.scene(scene.id).chat(model);

      try {
        await client.say(await newChat(), "Build");
        hangs(
          { start: { pid: 7 } },
          data("stdout", "compiling the first of many files\n".repeat(40)),
        );

        const chatId = await newChat();
        using stream = await client.listen(`/api/chats/${chatId}/events`);
        await client.post(`/api/chats/${chatId}/messages`, { text: "Build" });

        expect((await stream.next(({ event }) => event === "progress")).text).toContain(
          "compiling",
        );
        expect(cloud.running.size).toBe(2);

        await cancel();
        await client.chatWhen(chatId, "idle");
        await until(() => sent(SIGNAL).length > 0);
      } finally {
        model.stop();
      }
    });

    test("is kept alive for each command, and a short call does not cut that down", async () => {
      await use();
      await run({ timeoutSeconds: 800 });
      await use();

      const [long, short] = sent(`POST /sandboxes/${cloud.id(1)}/timeout`).map(
        ({ json }) => json.timeout,
      );

      expect(long).toBe(1400);
      expect(short).toBeGreaterThan(600);
    });

    test("that has expired is replaced, and the result or the error says so", async () => {
      await use();
      cloud.running.clear();

      expect(await use()).toEqual({
        notice: expect.stringContaining(`${cloud.id(1)} had expired`),
        url: expect.stringContaining(cloud.id(2)),
      });

      cloud.running.clear();
      vendor.answer({ "GET /files": gone });

      expect((await scene.call("e2b_read_file", { path: "a" })).error).toMatchObject({
        code: "service_not_found",
        message: expect.stringContaining(`${cloud.id(2)} had expired`),
      });
    });

    test("that could not be made is tried again by the next call", async () => {
      vendor.answer({
        [CREATE]: Response.json({ code: 429, message: "Too many" }, { status: 429 }),
      });
      expect((await run()).error.suggestion).toContain("e2b_list_sandboxes");

      vendor.answer(cloud.routes);
      expect((await run()).status).toBe("succeeded");
    });

    test("ends on request, and the next call gets another", async () => {
      await use();

      expect(await scene.result("e2b_end_sandbox")).toEqual({ id: cloud.id(1), ended: true });
      expect((await use()).notice).toStartWith("A new sandbox");
      expect([...cloud.running]).toEqual([cloud.id(2)]);
    });

    test("ends when idle", async () => {
      await withLimits({ idleTimeoutMs: 1 }, use);

      await until(() => !cloud.running.has(cloud.id(1)));
    });

    test("ends with the old key when its account is edited, and the next has the new settings", async () => {
      await use();
      await vendor.client().post("/api/providers/e2b/crud", {
        sceneId: scene.id,
        type: "account",
        action: "edit",
        assetId: account.id,
        fields: { api_key: "another-key-0123456789", template: "data", internet: false },
      });
      await until(() => cloud.running.size === 0);
      await use();

      expect(sent(`DELETE /sandboxes/${cloud.id(1)}`)[0].headers["x-api-key"]).toBe(DUMMY_KEY);
      expect(sent(CREATE)[1].json).toMatchObject({
        templateID: "data",
        allow_internet_access: false,
      });
    });

    test("ends when its account is removed", async () => {
      await use();
      await scene.remove(account);

      await until(() => cloud.running.size === 0);
    });

    test.each(["is cancelled", "times out"])(
      "that arrives after its call %s is killed",
      async (how) => {
        const arrive = delayCreation();
        await scene.tools();

        const limits = how === "times out" ? { toolTimeoutMs: 300 } : {};
        const call = withLimits(limits, () => scene.call("e2b_get_url", { port: 80 }));
        await until(() => sent(CREATE).length > 0);
        if (how === "is cancelled") await cancel();

        expect((await call).error.code).toBe(how === "times out" ? "timeout" : "cancelled");

        arrive();
        await until(
          () => sent(`DELETE /sandboxes/${cloud.id(1)}`).length > 0 && !cloud.running.size,
        );
      },
    );

    test("has a token that reaches no result or error, in any call", async () => {
      const token = `token-of-${cloud.id(1)}`;
      prints(data("stdout", `it is ${token.slice(0, 9)}`), data("stdout", token.slice(9)), exit(0));
      vendor.answer({ [LIST_DIR]: Response.json({ message: `bad ${token}` }, { status: 401 }) });

      expect((await scene.result("e2b_run_command", { command: "env" })).stdout).toBe(
        "it is [redacted]",
      );

      // A pin has the scene's tools built again, with a redactor that has not met the token.
      await scene.pin({ type: "sandbox", id: "other1", name: "Other" });

      expect((await scene.call("e2b_list_files")).error).toMatchObject({
        code: "service_refused",
        message: "The sandbox answered 401: bad [redacted]",
      });
    });
  });

  describe("a command", () => {
    test("goes to envd with the sandbox's token and not the key, and gives its exit code", async () => {
      prints(
        { start: { pid: 7 } },
        data("stdout", "a"),
        { keepalive: {} },
        data("stderr", "b"),
        exit(3),
      );

      const input = { command: "make 'é'", cwd: "/app", env: { CI: "1" } };
      expect(await scene.result("e2b_run_command", input)).toMatchObject({
        exitCode: 3,
        stdout: "a",
        stderr: "b",
      });

      const [{ url, headers, json }] = sent(START);

      expect(url).toStartWith(ENVD);
      expect(headers).toMatchObject({
        "e2b-sandbox-id": cloud.id(1),
        "e2b-sandbox-port": "49983",
        "x-access-token": `token-of-${cloud.id(1)}`,
      });
      expect(JSON.stringify(headers)).not.toContain(DUMMY_KEY);
      expect(json).toMatchObject({ stdin: false, process: { cwd: "/app", envs: { CI: "1" } } });
      expect(json.process.args.slice(-3)).toEqual(["bash", "-c", "make 'é'"]);
      expect(sent(SIGNAL)).toEqual([]);
    });

    test.each([1, 3, 7, 1000])("is read from frames in chunks of %d bytes", async (size) => {
      const whole = Buffer.concat([
        frame({ event: data("stdout", "é") }),
        frame({ event: exit(0) }),
        frame({}, 2),
      ]);
      const body = new ReadableStream({
        start(controller) {
          for (let at = 0; at < whole.length; at += size)
            controller.enqueue(whole.subarray(at, at + size));
          controller.close();
        },
      });
      const http = { request: async () => new Response(body, { headers: streamOf([]).headers }) };

      expect(
        await Array.fromAsync(streamMethod(http, "/", { json: {}, schema: ProcessMessage })),
      ).toEqual([
        { event: { data: { stdout: Buffer.from("é") } } },
        { event: { end: { exitCode: 0, exited: true } } },
      ]);
    });

    test("keeps a character that two events share", async () => {
      const bytes = Buffer.from("会");
      prints(data("stdout", bytes.subarray(0, 1)), data("stdout", bytes.subarray(1)), exit(0));

      expect(await scene.result("e2b_run_command", { command: "x" })).toMatchObject({
        exitCode: 0,
        stdout: "会",
      });
    });

    test("fails with the error in the last frame, or when the stream breaks off", async () => {
      const error = { code: "invalid_argument", message: "no folder /nowhere" };
      vendor.answer({ [START]: () => eventStream(vendor, [], { error }) });
      expect((await run()).error.message).toContain("invalid_argument: no folder /nowhere");

      vendor.answer({ [START]: () => streamOf([frame({ event: exit(0) }).subarray(0, 9)]) });
      expect((await run()).error).toMatchObject({
        code: "outcome_unknown",
        message: expect.stringContaining("hung up before"),
      });
    });

    test("that a signal ended has no exit code", async () => {
      prints({ end: { exitCode: -1, status: "signal: killed" } });

      const result = await scene.result("e2b_run_command", { command: "x" });

      expect(result.stopped).toContain("signal: killed");
      expect(result.exitCode).toBeUndefined();
    });

    test("keeps the start and the end of long output, and no half of a word", async () => {
      prints(data("stdout", `first ${"abcdefgh ".repeat(9000)}last`), exit(0));

      const { stdout } = await scene.result("e2b_run_command", { command: "x" });

      expect(stdout).toMatch(
        /^first (abcdefgh )+\n\[71,0\d\d characters were left out.*\]\n(abcdefgh )+last$/,
      );
    });

    test("is killed at its time limit or the read limit, and gives what it wrote", async () => {
      hangs({ start: { pid: 7 } }, data("stdout", "so far"));
      expect(
        await scene.result("e2b_run_command", { command: "x", timeoutSeconds: 1 }),
      ).toMatchObject({
        stopped: expect.stringContaining("killed after 1 s"),
        stdout: "so far",
      });
      expect(sent(SIGNAL)[0].json).toEqual({ process: { pid: 7 }, signal: "SIGNAL_SIGTERM" });

      hangs(data("stdout", "y".repeat(9000)));
      const flooded = await withLimits({ replyBytes: 5000 }, () =>
        scene.result("e2b_run_command", { command: "yes" }),
      );

      expect(flooded.stopped).toContain("writing too much");
      expect(sent(SIGNAL)).toHaveLength(2);
    });

    test("is killed by its tag when cancelled before its pid is known", async () => {
      vendor.answer({ [START]: never });

      const call = run();
      await until(() => sent(START).length > 0);
      await cancel();
      await call;

      expect((await until(() => sent(SIGNAL)[0])).json.process).toEqual({
        tag: sent(START)[0].json.tag,
      });
    });
  });

  const hasPrograms =
    process.platform === "linux" &&
    ["timeout", "setsid", "python3", "node"].every((name) => Bun.which(name));

  // envd's part is played here, in a scratch folder, to see that the command lines do what they should.
  describeWith("One of timeout, setsid, python3 and node", hasPrograms, "a real process", () => {
    const home = realpathSync(mkdtempSync(join(tmpdir(), "patchbay-e2b-")));
    afterAll(() => rmSync(home, { recursive: true, force: true }));

    const read = (path) =>
      Bun.file(path)
        .text()
        .catch(() => "");
    const isAlive = async (pid) => {
      try {
        return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
      } catch {
        return false;
      }
    };

    beforeEach(() => {
      let child = null;

      async function* events({ cmd, args }) {
        await Bun.write(join(home, ".bash_profile"), `PATH='${process.env.PATH}'`);
        child = Bun.spawn([cmd, ...args], { cwd: home, env: { HOME: home }, stderr: "pipe" });

        yield { start: { pid: child.pid } };
        for await (const chunk of child.stdout) yield data("stdout", chunk);
        for await (const chunk of child.stderr) yield data("stderr", chunk);
        yield exit(await child.exited);
      }

      vendor.answer({
        [START]: ({ json }) => eventStream(vendor, events(json.process)),
        [SIGNAL]({ json }) {
          child.kill(json.signal.replace("SIGNAL_", ""));

          return {};
        },
      });
    });

    test.each([
      ["python", "print('$HOME \"a\"')\nraise SystemExit(4)"],
      ["javascript", "console.log('$HOME \"a\"'); process.exitCode = 4"],
      ["bash", "echo '$HOME \"a\"'; exit 4"],
    ])("runs %s as it was written", async (language, code) => {
      expect(await scene.result("e2b_run_code", { language, code })).toMatchObject({
        exitCode: 4,
        stdout: expect.stringMatching(/(^|\n)\$HOME "a"\n$/),
      });
    });

    test("is killed with its children when the call is cancelled", async () => {
      const call = run({ command: "sleep 60 & echo $! > child; wait" });
      const pid = await until(async () => Number(await read(join(home, "child"))));

      expect(await isAlive(pid)).toBe(true);

      await cancel();
      await call;
      await until(async () => !(await isAlive(pid)));
    });

    test("in the background outlives its call, and has a log", async () => {
      const { pid, logFile } = await scene.result("e2b_start_process", {
        command: "echo 'up'; sleep 60",
      });

      try {
        expect(await until(() => read(logFile))).toBe("up\n");
        expect(await isAlive(pid)).toBe(true);
      } finally {
        process.kill(-pid);
        rmSync(logFile);
      }
    });
  });

  describe("files", () => {
    const holds = (bytes) => vendor.answer({ "GET /files": () => new Response(bytes) });

    test("text is read in parts, with no character cut", async () => {
      holds("abc会議");

      const first = await scene.result("e2b_read_file", { path: "../a b&c.txt", length: 4 });

      expect(first).toMatchObject({ text: "abc", nextOffset: 3 });
      expect(sent("GET /files")[0].query).toEqual({ path: "../a b&c.txt" });
      expect(await scene.result("e2b_read_file", { path: "a", offset: 3 })).toEqual({
        path: "a",
        text: "会議",
      });
    });

    test("an image comes as an image, and other bytes only on request", async () => {
      const png = await sharp({ create: { width: 2, height: 2, channels: 3, background: "red" } })
        .png()
        .toBuffer();
      holds(png);

      expect((await scene.call("e2b_read_file", { path: "chart" })).result.content[1]).toEqual({
        type: "image",
        mimeType: "image/png",
        data: png.toBase64(),
      });

      holds(new Uint8Array([0, 255]));

      expect((await scene.result("e2b_read_file", { path: "a" })).note).toContain("not UTF-8");
      expect((await scene.result("e2b_read_file", { path: "a", encoding: "base64" })).base64).toBe(
        "AP8=",
      );
    });

    test("a file is written from text or base64, and bad base64 is refused", async () => {
      vendor.answer({ "POST /files": [{ path: "/home/user/a", name: "a", type: "file" }] });

      expect(await scene.result("e2b_write_file", { path: "a", content: "é\n" })).toMatchObject({
        path: "/home/user/a",
        size: 3,
      });
      await scene.result("e2b_write_file", { path: "a", content: "AP8=", encoding: "base64" });

      const uploads = sent("POST /files").map(async ({ bytes, headers, query }) => {
        const form = await new Response(bytes, { headers }).formData();

        return [query.path, (await form.get("file").bytes()).toHex()];
      });

      expect(await Promise.all(uploads)).toEqual([
        ["a", "c3a90a"],
        ["a", "00ff"],
      ]);
      expect(
        (await scene.call("e2b_write_file", { path: "a", content: "no!", encoding: "base64" }))
          .error,
      ).toMatchObject({ code: "invalid_input", field: "content" });
    });

    test("a folder is listed in pages", async () => {
      const entries = Array.from({ length: 101 }, (_, at) => ({
        path: `/f${at}`,
        type: "FILE_TYPE_FILE",
        size: "12",
      }));
      vendor.answer({ [LIST_DIR]: { entries } });

      expect((await scene.result("e2b_list_files", { depth: 2 })).nextPage).toBe(2);
      expect(sent(LIST_DIR)[0].json).toEqual({ path: ".", depth: 2 });
      expect(await scene.result("e2b_list_files", { page: 2 })).toEqual({
        entries: [{ path: "/f100", type: "file", size: 12 }],
      });
    });
  });

  describe("the account's sandboxes", () => {
    beforeEach(() =>
      vendor.answer({
        "GET /v2/sandboxes": ({ query }) =>
          query.nextToken === "more"
            ? [{ ...LISTED, sandboxID: cloud.id(1) }]
            : Response.json([LISTED], { headers: { "x-next-token": "more" } }),
      }),
    );

    test("are listed in pages, with the caller's own marked", async () => {
      await use();

      expect(await scene.result("e2b_list_sandboxes")).toMatchObject({
        sandboxes: [{ id: "other1", template: "base", expiresAt: LISTED.endAt, isOwn: false }],
        nextCursor: "more",
      });
      expect(sent("GET /v2/sandboxes")[0].query).toEqual({ state: "running", limit: "25" });
      expect(
        (await scene.result("e2b_list_sandboxes", { cursor: "more" })).sandboxes[0].isOwn,
      ).toBe(true);
      expect((await scene.check(account)).health.status).toBe("green");
    });

    test("are browsed, checked, and killed by deleting the asset", async () => {
      const page = await scene.browse("sandbox");
      expect((await scene.browse("sandbox", { cursor: page.nextCursor })).items[0].id).toBe(
        cloud.id(1),
      );

      const asset = await scene.pin(page.items[0]);

      for (const [reply, status] of [
        [{ ...LISTED, envdAccessToken: "token-of-another" }, "green"],
        [{ ...LISTED, state: "paused" }, "yellow"],
        [gone, "red"],
      ]) {
        vendor.answer({ "GET /sandboxes/other1": reply });
        const checked = await scene.check(asset);

        expect(checked.health.status).toBe(status);
        expect(JSON.stringify(checked)).not.toContain("token-of");
      }

      cloud.running.add("other1");
      await scene.remove(asset);

      expect(cloud.running.size).toBe(0);
      expect(await scene.result("e2b_kill_sandbox", { sandbox: "../teams" })).toMatchObject({
        killed: false,
      });
      expect(vendor.requests.at(-1).path).toBe("/sandboxes/..%2Fteams");
    });
  });

  testWithData("the least that the descriptions promise is enough", async () => {
    vendor.answerLeast();
    vendor.answer({
      [CREATE]: Response.json({ sandboxID: "bare", domain: null }, { status: 201 }),
      "POST /sandboxes/{id}/timeout": new Response(null, { status: 204 }),
    });

    expect((await use()).url).toBe("https://80-bare.e2b.app");
    expect(await scene.result("e2b_list_files")).toEqual({ entries: [] });
    expect(await scene.result("e2b_write_file", { path: "a", content: "" })).toMatchObject({
      size: 0,
    });
    expect((await scene.result("e2b_list_sandboxes")).sandboxes).toHaveLength(1);
  });

  testWithData("a wrong path or field fails in each description", () => {
    const wrong = [
      [`POST ${API}/sandbox`, {}, "no such operation"],
      [`POST ${API}/sandboxes`, { json: { templateID: "a", timeoutMs: 1 } }, "timeoutMs is not"],
      [`GET ${ENVD}/files?file=a`, {}, "parameter file is not"],
      [`POST ${ENVD}/process.Process/Run`, {}, "no such operation"],
      [`POST ${ENVD}/process.Process/Start`, { json: { process: { env: {} } } }, "env is not"],
      [
        `POST ${ENVD}/process.Process/Start`,
        { json: {}, reply: [{ event: { exit: {} } }] },
        "exit is not",
      ],
      [`POST ${ENVD}/filesystem.Filesystem/ListDir`, { json: { dir: "a" } }, "dir is not"],
    ];

    for (const [line, rest, violation] of wrong)
      expect(vendor.violations(line, rest).join()).toContain(violation);
  });

  testNothingIsLeftOut(vendor);

  // Last, since it leaves no server.
  test("a server that stops first kills its sandboxes, and one that is on its way", async () => {
    await use();

    const arrive = delayCreation();
    const agent = await vendor.client().scene(scene.id).agent();
    const late = agent.call("e2b_get_url", { port: 80 }).catch(() => {});
    await until(() => sent(CREATE).length === 2);

    const stopping = vendor.server.stop();
    await until(() => cloud.running.size === 0);
    arrive();
    await Promise.all([stopping, late]);

    expect(sent(`DELETE /sandboxes/${cloud.id(2)}`)).toHaveLength(1);
    expect(cloud.running.size).toBe(0);
  });
});
