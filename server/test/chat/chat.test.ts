import { describe, expect, test } from "bun:test";
import { toolContent, z } from "patchbay";
import { DOT } from "../support/images";
import { startModel } from "../support/model";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { never, until } from "../support/wait";

let meeting = Promise.withResolvers();

const desk = testProvider("desk", {
  assetTypes: [assetType("drawer")],
  tools: (tool) => [
    tool({
      name: "desk_meet",
      description: "The first waits for the second.",
      readOnly: true,
      input: z.object({ who: z.enum(["first", "second"]) }),
      async run({ who }) {
        await (who === "first" ? meeting.promise : meeting.resolve());

        return who;
      },
    }),
    tool({
      name: "desk_shred",
      description: "Shreds.",
      requiresApproval: true,
      run: () => "Shredded.",
    }),
    tool({
      name: "desk_look",
      description: "Looks.",
      readOnly: true,
      run: () => toolContent({ type: "image", mimeType: "image/png", data: DOT }),
    }),
  ],
});

const patchbay = usePatchbay({
  providers: [desk],
  env: { PATCHBAY_MAX_RUN_STEPS: "4", PATCHBAY_MODEL_ATTEMPTS: "1" },
});

async function chatWith(model, server = patchbay) {
  meeting = Promise.withResolvers();
  const scene = await server.newScene();
  await scene.connect("desk", { api_key: "desk-key" });
  const chatId = await scene.chat(model, { api_key: "model-key" });

  return { scene, chatId, events: `/api/chats/${chatId}/events` };
}

/** Makes these calls, then repeats their results. */
const calling = (...calls) =>
  startModel(({ results }) =>
    results.length > 0 ? results.map(({ content }) => content).join(" | ") : { calls },
  );

const isIdle = ({ status }) => status === "idle";
const errorOf = (chat) => chat.messages.at(-1).parts.at(-1).error;

