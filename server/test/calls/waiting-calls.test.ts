import { beforeEach, describe, expect, test } from "bun:test";
import { ask } from "patchbay";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { declare, testProvider, textResult } from "../support/providers";
import { makeWorkshop, modelCalling, resultsIn } from "../support/sample-providers/workshop";
import { never, until } from "../support/wait";

const shop = makeWorkshop();
beforeEach(shop.reset);

const patchbay = usePatchbay({ providers: [shop.provider] });

const decide = (client, { id }, verdict) =>
  client.send("POST", `/api/calls/${id}/approval`, verdict);

const answer = (client, { id, question }, reply) =>
  client.send("POST", `/api/calls/${id}/answer`, { questionId: question.id, ...reply });

const callWhen = (client, { id }, holds) =>
  until(async () => {
    const call = await client.get(`/api/calls/${id}`);

    return holds(call) && call;
  });

const hasEnded = ({ finishedAt }) => finishedAt;

describe("policy", () => {
  test("ask_writes asks before every write and no read, until a narrower rule says otherwise", async () => {
    const { scene } = await shop.open(patchbay);
    const agent = await scene.agent();
    const statuses = async () => [
      (await agent.call("shop_read")).status,
      (await agent.call("shop_write")).status,
    ];

    await scene.setPolicy({ decision: "ask_writes" });
    expect(await statuses()).toEqual(["succeeded", "awaiting_approval"]);

    await scene.setPolicy({ tool: "shop_write", decision: "allow" });
    expect(await statuses()).toEqual(["succeeded", "succeeded"]);

    await expect(scene.setPolicy({ tool: "shop_write", decision: "ask_writes" })).rejects.toThrow(
      "whole scene",
    );
  });

  test("always allow is an owner's to say, and adds a rule for that tool alone", async () => {
    const { scene } = await shop.open(patchbay);
    const agent = await scene.agent();
    const call = await agent.call("shop_pay");
    const always = { decision: "approve", always: true };

    expect((await decide(await patchbay.invite(scene), call, always)).status).toBe(403);
    expect((await decide(patchbay, call, { decision: "deny", always: true })).status).toBe(400);
    expect((await decide(patchbay, call, always)).body.status).toBe("succeeded");

    expect((await patchbay.get(`${scene.path}/policy`)).items).toEqual([
      { provider: "shop", tool: "shop_pay", decision: "allow" },
    ]);
    expect((await agent.call("shop_pay")).status).toBe("succeeded");
  });

  test("always allow does not undo a denial that came meanwhile", async () => {
    const { scene } = await shop.open(patchbay);
    const call = await (await scene.agent()).call("shop_pay");
    await scene.setPolicy({ tool: "shop_pay", decision: "deny" });

    expect((await decide(patchbay, call, { decision: "approve", always: true })).body.status).toBe(
      "denied",
    );
    expect((await patchbay.get(`${scene.path}/policy`)).items[0].decision).toBe("deny");
  });
});

describe("an approval", () => {
  test("expires, after which it cannot be given, and the model hears of it", async () => {
    await using server = await startPatchbay({
      providers: [shop.provider],
      env: { PATCHBAY_APPROVAL_TIMEOUT_MS: "300" },
    });
    using model = modelCalling("shop_pay");
    const { scene, chatId } = await shop.open(server, model);

    const chat = await server.say(chatId, "Pay");
    const [call] = await scene.calls();

    expect(chat.messages.at(-1).text).toContain("Nobody approved this call within 0.3 s");
    expect(call).toMatchObject({ status: "denied", error: { code: "expired" } });
    expect((await decide(server, call, { decision: "approve" })).body.error.code).toBe("expired");
    expect(shop.ran).toEqual([]);
  });

  test("that is past its time is refused even before a sweep has ended it", async () => {
    const call = await (await (await shop.open(patchbay)).scene.agent()).call("shop_pay");
    await patchbay.query(
      `update calls set expires_at = now() - interval '1 second' where id = '${call.id}'`,
    );

    expect((await decide(patchbay, call, { decision: "approve" })).body.error.code).toBe("expired");
    expect(shop.ran).toEqual([]);
  });

  test("that is denied reaches the model with its reason", async () => {
    using model = modelCalling("shop_pay");
    const { chatId } = await shop.open(patchbay, model);

    const [call] = (await patchbay.say(chatId, "Pay", "waiting")).waitingCalls;
    await decide(patchbay, call, { decision: "deny", reason: "Too dear" });

    expect((await patchbay.chatWhen(chatId, "idle")).messages.at(-1).text).toContain(
      "denied this call: Too dear",
    );
  });

  test("can be withdrawn by the agent that asked, and a running call aborted", async () => {
    const { scene } = await shop.open(patchbay);
    const [agent, other] = [await scene.agent(), await scene.agent()];
    const cancel = ({ client }, { id }) => client.send("POST", `/api/calls/${id}/cancel`);

    const waiting = await agent.call("shop_pay");
    expect((await cancel(other, waiting)).status).toBe(404);
    expect((await cancel(agent, waiting)).body).toMatchObject({
      status: "interrupted",
      error: { code: "cancelled" },
    });

    shop.work.read = never;
    const calling = agent.call("shop_read");

    // A read gets its row only once it has run for a while.
    const isRunning = ({ status }) => status === "running";
    await cancel(agent, await until(async () => (await agent.calls()).find(isRunning)));

    expect((await calling).error.code).toBe("cancelled");
  });
});

