/** One server with the default shares, started by the launcher as an operator would start it. */
import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { Client } from "../support/client";
import { startModel } from "../support/model";
import { describeWith } from "../support/needs";
import { ADMIN_TOKEN, newDataDir } from "../support/patchbay";
import { ROOT, scratchFolder } from "../support/scratch";
import { startService } from "../support/service";
import { never, until } from "../support/wait";

const METRICS_TOKEN = "token-for-the-scraper";

const PROVIDER = `import { apiKeyProvider, z } from "patchbay";
  export default apiKeyProvider({ id: "pond", name: "Pond", baseUrl: process.env.POND,
    tools: (tool) => [
      tool({ name: "pond_get", description: "Gets a path.", readOnly: true,
        input: z.object({ path: z.string() }),
        run: (params, { http }) => http.get("/{path}", { params }) }),
      tool({ name: "pond_ask", description: "Asks, and then slips.", input: z.object({}),
        async run(_input, { ask }) {
          await ask.confirm("Go on?");
          setTimeout(() => { throw new Error("A slip"); });
          return {};
        } }),
    ] });`;

const pond = startService(({ path }) => (path === "/hang" ? never() : { path }));
const output = { stdout: "", stderr: "" };
const patchbay = new Client(undefined, ADMIN_TOKEN);
const launched = {};

beforeAll(async () => {
  const child = Bun.spawn(["node", join(ROOT, "scripts/patchbay.mjs"), "serve"], {
    cwd: scratchFolder(),
    stderr: "pipe",
    env: {
      PATH: process.env.PATH,
      PORT: "0",
      POND: pond.url,
      PATCHBAY_ADMIN_TOKEN: ADMIN_TOKEN,
      PATCHBAY_ALLOW_HOSTS: "127.0.0.1",
      PATCHBAY_BACKGROUND_CHECKS: "false",
      PATCHBAY_CALL_WAIT_MS: "100",
      PATCHBAY_DATA_DIR: await newDataDir(),
      PATCHBAY_DISABLE: "polymarket",
      PATCHBAY_LOG_LEVEL: "debug",
      PATCHBAY_METRICS_TOKEN: METRICS_TOKEN,
      PATCHBAY_PROVIDERS: scratchFolder({ "pond.ts": PROVIDER }),
    },
  });

  launched.child = child;

  launched.reading = ["stdout", "stderr"].map(async (name) => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) output[name] += text;
  });

  patchbay.url = await until(() => /serving on (\S+)\n/.exec(output.stdout)?.[1], "the start");
});

afterAll(async () => {
  launched.child.kill();
  await Promise.all([launched.child.exited, ...launched.reading]);
  pond.stop();
});

async function pondScene() {
  const scene = await patchbay.newScene();
  await scene.connect("pond", { api_key: "key-to-the-pond" });

  return scene;
}

const logged = (matches) =>
  until(() => output.stderr.split("\n").slice(0, -1).map(JSON.parse).find(matches));

const scrape = async () => (await patchbay.as(METRICS_TOKEN).send("GET", "/metrics")).text;

const figure = (text, series) =>
  Number(
    text
      .split("\n")
      .find((line) => line.startsWith(`${series} `))
      ?.slice(series.length) ?? 0,
  );

describe("the log", () => {
  test("every response has an id, and a proxy's is kept only if it is sane", async () => {
    const idOf = async (path, given) =>
      (await patchbay.send("GET", path, undefined, given && { "x-request-id": given })).headers.get(
        "x-request-id",
      );

    for (const path of ["/health", "/api/scenes", "/api/nothing", "/mcp", "/metrics"])
      expect(await idOf(path)).toMatch(/^req_\w{32}$/);

    expect(await idOf("/health", "Root=1-67891233-abc")).toBe("Root=1-67891233-abc");
    for (const odd of ['a "b"', "x".repeat(129)])
      expect(await idOf("/health", odd)).toStartWith("req_");
  });

  test("a request's line has its pattern and caller, and no query, token or body", async () => {
    const scene = await pondScene();
    const { id, token } = await patchbay.post(`${scene.path}/tokens`, { name: "Agent" });
    const { headers } = await patchbay
      .as(token)
      .send("POST", `${scene.path}/tools/pond_get?q=in-query`, { input: { path: "in-body" } });

    expect(await logged(({ requestId }) => requestId === headers.get("x-request-id"))).toEqual({
      level: "debug",
      time: expect.any(String),
      requestId: expect.any(String),
      method: "POST",
      route: "/api/scenes/:id/tools/:name",
      status: 200,
      ms: expect.any(Number),
      caller: { kind: "agent", id },
      msg: "Answered a request",
    });
    for (const hidden of [token, "in-query", "in-body"])
      expect(output.stderr).not.toContain(hidden);
  });

  test("provider code that goes on after the response logs under the request that began it", async () => {
    const scene = await pondScene();
    const call = await scene.call("pond_ask", {}, { "x-request-id": "the-first" });
    expect(call.status).toBe("awaiting_input");

    await patchbay.post(`/api/calls/${call.id}/answer`, {
      questionId: call.question.id,
      value: true,
    });

    expect(await logged(({ level }) => level === "error")).toMatchObject({
      provider: "pond",
      requestId: "the-first",
    });
  });
});