describe("a run", () => {
  test("sends the scene's tools, its context and an attached asset, paid for by the account", async () => {
    using model = startModel(() => "Hello there.");
    const { scene, chatId } = await chatWith(model);
    const drawer = await scene.pin("desk", "drawer", { id: "d1", name: "Top" });

    const reply = await patchbay.send("POST", `/api/chats/${chatId}/messages`, {
      text: "Hi",
      assetIds: [drawer.id],
    });
    const chat = await patchbay.chatWhen(chatId, "idle");
    const [{ headers, messages, tools, model: name }] = model.requests;

    expect([reply.status, headers.authorization, name]).toEqual([
      202,
      "Bearer model-key",
      "scripted",
    ]);
    expect(tools.slice(0, -1)).toEqual((await scene.tools("openai")).items);
    expect(tools.at(-1).function.name).toBe("patchbay_read_result");
    expect(messages[0].content).toEndWith((await scene.tools()).context);
    expect(messages[1].content).toBe(
      `Hi\n[Attached desk/drawer "Top": id "d1", account ${drawer.accountId}]`,
    );
    expect(chat.messages.map(({ text }) => text)).toEqual(["Hi", "Hello there."]);
  });

  test("makes a message's calls in parallel, and answers them in order", async () => {
    using model = calling(["desk_meet", { who: "first" }], ["desk_meet", { who: "second" }]);
    const { chatId } = await chatWith(model);

    expect((await patchbay.say(chatId, "Go")).messages.at(-1).text).toBe("first | second");
  });

  test("tells the model about an unknown tool, broken JSON and a bad argument, even under one call id", async () => {
    using model = calling(
      ["desk_fly", {}, "same"],
      ["desk_meet", '{"who": "fir', "same"],
      ["desk_meet", { who: "third" }, "same"],
    );
    const { chatId } = await chatWith(model);

    expect((await patchbay.say(chatId, "Go")).messages.at(-1).text.split(" | ")).toEqual([
      expect.stringContaining('There is no tool "desk_fly". This provider has: desk_meet'),
      expect.stringContaining("not a JSON object"),
      'Error (invalid_input): "who" must be one of "first", "second".',
    ]);
  });

  test("leaves a model's words alone when its key is an ordinary word, and never runs a call with altered arguments", async () => {
    const key = "a-long-stored-key";
    using model = calling(["desk_meet", { who: "second" }], ["desk_meet", { who: key }]);
    const { scene } = await chatWith(model);
    await scene.connect("brave", { api_key: key });

    for (const api_key of ["second", "text"]) {
      const chat = await patchbay.say(await scene.chat(model, { api_key }), "Go");

      expect(chat.messages.at(-1).text).toMatch(/^second \| Error .* contain a stored credential/);
      expect(JSON.stringify(chat)).not.toContain(key);
    }
  });

  test("says what to do when its model account is gone", async () => {
    using model = startModel(() => "");
    const { scene, chatId } = await chatWith(model);
    await scene.crud("openaicompatible", {
      action: "delete",
      assetId: (await scene.assets())[1].id,
    });

    expect(errorOf(await patchbay.say(chatId, "Hi")).suggestion).toBe(
      "Choose a model for the chat again.",
    );
  });

  test("shows an image to the model as an image", async () => {
    using model = calling(["desk_look", {}]);
    await patchbay.say((await chatWith(model)).chatId, "Look");

    expect(model.requests[1].last).toMatchObject({
      role: "user",
      content: [{ type: "text" }, { image_url: { url: `data:image/png;base64,${DOT}` } }],
    });
  });

  test.each([
    ["approve", "second | Shredded."],
    [
      "deny",
      "second | Error (denied): A person denied this call: Keep it. Do not repeat it unless they ask you to.",
    ],
  ])(
    "waits for a person, and goes on after %s without repeating the other call",
    async (decision, answer) => {
      using model = calling(["desk_meet", { who: "second" }], ["desk_shred", {}]);
      const { scene, chatId, events } = await chatWith(model);
      await patchbay.say(chatId, "Shred it", "waiting");

      const { call } = (
        await patchbay.events(events, (event) => event.call?.status === "awaiting_approval")
      ).at(-1);
      await patchbay.post(`/api/calls/${call.id}/approval`, { decision, reason: "Keep it" });

      expect((await patchbay.chatWhen(chatId, "idle")).messages.at(-1).text).toBe(answer);
      expect(await scene.calls()).toHaveLength(2);
    },
  );

  test("is no part of the request, and a message sent meanwhile waits its turn", async () => {
    const release = Promise.withResolvers();
    using model = startModel(({ last }) => release.promise.then(() => `Re: ${last.content}`));
    const { chatId } = await chatWith(model);

    await patchbay.post(`/api/chats/${chatId}/messages`, { text: "one" });
    expect((await patchbay.post(`/api/chats/${chatId}/messages`, { text: "two" })).queued).toBe(
      true,
    );
    release.resolve();

    expect((await patchbay.chatWhen(chatId, "idle")).messages.map(({ text }) => text)).toEqual([
      "one",
      "Re: one",
      "two",
      "Re: two",
    ]);
  });

  test("is ended at the step limit", async () => {
    using model = startModel(() => ({ calls: [["desk_meet", { who: "second" }]] }));

    expect(errorOf(await patchbay.say((await chatWith(model)).chatId, "Loop")).message).toContain(
      "4 steps (PATCHBAY_MAX_RUN_STEPS)",
    );
    expect(model.requests).toHaveLength(4);
  });

  test("that a stop cuts off is taken up by the next start", async () => {
    using model = startModel(() => (model.requests.length === 1 ? never() : "Back again."));
    const first = await startPatchbay({ providers: [desk] });
    const { chatId } = await chatWith(model, first);

    await first.post(`/api/chats/${chatId}/messages`, { text: "Hi" });
    await until(() => model.requests.length === 1);
    await first.stop();

    const second = await startPatchbay({
      providers: [desk],
      env: { PATCHBAY_DATA_DIR: first.dataDir },
    });
    expect((await second.chatWhen(chatId, "idle")).messages.map(({ text }) => text)).toEqual([
      "Hi",
      "Back again.",
    ]);

    await second.stop();
  });
});

