import { afterAll, expect, test } from "bun:test";
import { apiKeyProvider, z } from "patchbay";
import { readConfig } from "../../src/platform/config";
import { ConcurrencyLimits } from "../../src/platform/limits/concurrency";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { startService } from "../support/service";
import { until } from "../support/wait";

const gates = new Map();
const gate = (name) => gates.getOrInsert(name, Promise.withResolvers());

const service = startService(({ path }) => gate(path.slice(1)).promise.then(() => ({})));
afterAll(service.stop);

const lock = apiKeyProvider({
  id: "lock",
  name: "Lock",
  baseUrl: service.url,
  tools: (tool) => [
    tool({
      name: "lock_pass",
      description: "Waits at a gate.",
      input: z.object({ gate: z.string() }),
      run: (params, { http }) => http.get("/{gate}", { params }),
    }),
  ],
});

const patchbay = usePatchbay({
  providers: [lock],
  env: {
    PATCHBAY_MAX_ACCOUNT_CALLS: "1",
    PATCHBAY_MAX_ORG_CALLS: "2",
    PATCHBAY_CALL_WAIT_MS: "20",
    PATCHBAY_MAX_ORG_RUNS: "1",
    PATCHBAY_MAX_ORG_STREAMS: "1",
  },
});

gate("open").resolve();

const reached = (name) => until(() => service.requests.some(({ path }) => path === `/${name}`));

test("a full account leaves room for the others, and a refusal uses up no key and no approval", async () => {
  const scene = await patchbay.newScene();
  const accounts = [];
  for (const name of ["a", "b", "c"])
    accounts.push((await scene.connect("lock", { name, api_key: `the-key-of-${name}` })).accountId);

  const pass = (index, gate, headers) =>
    patchbay.send(
      "POST",
      `${scene.path}/tools/lock_pass`,
      { input: { gate, accountId: accounts[index] } },
      headers,
    );

  await scene.setPolicy({ provider: "lock", decision: "ask" });
  const agent = await scene.agent();
  const asked = await agent.call("lock_pass", { gate: "open", accountId: accounts[0] });
  const approve = () =>
    patchbay.send("POST", `/api/calls/${asked.id}/approval`, { decision: "approve" });

  const first = pass(0, "first");
  await reached("first");

  const refused = await pass(0, "open", { "idempotency-key": "k" });
  expect([refused.status, refused.headers.get("retry-after")]).toEqual([429, "1"]);
  expect(refused.body.error.message).toContain("PATCHBAY_MAX_ACCOUNT_CALLS");
  expect((await approve()).status).toBe(429);

  const second = pass(1, "second");
  await reached("second");
  expect((await pass(2, "open")).body.error.message).toContain("PATCHBAY_MAX_ORG_CALLS");
  expect((await scene.browse("lock", { type: "account" })).error).toContain("MAX_ORG_CALLS");

  for (const name of ["first", "second"]) gate(name).resolve();
  await Promise.all([first, second]);

  expect((await pass(0, "open", { "idempotency-key": "k" })).body.status).toBe("succeeded");
  expect((await approve()).body.status).toBe("succeeded");
  expect((await pass(2, "open")).body.status).toBe("succeeded");
});

test("those who wait go in the order of their coming, and the line has an end", async () => {
  const { limits } = readConfig({
    PATCHBAY_MAX_ACCOUNT_CALLS: "1",
    PATCHBAY_CALL_WAIT_MS: "600000",
  });
  const concurrency = new ConcurrencyLimits(limits, new AbortController().signal);
  const holder = { orgId: "org", account: "account" };
  const leaver = new AbortController();
  const order = [];

  const held = await concurrency.forCall(holder);
  const waits = [1, 2, 3, 4].map(async (number) => {
    using _permit = await concurrency.forCall(holder, number === 2 ? leaver.signal : undefined);
    order.push(number);
  });

  await expect(concurrency.forCall(holder)).rejects.toThrow("PATCHBAY_MAX_ACCOUNT_CALLS");
  leaver.abort(new Error("Gone"));
  await expect(waits[1]).rejects.toThrow("Gone");

  held[Symbol.dispose]();
  await Promise.allSettled(waits);

  expect([order, concurrency.calls.active, concurrency.calls.waiting]).toEqual([[1, 3, 4], 0, 0]);
});

test("a run past the organisation's share waits, says why, can be stopped, and is not lost", async () => {
  using model = startModel(({ last }) => gate(last.content).promise.then(() => "Through"));
  const org = await patchbay.newScene();
  const workspace = await patchbay.newScene(org.id);

  const holding = await org.chat(model);
  const body = { model: "openaicompatible/scripted" };
  const { id: waiting } = await patchbay.post(`${workspace.path}/chats`, body);
  const { id: stopped } = await patchbay.post(`${workspace.path}/chats`, body);

  await patchbay.post(`/api/chats/${holding}/messages`, { text: "model" });
  await until(() => model.requests.length === 1);

  for (const id of [waiting, stopped]) {
    await patchbay.post(`/api/chats/${id}/messages`, { text: "open" });
    await until(() => patchbay.app.concurrency.streams.active === 0);
    const events = await patchbay.events(`/api/chats/${id}/events`, (e) => e.type === "notice");

    expect(events.at(-1).text).toContain("PATCHBAY_MAX_ORG_RUNS");
  }

  await patchbay.post(`/api/chats/${stopped}/stop`);
  const { messages } = await patchbay.chatWhen(stopped, "idle");
  expect([messages.at(-1).parts[0].error.code, model.requests.length]).toEqual(["cancelled", 1]);

  gate("model").resolve();
  expect((await patchbay.chatWhen(waiting, "idle")).messages.at(-1).text).toBe("Through");
});

test("an organisation's streams are bounded, and one that is closed releases its permit", async () => {
  const [org, other] = [await patchbay.newScene(), await patchbay.newScene()];
  const workspace = await patchbay.newScene(org.id);
  await patchbay.send("HEAD", `${org.path}/events`);

  {
    using _open = await patchbay.listen(`${org.path}/events`);
    using _elsewhere = await patchbay.listen(`${other.path}/events`);

    await expect(patchbay.listen(`${workspace.path}/events`)).rejects.toThrow(
      /429.*PATCHBAY_MAX_ORG_STREAMS/,
    );
  }

  using again = await until(() => patchbay.listen(`${workspace.path}/events`).catch(() => false));
  await again.next(({ type }) => type === "sync");
});

test("a 500 names its request", async () => {
  await patchbay.query("alter table chats rename column title to lost");
  const { status, body, headers } = await patchbay.send("GET", "/api/chats/chat_0");
  await patchbay.query("alter table chats rename column lost to title");

  expect(status).toBe(500);
  expect(body.error.message).toContain(headers.get("x-request-id"));
});
