import { describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { describeWith } from "../support/needs";
import { ADMIN_TOKEN } from "../support/patchbay";
import { figure, METRICS_TOKEN, usePondServer } from "./pond";

const { patchbay, output, pondScene, logged, scrape } = usePondServer();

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
