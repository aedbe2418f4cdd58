import { afterAll, afterEach, beforeAll, describe, expect, test } from "bun:test";
import { spawnPatchbay, startPatchbay } from "../support/patchbay";
import { startShop } from "../support/sample-providers/shop";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { startProxy } from "../support/servers/proxy";
import { describeWithRedis, startRedis } from "../support/servers/redis";
import { until } from "../support/wait";
import { newGates, resultsIn, sendCall, sendMcp, startWritingModel, untilHealth } from "./cluster";

const QUICK = {
  PATCHBAY_DATABASE_TIMEOUT_MS: "1500",
  PATCHBAY_SERVER_TIMEOUT_MS: "1500",
  PATCHBAY_LOG_LEVEL: "silent",
};

function expectUnavailable({ status, headers, body }) {
  expect([status, headers.get("retry-after"), body.error.code]).toEqual([503, "1", "unavailable"]);
}

describeWithPostgres("several servers", () => {
  const postgres = usePostgres();
  const gates = newGates();
  const modelGates = newGates();
  let [shop, model, env, proxies, one, two, scene, agent] = [];

  const query = (text) => postgres.query(env.DATABASE_URL, text);
  const serverIds = async () => (await query("select id from servers")).map(({ id }) => id).sort();
  const on = (server, { client, id }) => server.as(client.token).scene(id);
  const asked = (ref) => until(() => shop.timesAsked(ref), `the shop to be asked for ${ref}`);
  const callOf = async (ref) => (await scene.calls()).find(({ input }) => input.ref === ref);
  const holderOf = async (id) =>
    (await query(`select * from chats where id = '${id}'`))[0].server_id;

  const newChat = async () =>
    (await one.post(`${scene.path}/chats`, { model: "openaicompatible/scripted" })).id;

  /** Waits until it has been noticed, so that what follows a heal is not ended by late news. */
  async function cutOff(...servers) {
    for (const server of servers) proxies[[one, two].indexOf(server)].refuse();
    for (const server of servers) await untilHealth(server, 503);
  }

  /** Starts a run on `server`, by cutting its rivals off until it has it. The gate holds the run up. */
  async function runOn(server, rivals, ref, { hold }) {
    const id = await newChat();
    const release = hold(ref);

    await cutOff(...rivals);
    await server.post(`/api/chats/${id}/messages`, { text: ref });
    await until(() => holderOf(id));
    await heal();

    return { id, ref, release };
  }

  beforeAll(async () => {
    shop = startShop(async ({ query }) => (await gates.pass(query.ref)) ?? query);
    model = startWritingModel(({ last }) => modelGates.pass(last.content));
    env = { ...shop.env, ...QUICK, ...(await postgres.newDatabase()) };
    proxies = await Promise.all([1, 2].map(() => startProxy(env.DATABASE_URL)));

    [one, two] = await Promise.all(
      proxies.map(({ url }) => startPatchbay({ env: { ...env, DATABASE_URL: url } })),
    );

    scene = await one.newScene();
    await scene.connect("shop", { api_key: "shop-key" });
    await scene.connect("openaicompatible", { base_url: model.url });
    agent = await scene.agent();
  });

  async function heal() {
    for (const proxy of proxies) await proxy.heal();
    for (const server of [one, two]) await untilHealth(server, 200);
  }

  afterEach(heal);

  afterAll(async () => {
    await Promise.all([one.stop(), two.stop()]);
    for (const part of [...proxies, shop, model]) part[Symbol.dispose]();
  });

  test("that start together on an empty database make one schema and one first owner", async () => {
    const fresh = await postgres.newDatabase();
    const servers = await Promise.all([1, 2, 3, 4].map(() => startPatchbay({ env: fresh })));
    await using stack = new AsyncDisposableStack();
    for (const server of servers) stack.use(server);

    const { id } = await servers[0].newScene();
    for (const server of servers)
      expect((await server.get("/api/scenes")).items).toMatchObject([{ id }]);

    expect(await servers[0].query("select id from people")).toHaveLength(1);
    expect(await servers[0].query("select id from servers")).toHaveLength(4);
    expect(
      await servers[0].query(
        "select hash from drizzle.__drizzle_migrations group by 1 having count(*) > 1",
      ),
    ).toHaveLength(0);
  });

  describeWithRedis("with Redis", () => {
    test.each(["up", "refuse", "silence"])(
      "(%s) a new policy, a removed account and a revoked token hold on the other server at once",
      async (fault) => {
        await using redis = await startRedis();
        using proxy = await startProxy(redis.url);
        await using other = await startPatchbay({ env: { ...env, REDIS_URL: proxy.url } });

        const scene = await one.newScene();
        const account = await scene.connect("shop", { api_key: "shop-key" });
        const { id, token } = await one.post(`${scene.path}/tokens`, { name: "Agent" });
        const agent = other.as(token).scene(scene.id);
        const read = () => sendCall(agent, "shop_read", "stock");

        using stream = await agent.client.listen(`${scene.path}/events`);
        expect((await read()).body.status).toBe("succeeded");
        proxy[fault]?.();

        await scene.setPolicy({ tool: "shop_read", decision: "deny" });
        expect((await read()).body.status).toBe("denied");

        await scene.setPolicy({ tool: "shop_read", decision: null });
        expect((await read()).body.status).toBe("succeeded");

        await scene.crud("shop", { action: "delete", assetId: account.id });
        expect((await read()).status).toBe(404);
        await stream.next(({ change }) => change === "removed");

        await one.ok("DELETE", `${scene.path}/tokens/${id}`);
        expect((await read()).status).toBe(401);
        expect((await sendMcp(agent, "tools/list")).status).toBe(401);
        await until(() => stream.hasEnded);
      },
    );

    test("a Redis that is silent is given up, so that no request waits for it, and is used again later", async () => {
      await using cleanup = new AsyncDisposableStack();
      const redis = cleanup.use(await startRedis());
      const proxy = cleanup.use(await startProxy(redis.url));
      const other = cleanup.use(await startPatchbay({ env: { ...env, REDIS_URL: proxy.url } }));
      const client = other.app.rateLimits.redis;

      proxy.silence();
      await other.get("/api/scenes");
      await until(() => client.status !== "ready");

      await proxy.heal();
      await until(() => client.status === "ready");
    });
  });

  describe("while PostgreSQL is away", () => {
    test.each(["refuse", "silence"])(
      "(%s) requests get 503, also those under way, and then all works again",
      async (fault) => {
        const person = await one.invite(scene);
        const requests = () =>
          Promise.all([
            sendCall(agent, "shop_read", "stock"),
            sendCall(agent, "shop_write", `refused-${fault}`),
            sendMcp(agent, "tools/call", { name: "shop_read", arguments: { ref: "stock" } }),
            one.send("POST", "/api/scenes", { name: "Never" }),
            person.send("GET", "/api/scenes"),
          ]);

        using before = await one.listen(`${scene.path}/events`);
        proxies[0][fault]();

        for (const reply of await requests()) expectUnavailable(reply);
        await untilHealth(one, 503);
        for (const reply of await requests()) expectUnavailable(reply);
        await until(() => before.hasEnded);

        await heal();
        expect(shop.timesAsked(`refused-${fault}`)).toBe(0);

        // Only LISTEN carries this from the other server.
        using after = await one.listen(`${scene.path}/events`);
        const { id } = await on(two, agent).call("shop_write", { ref: `heard-${fault}` });
        await after.next(({ callId }) => callId === id);

        expect((await one.say(await newChat(), `chat-${fault}`)).messages.at(-1).text).toBe(
          "Done.",
        );
        await until(async () => (await serverIds()).includes(one.app.serverId));
      },
    );

    test("for longer than a server may be silent, none is taken for dead, and writes get their true outcome", async () => {
      const answerWrite = gates.hold("outlasting");
      const writing = sendCall(agent, "shop_write", "outlasting");
      const run = await runOn(one, [two], "outlasting-chat", gates);
      await Promise.all([asked("outlasting"), asked(run.ref)]);

      for (const proxy of proxies) proxy.refuse();
      answerWrite();
      run.release();

      const refusal = await writing;
      expectUnavailable(refusal);
      expect(refusal.body.error.retryable).toBe(false);

      const heardLately = "select from servers where seen_at > now() - interval '2 seconds'";
      await until(async () => (await query(heardLately)).length === 0);

      // The server that does not have the work is back first, and sees the other's long silence.
      await proxies[1].heal();
      await until(async () => (await query(heardLately)).length > 0);
      expect(await serverIds()).toContain(one.app.serverId);
      await heal();

      await until(async () => (await callOf("outlasting")).status === "succeeded");
      expect(refusal.body.error.suggestion).toContain((await callOf("outlasting")).id);

      const chat = await two.chatWhen(run.id, "idle");
      expect(chat.messages.at(-1).text).toBe("Done.");
      expect((await callOf(run.ref)).status).toBe("succeeded");
      expect([shop.timesAsked("outlasting"), shop.timesAsked(run.ref)]).toEqual([1, 1]);
    });

    test("for one server alone, the other takes its chat, and its late answer from the model makes no write", async () => {
      const run = await runOn(one, [two], "cut-off", modelGates);
      await until(() => model.requests.some(({ last }) => last.content === run.ref));

      // Only the request that is waiting stays held.
      const { pass } = modelGates;
      modelGates.pass = () => {};
      proxies[0].refuse();
      await two.chatWhen(run.id, "idle");
      modelGates.pass = pass;

      // The first server is offered the chat's next run while its old step is still waiting.
      await heal();
      await cutOff(two);
      await one.post(`/api/chats/${run.id}/messages`, { text: "after-cut-off" });
      const offered = `select from pgboss.job where data->>'chatId' = '${run.id}' and state = 'created'`;
      await until(async () => (await query(offered)).length === 0);

      run.release();
      const chat = await one.chatWhen(run.id, "idle");

      expect(resultsIn(chat)).toEqual([`{"ref":"${run.ref}"}`, '{"ref":"after-cut-off"}']);
      expect(shop.timesAsked(run.ref)).toBe(1);
    });

    test("a write that was stored but never confirmed is made by its repeat, once", async () => {
      proxies[0].loseReply("INSERT 0 1", "call_");
      expectUnavailable(await sendCall(agent, "shop_write", "unconfirmed", "key-1"));

      const repeat = await sendCall(on(two, agent), "shop_write", "unconfirmed", "key-1");
      expect([repeat.body.status, shop.timesAsked("unconfirmed")]).toEqual(["succeeded", 1]);
    });

    test("an approval that was stored but never confirmed can be given again", async () => {
      const { id } = await agent.call("shop_refund", { ref: "approved" });
      const approve = (server) =>
        server.send("POST", `/api/calls/${id}/approval`, { decision: "approve" });

      proxies[0].loseReply("UPDATE 1", id);
      expectUnavailable(await approve(one));
      await until(async () => (await callOf("approved")).status === "awaiting_approval");

      expect([(await approve(two)).body.status, shop.timesAsked("approved")]).toEqual([
        "succeeded",
        1,
      ]);
    });

    test("a call that a living server has lost track of is ended", async () => {
      const { id } = await agent.call("shop_write", { ref: "lost" });
      await query(`update calls set status = 'running', finished_at = null where id = '${id}'`);

      await until(async () => (await callOf("lost")).error?.code === "outcome_unknown");
    });

    test("a server still stops", async () => {
      using proxy = await startProxy(env.DATABASE_URL);
      const other = await startPatchbay({ env: { ...env, DATABASE_URL: proxy.url } });

      proxy.silence();
      await other.drain();
      await other.stop();

      await expect(fetch(`${other.url}/health`)).rejects.toThrow();
    });
  });

  describe("a server that is told to stop", () => {
    test("refuses new work, closes its streams, finishes its calls and hands its chat over", async () => {
      await using server = await spawnPatchbay(env);
      const run = await runOn(server, [one, two], "drained-chat", gates);
      const answers = [gates.hold("drained"), gates.hold("drained-mcp")];
      const overRest = sendCall(on(server, agent), "shop_write", "drained");
      const overMcp = sendMcp(on(server, agent), "tools/call", {
        name: "shop_write",
        arguments: { ref: "drained-mcp" },
      });
      using stream = await server.listen(`/api/chats/${run.id}/events`);
      await Promise.all(["drained", "drained-mcp", run.ref].map(asked));

      const ended = server.stop();
      await untilHealth(server, 503);
      expectUnavailable(await sendCall(on(server, agent), "shop_write", "too-late"));
      await until(() => stream.hasEnded);

      // The chat ends elsewhere while this server still waits for its other calls.
      run.release();
      const chat = await two.chatWhen(run.id, "idle");
      expect(resultsIn(chat)).toEqual([`{"ref":"${run.ref}"}`]);
      expect(chat.messages.at(-1).text).toBe("Done.");

      for (const answer of answers) answer();
      expect((await overRest).body.status).toBe("succeeded");
      expect((await overMcp).text).toContain("drained-mcp");
      expect((await ended).code).toBe(0);
      expect(["drained", run.ref, "too-late"].map(shop.timesAsked)).toEqual([1, 1, 0]);
    });

    test("cuts a write off at a second signal, and says that its outcome is unknown", async () => {
      await using server = await spawnPatchbay({ ...env, PATCHBAY_DRAIN_MS: "600000" });
      gates.hold("hurried");
      const writing = sendCall(on(server, agent), "shop_write", "hurried");
      await asked("hurried");

      void server.stop();
      await untilHealth(server, 503);

      // Signals that come together count as one.
      await Bun.sleep(300);

      expect((await server.stop("SIGINT")).code).toBe(0);
      expect((await writing).body.error.code).toBe("outcome_unknown");
    });

    test("waits no longer than PATCHBAY_DRAIN_MS", async () => {
      const server = await startPatchbay({ env: { ...env, PATCHBAY_DRAIN_MS: "50" } });
      gates.hold("overdue");
      const writing = sendCall(on(server, agent), "shop_write", "overdue");
      await asked("overdue");

      await server.drain();
      await server.stop();

      expect((await writing).body.error.code).toBe("outcome_unknown");
    });
  });
});