describe("a tool's question", () => {
  test("of each kind is answered by a person, checked, and kept out of the log", async () => {
    const { scene } = await shop.open(patchbay);
    const agent = await scene.agent();
    let given = [];

    shop.work.write = async () => {
      const sizes = [{ value: "shop-secret-key", label: "Small, by shop-secret-key" }, "Large"];
      given = await Promise.all([
        ask.choice("Size?", sizes),
        ask.code("Code?"),
        ask.confirm("Sure?"),
      ]);

      return "Ordered";
    };

    const first = await agent.client.send("POST", `${scene.path}/tools/shop_write`, {});
    const choice = first.body;
    expect([first.status, choice.status]).toEqual([202, "awaiting_input"]);
    expect(choice.question.options).toEqual([
      { value: "1", label: "Small, by [redacted]" },
      { value: "2", label: "Large" },
    ]);

    expect((await answer(agent.client, choice, { value: "1" })).status).toBe(403);
    for (const reply of [{ value: "3" }, { value: true }, {}, { value: "1", decline: true }])
      expect((await answer(patchbay, choice, reply)).status).toBe(400);

    const both = await Promise.all([1, 2].map(() => answer(patchbay, choice, { value: "1" })));
    expect(both.map(({ status }) => status).sort()).toEqual([200, 409]);

    const code = await callWhen(patchbay, choice, ({ question }) => question?.kind === "code");
    expect((await answer(patchbay, choice, { value: "1" })).status).toBe(409);
    await answer(patchbay, code, { value: " one-time-4711\n" });

    await answer(
      patchbay,
      await callWhen(patchbay, choice, ({ question }) => question?.kind === "confirm"),
      { value: false },
    );

    expect(await callWhen(patchbay, choice, hasEnded)).toMatchObject({ status: "succeeded" });
    expect(given).toEqual(["shop-secret-key", "one-time-4711", false]);
    expect(await patchbay.dump()).not.toMatch(/one-time-4711|shop-secret-key/);
  });

  test("in a chat comes as an event after approval, with progress, and neither wait uses the tool's time", async () => {
    using model = modelCalling("shop_hasty");
    const { chatId, path } = await shop.open(patchbay, model);

    shop.work.hasty = async (_input, { ask, progress }) => {
      const name = await ask.text("Name?");
      progress("Writing it down.\n");

      return name;
    };

    const [waiting] = (await patchbay.say(chatId, "Go", "waiting")).waitingCalls;
    await Bun.sleep(500);
    const { body: asking } = await decide(patchbay, waiting, { decision: "approve" });

    expect((await patchbay.chatWhen(chatId, "waiting")).waitingCalls[0].question.message).toBe(
      "Name?",
    );
    await Bun.sleep(500);
    await answer(patchbay, asking, { value: "Ada" });

    expect(resultsIn(await patchbay.chatWhen(chatId, "idle"))).toEqual(["Ada"]);

    const events = await patchbay.events(`${path}/events`, ({ status }) => status === "idle");
    expect(
      events.flatMap(({ type, call, text }) => (type === "progress" ? text : (call?.status ?? []))),
    ).toEqual([
      "awaiting_approval",
      "running",
      "awaiting_input",
      "running",
      "Writing it down.\n",
      "succeeded",
    ]);
  });

  test("for a code keeps that code out of an error that repeats it", async () => {
    shop.work.write = async () => {
      throw new Error(`wrong code ${await ask.code("Code?")}`);
    };

    const call = await (await shop.open(patchbay)).scene.call("shop_write");
    await answer(patchbay, call, { value: "918273-x" });

    expect((await callWhen(patchbay, call, hasEnded)).error.message).toContain(
      "wrong code [redacted]",
    );
    expect(await patchbay.dump()).not.toContain("918273-x");
  });

  test("does not lift the deadline for what comes after it", async () => {
    shop.work.hasty = () => ask.confirm("Sure?").then(never);
    const call = await (await shop.open(patchbay)).scene.call("shop_hasty");
    await answer(patchbay, call, { value: true });

    expect((await callWhen(patchbay, call, hasEnded)).error.message).toContain(
      "took more than 0.4 s",
    );
  });

  test("can be declined, or go unanswered, and its call ends with the server", async () => {
    const env = { PATCHBAY_QUESTION_TIMEOUT_MS: "1500" };
    const server = await startPatchbay({ providers: [shop.provider], env });
    const { scene } = await shop.open(server);
    shop.work.write = () => ask.confirm("Sure?");

    const [declined, ignored] = [await scene.call("shop_write"), await scene.call("shop_write")];
    await answer(server, declined, { decline: true });

    expect((await callWhen(server, declined, hasEnded)).error.message).toContain("declined");
    expect((await callWhen(server, ignored, hasEnded)).error.code).toBe("expired");

    const open = await scene.call("shop_write");
    await server.stop();
    await using next = await startPatchbay({ env: { PATCHBAY_DATA_DIR: server.dataDir } });

    expect((await next.get(`/api/calls/${open.id}`)).status).toBe("interrupted");
    expect((await answer(next, open, { value: true })).status).toBe(409);
  });

  test("that is malformed fails its own call, and says why", async () => {
    shop.work.read = () => ask.choice("Which?", []);
    const { error } = await (await shop.open(patchbay)).scene.call("shop_read");

    expect(error.message).toContain("ask.choice takes 1 to 100 options");
  });
});

test("an account's write cannot pass as another account's read of the same name", async () => {
  const twin = testProvider("twin", {
    createJobClient: async ({ credential }) => credential,
    getTools: (key) => [{ ...declare("twin_act"), readOnly: key === "reader-key" }],
    executeTool: async () => textResult("Done"),
  });
  await using server = await startPatchbay({ providers: [twin] });
  const scene = await server.newScene();
  await scene.connect("twin", { api_key: "reader-key" });
  const { accountId } = await scene.connect("twin", { api_key: "writer-key" });

  expect((await scene.tools()).failures).toMatchObject([{ accountId, tool: "twin_act" }]);
  expect((await scene.call("twin_act", { accountId })).status).toBe("failed");
});
