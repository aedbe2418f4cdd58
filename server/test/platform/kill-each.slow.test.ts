/** `PATCHBAY_TEST_ROUNDS=5` kills each of the four five times. */
import { expect, test } from "bun:test";
import { spawnPatchbay } from "../support/patchbay";
import { startShop } from "../support/sample-providers/shop";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { describeWithRedis, startRedis } from "../support/servers/redis";
import { until } from "../support/wait";
import { resultsIn, startWritingModel, untilHealth } from "./cluster";

const ROUNDS = Number(process.env.PATCHBAY_TEST_ROUNDS ?? 1);

/** So that every kill finds writes at the service. */
const SHOP_MS = 40;

/** Clients that keep sending. One that gets no answer, or 503, repeats its request on the other server. */
function startLoad(servers, scene, token, chatIds) {
  const load = { writes: new Map(), reads: [], messages: [], faults: [], repeats: 0 };
  let isOver = false;
  let count = 0;

  async function send(path, body, { key, bearer }) {
    for (let turn = count; ; turn++) {
      const server = servers[turn % 2];
      const reply = await (bearer ? server.as(bearer) : server)
        .send("POST", path, body, key && { "idempotency-key": key })
        .catch(() => undefined);

      if (reply?.status < 300) return reply.body;
      if (reply && reply.status !== 503) load.faults.push(`${reply.status} ${reply.text}`);

      load.repeats++;
      await Bun.sleep(30);
    }
  }

  const call = (tool, ref, key) =>
    send(`${scene.path}/tools/${tool}`, { input: { ref } }, { key, bearer: token });

  const write = async (ref) => load.writes.set(ref, await call("shop_write", ref, ref));
  const read = async (ref) => load.reads.push(await call("shop_read", ref));

  const say = (chatId) => async (text) => {
    const { id, queued } = await send(`/api/chats/${chatId}/messages`, { text }, { key: text });
    load.messages.push({ chatId, id, text });

    // On a busy machine the chats would otherwise fall ever further behind.
    await Bun.sleep(queued ? 1_200 : 200);
  };

  const clients = [write, write, write, write, read, read, ...chatIds.map(say)].map(async (act) => {
    while (!isOver) await act(`ref-${++count}`);
  });

  const sizes = () => [load.writes.size, load.reads.length, load.messages.length];

  return Object.assign(load, {
    /** Waits until each kind of request has been answered a few times more. */
    goesOn() {
      const before = sizes();

      return until(
        () => sizes().every((size, kind) => size >= before[kind] + 3),
        "the load to go on",
      );
    },

    stop() {
      isOver = true;

      return Promise.all(clients);
    },
  });
}

describeWithPostgres("two servers on PostgreSQL", () => {
  describeWithRedis("and Redis", () => {
    const postgres = usePostgres();

    test(
      "lose and repeat nothing when each of the four is killed under load",
      async () => {
        await using cleanup = new AsyncDisposableStack();
        const shop = cleanup.use(startShop(({ query }) => Bun.sleep(SHOP_MS).then(() => query)));
        const model = cleanup.use(startWritingModel());
        let redis = cleanup.use(await startRedis());

        const env = {
          ...shop.env,
          ...(await postgres.newDatabase()),
          REDIS_URL: redis.url,
          PATCHBAY_SERVER_TIMEOUT_MS: "1500",
          PATCHBAY_RATE_LIMIT: "1000000",
        };
        const query = (text) => postgres.query(env.DATABASE_URL, text);
        const start = async () => cleanup.use(await spawnPatchbay(env));
        const servers = await Promise.all([start(), start()]);

        const scene = await servers[0].newScene();
        await scene.connect("shop", { api_key: "shop-key" });
        const chatIds = [await scene.chat(model), await scene.chat(model), await scene.chat(model)];
        const load = startLoad(servers, scene, (await scene.agent()).client.token, chatIds);

        for (let round = 0; round < ROUNDS; round++) {
          for (const index of [0, 1]) {
            await load.goesOn();
            await servers[index].stop("SIGKILL");
            servers[index] = await start();
          }

          await load.goesOn();
          const logged = servers.map(({ run }) => run.stderr.length);
          await postgres.kill();
          for (const server of servers) await untilHealth(server, 503);

          const { repeats } = load;
          await until(() => load.repeats > repeats + 100);
          await postgres.start();
          for (const server of servers) await untilHealth(server, 200);

          for (const [index, { run }] of servers.entries()) {
            await until(() => run.stderr.includes("is back", logged[index]));
            const complaints = run.stderr.slice(logged[index]).match(/"level":"(warn|error)".*/g);
            expect(complaints.length, complaints.join("\n")).toBeLessThan(8);
          }

          await load.goesOn();
          await redis.stop();
          await load.goesOn();
          redis = cleanup.use(await startRedis(redis.port));
        }

        await load.goesOn();
        await load.stop();
        const chats = await Promise.all(chatIds.map((id) => servers[0].chatWhen(id, "idle")));
        await until(
          async () => (await query("select from calls where finished_at is null")).length === 0,
        );

        expect(load.faults).toEqual([]);

        const received = shop.requests
          .filter(({ method }) => method === "POST")
          .map(({ url }) => url);
        expect(received).toEqual([...new Set(received)]);

        const rows = await query(
          "select *, server_id in (select id from servers) as is_living from calls",
        );
        const writes = rows.filter((row) => !row.read_only);
        const unknown = writes.filter(({ status }) => status !== "succeeded");
        const sent = [...load.writes.keys(), ...load.messages.map(({ text }) => text)];

        // Each has one row. It was made once, unless its own server was killed under it.
        expect(writes.map(({ input }) => input.ref).sort()).toEqual(sent.sort());

        for (const row of writes) {
          if (row.status === "succeeded") expect(shop.timesAsked(row.input.ref)).toBe(1);
          else expect([row.error.code, row.is_living]).toEqual(["outcome_unknown", false]);
        }

        const statuses = new Map(rows.map(({ id, status }) => [id, status]));

        for (const { id, status } of [...load.reads, ...load.writes.values()]) {
          expect(statuses.has(id), id).toBe(true);
          if (status === "succeeded") expect(statuses.get(id)).toBe(status);
        }

        for (const chat of chats) {
          const accepted = load.messages.filter(({ chatId }) => chatId === chat.id);

          expect(chat.messages.map(({ role, id, text }) => (role === "user" ? id : text))).toEqual(
            accepted.flatMap(({ id }) => [id, "", "", "Done."]),
          );
          expect(resultsIn(chat)).toHaveLength(accepted.length);
        }

        if (process.env.PATCHBAY_TEST_ROUNDS) {
          console.log({
            kills: 4 * ROUNDS,
            messages: load.messages.length,
            writes: writes.length,
            writesReceived: received.length,
            writesReportedUnknown: unknown.length,
            reads: load.reads.length,
            requestsRepeated: load.repeats,
          });
        }
      },
      120_000 * ROUNDS,
    );
  });
});
