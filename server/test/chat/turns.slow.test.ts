import { beforeEach, describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import {
  errorIn,
  makeWorkshop,
  modelCalling,
  resultsIn,
} from "../support/sample-providers/workshop";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { never, until } from "../support/wait";

const shop = makeWorkshop();
beforeEach(shop.reset);

const patchbay = usePatchbay({
  providers: [shop.provider],
  env: { PATCHBAY_MODEL_BACKOFF_MS: "5", PATCHBAY_MODEL_ATTEMPTS: "3" },
});

const isIdle = ({ status }) => status === "idle";
const ofType = (events, wanted) => events.filter(({ type }) => type === wanted);

/** Makes these tools hang, and gives the list of those whose signal has aborted. */
function hang(...names) {
  const aborted = [];

  for (const name of names) {
    shop.work[name] = (_input, { signal }) => {
      signal.addEventListener("abort", () => aborted.push(name));

      return never();
    };
  }

  return aborted;
}

describe("stop", () => {
  test("hangs up on the model, keeps what it had said, and lets the next message work", async () => {
    let hasHungUp = false;

    using model = startModel(() => {
      if (model.requests.length > 1) return "Hello";

      const words = `data: ${JSON.stringify({ choices: [{ delta: { content: "Once upon " } }] })}\n\n`;
      const body = new ReadableStream({
        start: (controller) => controller.enqueue(words),
        cancel() {
          hasHungUp = true;
        },
      });

      return new Response(body, { headers: { "content-type": "text/event-stream" } });
    });
    const { chatId, path } = await shop.open(patchbay, model);

    await patchbay.post(`${path}/messages`, { text: "A story" });
    await patchbay.events(`${path}/events`, ({ type }) => type === "delta");
    await patchbay.post(`${path}/stop`);

    const stopped = await patchbay.chatWhen(chatId, "idle");
    expect([stopped.messages.at(-1).text, errorIn(stopped).code]).toEqual([
      "Once upon ",
      "cancelled",
    ]);
    await until(() => hasHungUp, "the request to the model to be closed");

    expect((await patchbay.say(chatId, "Again")).messages.at(-1).text).toBe("Hello");
  });

  test("among three parallel calls, after one has ended, gives each one result and repeats none", async () => {
    using model = modelCalling("shop_read", "shop_write", "shop_pay");
    const { scene, chatId, path } = await shop.open(patchbay, model);
    const aborted = hang("write");

    await patchbay.post(`${path}/messages`, { text: "Go" });
    await until(async () => {
      const statuses = (await scene.calls()).map(({ status }) => status).sort();

      return statuses.join() === "awaiting_approval,running,succeeded";
    });
    await patchbay.post(`${path}/stop`);

    const withdrawn = (await scene.calls()).find(({ tool }) => tool === "shop_pay");
    expect(
      (await patchbay.send("POST", `/api/calls/${withdrawn.id}/approval`, { decision: "approve" }))
        .status,
    ).toBe(409);

    const chat = await patchbay.say(chatId, "Something else");

    expect(resultsIn(chat)).toEqual([
      "read done",
      expect.stringContaining("Outcome unknown"),
      expect.stringContaining("so it was not made"),
    ]);
    expect(chat.messages.at(-1).text).toBe("Hello");
    expect([shop.ran.sort(), aborted]).toEqual([["read", "write"], ["write"]]);
    expect(model.requests).toHaveLength(2);
  });

  test.each([
    ["an approval", "shop_pay"],
    ["an answer", "shop_read"],
  ])("ends a wait for %s", async (_title, name) => {
    using model = modelCalling(name);
    const { chatId, path } = await shop.open(patchbay, model);
    shop.work.read = (_input, { ask }) => ask.confirm("Sure?");

    expect((await patchbay.say(chatId, "Go", "waiting")).waitingCalls).toHaveLength(1);
    await patchbay.post(`${path}/stop`);

    const chat = await patchbay.chatWhen(chatId, "idle");
    expect([chat.waitingCalls, resultsIn(chat)]).toEqual([
      [],
      [expect.stringContaining("Error (cancelled)")],
    ]);
    expect(model.requests).toHaveLength(1);
  });

  test("does nothing to an idle chat, and a message that was waiting still gets its turn", async () => {
    using model = startModel(({ last }) => (last.content === "First" ? never() : "Hello"));
    const { chatId, path } = await shop.open(patchbay, model);
    expect((await patchbay.post(`${path}/stop`)).status).toBe("idle");

    await patchbay.post(`${path}/messages`, { text: "First" });
    await until(() => model.requests.length === 1);
    await patchbay.post(`${path}/messages`, { text: "Second" });
    await patchbay.post(`${path}/stop`);

    const { messages } = await patchbay.chatWhen(chatId, "idle");
    expect(messages.map(({ text }) => text)).toEqual(["First", "", "Second", "Hello"]);
  });
});

describeWithPostgres("on two servers", () => {
  const postgres = usePostgres();

  test("a stop aborts an approved call on the other server, even with no announcement between them", async () => {
    using model = modelCalling("shop_pay");
    const env = await postgres.newDatabase();
    await using one = await startPatchbay({ providers: [shop.provider], env });
    await using two = await startPatchbay({ providers: [shop.provider], env });
    for (const { app } of [one, two]) app.bus.relay = undefined;

    const { chatId, path } = await shop.open(one, model);
    const aborted = hang("pay");

    const [call] = (await one.say(chatId, "Go", "waiting")).waitingCalls;
    const approving = two.post(`/api/calls/${call.id}/approval`, { decision: "approve" });
    await until(() => shop.ran.length === 1);
    await one.post(`${path}/stop`);

    expect((await approving).error.code).toBe("outcome_unknown");
    expect([resultsIn(await one.chatWhen(chatId, "idle")).length, aborted]).toEqual([1, ["pay"]]);
  });

  test("input that is a string comes back as that string", async () => {
    await using server = await startPatchbay({
      providers: [shop.provider],
      env: await postgres.newDatabase(),
    });
    const { scene } = await shop.open(server);
    await scene.call("shop_read", "[1]");
    await scene.call("shop_read", { a: [1] });

    expect((await scene.calls()).map(({ input }) => input)).toEqual([{ a: [1] }, "[1]"]);
  });

  test("a question asked on one is answered on the other", async () => {
    const env = await postgres.newDatabase();
    await using one = await startPatchbay({ providers: [shop.provider], env });
    await using two = await startPatchbay({ providers: [shop.provider], env });
    shop.work.write = (_input, { ask }) => ask.text("Which name?");

    const { id, question } = await (await shop.open(one)).scene.call("shop_write");
    await two.post(`/api/calls/${id}/answer`, { questionId: question.id, value: "Ada" });

    const { result } = await until(async () => {
      const call = await two.get(`/api/calls/${id}`);

      return call.finishedAt && call;
    });
    expect(result.content[0].text).toBe("Ada");
  });
});

test("a message sent many times with one idempotency key counts once, and other text under that key is refused", async () => {
  using model = startModel(() => "Hello");
  const { chatId, path } = await shop.open(patchbay, model);
  const send = (text) =>
    patchbay.send("POST", `${path}/messages`, { text }, { "idempotency-key": "one" });

  const replies = await Promise.all(Array.from({ length: 5 }, () => send("Hi")));
  await patchbay.chatWhen(chatId, "idle");
  replies.push(await send("Hi"));

  expect(new Set(replies.map(({ status, body }) => `${status} ${body.id}`))).toEqual(
    new Set([`202 ${replies[0].body.id}`]),
  );
  expect((await send("Other")).body.error.code).toBe("idempotency_conflict");
  expect((await patchbay.get(path)).messages.map(({ text }) => text)).toEqual(["Hi", "Hello"]);
});

describe("one odd call harms no other", () => {
  const answering = (...calls) =>
    startModel(({ last }) => (last.role === "tool" ? "Done" : { calls }));

  test("not with a NUL in its id, nor with arguments nested 100,000 deep", async () => {
    const deep = `{"id":${"[".repeat(100_000)}${"]".repeat(100_000)}}`;
    using model = answering(["shop_write", {}, "a\0b"], ["shop_write", deep]);
    const { scene, chatId } = await shop.open(patchbay, model);

    expect(resultsIn(await patchbay.say(chatId, "Go"))).toEqual([
      "write done",
      expect.stringContaining("nests more than 64"),
    ]);
    expect((await scene.call("shop_write", deep)).error.code).toBe("invalid_input");
    expect((await scene.calls())[0].input).toBe(deep);
  });

  test("not when the server fails to record it", async () => {
    await using server = await startPatchbay({
      providers: [shop.provider],
      env: { PATCHBAY_LOG_LEVEL: "silent" },
    });
    await server.query("alter table calls add check (tool <> 'shop_read')");
    using model = answering(["shop_write", {}], ["shop_read", {}]);

    const chat = await server.say((await shop.open(server, model)).chatId, "Go");

    expect(resultsIn(chat)).toEqual(["write done", expect.stringContaining("The server failed")]);
    expect(chat.messages.at(-1).text).toBe("Done");
  });
});

test("a reply of reasoning alone is an error, and not a silent end", async () => {
  using model = startModel(() => ({ chunks: [{ reasoning_content: "Hmm." }] }));

  expect(errorIn(await patchbay.say((await shop.open(patchbay, model)).chatId, "Hi")).code).toBe(
    "bad_reply",
  );
});

describe("a model that is overloaded", () => {
  const refuse = (status, headers) =>
    Response.json({ error: { message: "Busy" } }, { status, headers });

  test("is asked again, and the words of an attempt that broke off are declared void", async () => {
    const answers = [
      refuse(429, { "retry-after": "0.02" }),
      { chunks: [{ content: "Half a " }], error: "Overloaded" },
      "Whole.",
    ];
    using model = startModel(() => answers.shift());
    const { chatId, path } = await shop.open(patchbay, model);

    const { messages } = await patchbay.say(chatId, "Hi");
    const events = await patchbay.events(`${path}/events`, isIdle);
    const [{ messageId: voided }] = ofType(events, "discard");

    expect(messages.map(({ text }) => text)).toEqual(["Hi", "Whole."]);
    expect(ofType(events, "notice").map(({ text }) => text)).toEqual([
      expect.stringMatching(/^Trying again .* 429: Busy/),
      expect.stringContaining("Overloaded"),
    ]);
    expect(
      ofType(events, "delta")
        .filter(({ messageId }) => messageId !== voided)
        .map(({ text }) => text)
        .join(""),
    ).toBe("Whole.");
  });

  test.each([
    ["for good", () => refuse(503), 3, "service_error"],
    [
      "for an hour, by its own word",
      () => refuse(429, { "retry-after": "3600" }),
      1,
      "service_rate_limited",
    ],
    ["not at all, but refuses the key", () => refuse(401), 1, "credential_rejected"],
  ])("%s is given up on", async (_title, answer, requests, code) => {
    using model = startModel(answer);
    const { chatId } = await shop.open(patchbay, model);

    expect(errorIn(await patchbay.say(chatId, "Hi")).code).toBe(code);
    expect(model.requests).toHaveLength(requests);
  });

  test("can be stopped during the wait", async () => {
    using model = startModel(() => refuse(429, { "retry-after": "59" }));
    const { chatId, path } = await shop.open(patchbay, model);

    await patchbay.post(`${path}/messages`, { text: "Hi" });
    await patchbay.events(`${path}/events`, ({ type }) => type === "notice");
    await patchbay.post(`${path}/stop`);

    expect(errorIn(await patchbay.chatWhen(chatId, "idle")).code).toBe("cancelled");
    expect(model.requests).toHaveLength(1);
  });
});

describe("chats", () => {
  test("are named after their first message, can be renamed, and are listed in pages by when they were written to", async () => {
    using model = startModel(() => "Hello");
    const { scene, chatId, path } = await shop.open(patchbay, model);
    const begin = (title) =>
      patchbay.post(`${scene.path}/chats`, { model: "openaicompatible/scripted", title });
    await begin("Second");
    await begin("Third");

    expect((await patchbay.say(chatId, "  Plan\nthe\u001b week ")).title).toBe("Plan the week");
    await patchbay.ok("PATCH", path, { title: "Week" });
    await patchbay.say(chatId, "More");

    const first = await patchbay.get(`${scene.path}/chats?limit=2`);
    const second = await patchbay.get(`${scene.path}/chats?limit=2&cursor=${first.nextCursor}`);

    expect([...first.items, ...second.items].map(({ title }) => title)).toEqual([
      "Week",
      "Third",
      "Second",
    ]);
    expect(second.nextCursor).toBeUndefined();
  });

  test("record token use for each message and in all, and can change their model", async () => {
    const usage = {
      prompt_tokens: 100,
      completion_tokens: 7,
      prompt_tokens_details: { cached_tokens: 60 },
    };
    using model = startModel(() => ({ chunks: [{ content: "Hello" }], usage }));
    const { scene, chatId, path } = await shop.open(patchbay, model);
    await scene.connect("openaicompatible", { base_url: "http://127.0.0.1:9/v1" });

    await patchbay.say(chatId, "One");
    expect((await patchbay.send("PATCH", path, { model: "nobody/x" })).body.error.field).toBe(
      "model",
    );
    await patchbay.ok("PATCH", path, { model: "openaicompatible/larger" });
    const chat = await patchbay.say(chatId, "Two");

    expect(model.requests.map(({ model }) => model)).toEqual(["scripted", "larger"]);
    expect(chat.messages.at(-1)).toMatchObject({
      model: "openaicompatible/larger",
      usage: { inputTokens: 100 },
    });
    expect(chat.usage).toMatchObject({ inputTokens: 200, outputTokens: 14, cacheReadTokens: 120 });
  });

  test("are deleted by their maker or an owner, which aborts their calls and ends their streams, and keeps the log", async () => {
    using model = modelCalling("shop_write", "shop_pay");
    const { scene, path } = await shop.open(patchbay, model);
    const aborted = hang("write");
    using stream = await patchbay.listen(`${path}/events`);

    await patchbay.post(`${path}/messages`, { text: "Go" });
    await until(async () => shop.ran.length === 1 && (await scene.calls()).length === 2);

    expect((await (await patchbay.invite(scene)).send("DELETE", path)).status).toBe(403);
    await patchbay.ok("DELETE", path);
    await until(
      async () => stream.hasEnded && (await scene.calls()).every(({ finishedAt }) => finishedAt),
    );

    expect((await patchbay.send("GET", path)).status).toBe(404);
    expect((await scene.calls()).map(({ error }) => error.code).sort()).toEqual([
      "cancelled",
      "outcome_unknown",
    ]);
    expect(aborted).toEqual(["write"]);
  });
});

describe("a chat's pages", () => {
  test("go back from the end in whole turns, and only the last has what is queued", async () => {
    using model = startModel(({ last }) => {
      if (last.content === "Hang") return never();

      return last.content === "Use" ? { calls: [["shop_read", {}]] } : "Hello";
    });
    const { chatId, path } = await shop.open(patchbay, model);

    for (const text of ["One", "Use", "Three"]) await patchbay.say(chatId, text);
    for (const text of ["Hang", "Later"]) await patchbay.post(`${path}/messages`, { text });

    const pages = [];

    for (let cursor = ""; cursor !== undefined; ) {
      const { messages, nextCursor } = await patchbay.get(`${path}?limit=2&cursor=${cursor}`);
      pages.unshift(messages);
      cursor = nextCursor;
    }

    expect(pages.map((page) => page.map(({ text, role }) => text || role))).toEqual([
      ["One", "Hello"],
      ["Use", "assistant", "tool", "Hello"],
      ["Three", "Hello", "Hang", "Later"],
    ]);
    expect((await patchbay.get(path)).messages).toEqual(pages.flat());

    const other = await shop.open(patchbay, model);
    const refused = await patchbay.send("GET", `${other.path}?cursor=${pages[1][0].id}`);
    expect([refused.status, refused.body.error.field]).toEqual([400, "cursor"]);

    await patchbay.ok("DELETE", path);
  });
});

describe("streams that share their queries", () => {
  test("each get their own chat's events, and end when their own session does", async () => {
    using model = startModel(({ last }) => `${last.content} again`);
    const [one, two] = [await shop.open(patchbay, model), await shop.open(patchbay, model)];
    const [leaver, stayer] = [await patchbay.invite(one.scene), await patchbay.invite(one.scene)];

    using left = await leaver.listen(`${one.path}/events`);
    using expired = await stayer.listen(`${one.path}/events`);
    using other = await patchbay.listen(`${two.path}/events`);

    await leaver.post("/api/auth/sign-out");
    await until(() => left.hasEnded);
    await Promise.all([patchbay.say(one.chatId, "One"), patchbay.say(two.chatId, "Two")]);
    await Promise.all([expired.next(isIdle), other.next(isIdle)]);

    const said = ({ events }) => ofType(events, "delta").reduce((all, { text }) => all + text, "");
    expect([left, expired, other].map(said)).toEqual(["", "One again", "Two again"]);

    await patchbay.query(
      `update sessions set expires_at = now() where user_id = '${stayer.person.id}'`,
    );
    await until(() => expired.hasEnded);
    expect(other.hasEnded).toBe(false);
  });
});