describe("metrics", () => {
  test("take their own token and no other", async () => {
    const statuses = [undefined, ADMIN_TOKEN, METRICS_TOKEN].map(
      async (token) => (await patchbay.as(token).send("GET", "/metrics")).status,
    );

    expect(await Promise.all(statuses)).toEqual([401, 401, 200]);
    expect((await patchbay.as(METRICS_TOKEN).send("GET", "/api/scenes")).status).toBe(401);
  });

  test("count requests, calls, runs, tokens, streams and refusals, and name nobody", async () => {
    using model = startModel(() => ({
      chunks: [{ content: "Hello" }],
      usage: { prompt_tokens: 11, completion_tokens: 3 },
    }));
    const scene = await pondScene();
    const chatId = await scene.chat(model);
    const before = await scrape();

    using _stream = await patchbay.listen(`${scene.path}/events`);
    await scene.call("pond_get", { path: "a" });
    await scene.call("pond_get", { path: "b" }, { "idempotency-key": "k" });
    await scene.call("pond_get", {});
    await patchbay.say(chatId, "Hi");
    await patchbay.send("POST", "/api/scenes", `${"[".repeat(99)}${"]".repeat(99)}`);
    await patchbay.send("PURGE", "/made-up");

    const after = await scrape();
    const expected = {
      'patchbay_request_duration_seconds_count{method="POST",route="/api/scenes/:id/tools/:name",status="2xx"}': 3,
      'patchbay_request_duration_seconds_count{method="other",route="/*",status="4xx"}': 1,
      'patchbay_call_duration_seconds_count{provider="pond",status="succeeded"}': 2,
      'patchbay_call_duration_seconds_count{provider="pond",status="failed"}': 1,
      'patchbay_runs_total{outcome="succeeded"}': 1,
      'patchbay_model_tokens_total{provider="openaicompatible",kind="input"}': 11,
      'patchbay_model_tokens_total{provider="openaicompatible",kind="output"}': 3,
      'patchbay_refusals_total{limit="PATCHBAY_MAX_JSON_DEPTH"}': 1,
      patchbay_streams_open: 1,
    };

    for (const [series, rise] of Object.entries(expected))
      expect([series, figure(after, series) - figure(before, series)]).toEqual([series, rise]);

    expect(figure(after, "process_resident_memory_bytes")).toBeGreaterThan(1e7);
    expect(figure(after, "patchbay_event_loop_delay_seconds_count")).toBeGreaterThan(0);
    expect(after).not.toMatch(/scn_|chat_|ast_|made-up/);
  });

  describeWith("promtool", Bun.which("promtool"), "to promtool", () => {
    test("have no problems", async () => {
      const check = Bun.spawnSync(["promtool", "check", "metrics"], {
        stdin: Buffer.from(await scrape()),
      });

      expect([check.exitCode, `${check.stdout}${check.stderr}`]).toEqual([0, ""]);
    });
  });
});

test("while one organisation's service and model hang under a flood, another's call and chat finish", async () => {
  using stuck = startModel(never);
  using quick = startModel(({ results }) =>
    results.length > 0 ? "Done" : { calls: [["pond_get", { path: "chat" }]] },
  );
  const [flooded, other] = [await pondScene(), await pondScene()];

  const first = await flooded.chat(stuck);
  const { model, accountId } = await patchbay.get(`/api/chats/${first}`);

  // With the calls, they are more than the 256 requests that Bun would send at once.
  for (let count = 0; count < 130; count++) {
    const { id } = await patchbay.post(`${flooded.path}/chats`, { model, accountId });
    await patchbay.post(`/api/chats/${id}/messages`, { text: "Hi" });
  }

  const refused = [];
  for (let count = 0; count < 140; count++)
    patchbay
      .send("POST", `${flooded.path}/tools/pond_get`, { input: { path: "hang" } })
      .then(({ status, body }) => status === 429 && refused.push(body.error))
      .catch(() => {});

  const hanging = () => pond.requests.filter(({ path }) => path === "/hang").length;
  await until(() => hanging() >= 128 && stuck.requests.length >= 128);

  expect(await other.result("pond_get", { path: "call" })).toEqual({ path: "/call" });
  expect((await patchbay.say(await other.chat(quick), "Hi")).messages.at(-1).text).toBe("Done");

  await until(() => refused.length === 12);
  expect(refused[0]).toMatchObject({
    message: expect.stringContaining("PATCHBAY_MAX_ACCOUNT_CALLS"),
    retryable: true,
  });
  expect([hanging(), stuck.requests.length]).toEqual([128, 128]);
  expect(figure(await scrape(), "patchbay_runs_waiting")).toBe(2);
});