describe("a model that fails", () => {
  const stream = (text) => new Response(text, { headers: { "content-type": "text/event-stream" } });

  test.each([
    [
      "a refused key",
      () => Response.json({ error: { message: "Bad key model-key" } }, { status: 401 }),
      "credential_rejected",
      "answered 401: Bad key [redacted]",
    ],
    ["an empty answer", () => "", "bad_reply", "answered with nothing"],
    [
      "an error in the stream",
      () => stream('data: {"error":{"message":"Overloaded"}}\n\n'),
      "service_error",
      "Overloaded",
    ],
    [
      "a stream that just ends",
      () => stream('data: {"choices":[{"delta":{"content":"Hal"}}]}\n\n'),
      "service_error",
      "did not finish",
    ],
  ])(
    "with %s leaves a clear error, and the next message works",
    async (_title, fail, code, words) => {
      using model = startModel(() => (model.requests.length === 1 ? fail() : "Fine."));
      const { chatId } = await chatWith(model);

      expect(errorOf(await patchbay.say(chatId, "One"))).toMatchObject({
        code,
        message: expect.stringContaining(words),
      });
      expect((await patchbay.say(chatId, "Two")).messages.at(-1).text).toBe("Fine.");
    },
  );

  test("by not being there is unreachable", async () => {
    const model = startModel(() => "");
    model.stop();

    expect(errorOf(await patchbay.say((await chatWith(model)).chatId, "Hi")).code).toBe(
      "service_unreachable",
    );
  });
});

describe("events", () => {
  test("stream while the model speaks, and resume with no gap and no repeat", async () => {
    const release = Promise.withResolvers();
    const words = Array.from({ length: 300 }, (_, index) => `w${index} `);

    async function* chunks() {
      yield { reasoning_content: "Hmm." };
      yield { content: "First " };
      await release.promise;
      for (const content of words) yield { content };
    }

    using model = startModel(() => ({ chunks: chunks() }));
    const { chatId, events } = await chatWith(model);
    await patchbay.post(`/api/chats/${chatId}/messages`, { text: "Speak" });

    const before = await patchbay.events(events, ({ kind }) => kind === "text");
    release.resolve();
    const all = [
      ...before,
      ...(await patchbay.events(events, isIdle, { "last-event-id": String(before.at(-1).id) })),
    ];

    const deltas = all.filter(({ kind }) => kind === "text");
    const chat = await patchbay.get(`/api/chats/${chatId}`);

    expect(all.map(({ id }) => id)).toEqual(all.map((_, index) => index + 1));
    expect(deltas.map(({ text }) => text).join("")).toBe(`First ${words.join("")}`);
    expect(deltas.length).toBeLessThan(words.length);
    expect(all.filter(({ event }) => event === "message").map(({ message }) => message)).toEqual(
      chat.messages,
    );
    expect(chat.messages[1].parts[0]).toEqual({ type: "reasoning", text: "Hmm." });
    expect(await patchbay.events(`${events}?after=${chat.lastEventId - 1}`, isIdle)).toEqual(
      all.slice(-1),
    );
  });
});

test("a chat needs a model that exists, and one account to pay for it", async () => {
  using model = startModel(() => "");
  const scene = await patchbay.newScene();
  const errorFor = async (name) =>
    (await patchbay.send("POST", `${scene.path}/chats`, { model: name })).body.error;

  expect((await errorFor("gpt")).suggestion).toContain("openaicompatible");
  expect((await errorFor("openaicompatible/m")).code).toBe("not_connected");

  for (const base_url of [`${model.url}/`, `${model.url}/chat/completions`])
    await scene.connect("openaicompatible", { base_url });
  expect((await errorFor("openaicompatible/m")).code).toBe("account_required");
  expect(
    (await scene.browse("openaicompatible", { type: "model" })).items.map(({ id }) => id),
  ).toEqual(["scripted", "scripted"]);
});
