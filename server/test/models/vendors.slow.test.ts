import { describe, expect, test } from "bun:test";
import { NO_SIGNATURE } from "../support/models/gemini";
import { newDataDir, startPatchbay } from "../support/patchbay";
import { desk, PROVIDERS, png, useMockVendors } from "./mock-vendors";

const {
  vendors,
  env,
  patchbay,
  modelOf,
  lastBody,
  lastSignature,
  search,
  chatWith,
  switchTo,
  answerTo,
  approve,
} = useMockVendors();

describe.each(PROVIDERS)("%s", (provider) => {
  const model = modelOf(provider);
  const vendor = vendors[provider];

  test("begins each request with the whole of the one before", async () => {
    const { id } = await chatWith(model, [
      { calls: [search("fn.search:0")] },
      { calls: [search("fn.search:0"), ["desk_look", {}]] },
    ]);
    await patchbay.say(id, "One");
    await patchbay.say(id, "Two");

    const requests = vendor.bodies.map((body) => {
      const unmarked = JSON.stringify(body, (key, value) =>
        key === "cache_control" ? undefined : value,
      );
      const { messages, input, contents, ...head } = JSON.parse(unmarked);

      return [head, ...(messages ?? input ?? contents)].map((part) => JSON.stringify(part));
    });

    expect(requests).toHaveLength(4);
    for (const [index, request] of requests.slice(0, -1).entries())
      expect(requests[index + 1].slice(0, request.length)).toEqual(request);
  });

  test("goes on after a failed turn, a blank answer and reasoning that led to nothing", async () => {
    const { id } = await chatWith(model, [
      { fail: "noCredit" },
      " \n",
      { thinking: "Hm." },
      { text: "\n\n", calls: [search()] },
    ]);

    expect(await answerTo(id, "One")).toMatchObject({ code: "balance_empty" });
    for (const text of ["Two", "Three"]) await patchbay.say(id, text);

    expect(await answerTo(id, "Four")).toBe("Fine.");
  });

  test("is shown an image that a person attaches", async () => {
    const { id } = await chatWith(model, []);
    const image = await patchbay.ok("POST", `/api/chats/${id}/images`, png, {
      "content-type": "image/png",
    });

    await patchbay.post(`/api/chats/${id}/messages`, { text: "See", imageIds: [image.id] });
    await patchbay.chatWhen(id, "idle");

    expect(JSON.stringify(lastBody(model))).toMatch(/image\/png.{1,12}iVBOR/);
  });
});

test.each([
  [modelOf("anthropic"), ({ messages }) => messages.at(-1).content[0].content[1].source.data],
  [modelOf("openai"), ({ input }) => input.at(-1).output[1].image_url],
  [
    modelOf("gemini"),
    ({ contents }) => contents.at(-1).parts[0].functionResponse.parts[0].inlineData.data,
  ],
  ["gemini/gemini-2.5-flash", ({ contents }) => contents.at(-1).parts[1].inlineData.data],
  ["openaicompatible/plain", ({ messages }) => messages.at(-1).content[1].image_url.url],
  ["openaicompatible/mistral-large", ({ messages }) => messages.at(-1).content[1].image_url.url],
])("%s gets a tool's image once, where its API takes one", async (model, imageIn) => {
  const { id } = await chatWith(model, [{ calls: [["desk_look", {}]] }]);
  await patchbay.say(id, "Look");

  expect(imageIn(lastBody(model))).toContain("iVBOR");
  expect(JSON.stringify(lastBody(model)).match(/iVBOR/g)).toHaveLength(1);
});

describe("a change of model", () => {
  test.each([
    [modelOf("anthropic"), /^[\w-]+$/],
    [modelOf("openai"), /^[\w-]{1,64}$/],
    [modelOf("gemini"), /./],
    [modelOf("openaicompatible"), /^[\w-]{1,40}$/],
    ["openaicompatible/mistral-large", /^[a-zA-Z0-9]{9}$/],
  ])("to %s rewrites the id fn.search:0 alike in call and result", async (model, legal) => {
    const { id } = await chatWith("openaicompatible/plain", [
      { calls: [search("fn.search:0"), search("x".repeat(70))] },
      { calls: [search("fn.search:0")] },
    ]);
    expect(JSON.stringify(await patchbay.say(id, "One"))).toContain("fn.search:0");

    await switchTo(id, model);
    expect(await answerTo(id, "Two")).toBe("Fine.");

    const sent = JSON.stringify(lastBody(model));
    const ids = [...sent.matchAll(/"(?:id|call_id|tool_use_id|tool_call_id)":"(.*?)"/g)].map(
      ([, id]) => id,
    );
    const [a, b, , , c] = ids;

    expect(ids).toEqual([a, b, a, b, c, c]);
    expect(new Set(ids).size).toBe(3);
    for (const id of ids) expect(id).toMatch(legal);
  });

  const pairs = PROVIDERS.flatMap((from) =>
    PROVIDERS.map((to) => [modelOf(from), to === from ? `${modelOf(to)}-other` : modelOf(to)]),
  );

  test.each(pairs)(
    "from %s to %s between a call and its result shares nothing private",
    async (from, to) => {
      const { scene, id } = await chatWith(from, [
        { thinking: "A private thought.", calls: [["desk_shred", {}]] },
      ]);
      await patchbay.say(id, "Shred it", "waiting");
      await switchTo(id, to);

      expect((await approve(patchbay, scene, id)).text).toBe("Fine.");

      const sent = JSON.stringify(lastBody(to));
      expect(sent).toContain("Shredded.");
      expect(sent).not.toContain("A private thought.");
      expect(sent.includes(NO_SIGNATURE)).toBe(to.startsWith("gemini"));
      for (const { signed } of Object.values(vendors))
        expect([...signed.keys()].filter((signature) => sent.includes(signature))).toEqual([]);
    },
  );
});

test.each(["anthropic", "openai", "gemini"])(
  "a chat goes on when %s no longer accepts what it signed",
  async (provider) => {
    const { id } = await chatWith(modelOf(provider), [{ thinking: "Hm.", calls: [search()] }]);
    await patchbay.say(id, "One");
    vendors[provider].signed.clear();

    expect(await answerTo(id, "Two")).toBe("Fine.");
    expect(vendors[provider].refusals.splice(0)).toHaveLength(1);
  },
);

test("a restart between a signed Gemini call and its result replays the signature", async () => {
  const options = { providers: [desk], env: { ...env, PATCHBAY_DATA_DIR: await newDataDir() } };

  const first = await startPatchbay(options);
  const { scene, id } = await chatWith(
    modelOf("gemini"),
    [{ calls: [["desk_shred", {}, "g.1"]] }],
    first,
  );
  await first.say(id, "Shred it", "waiting");
  await first.stop();

  await using second = await startPatchbay(options);

  expect((await approve(second, second.scene(scene.id), id)).text).toBe("Fine.");
  expect(lastBody("gemini").contents.slice(1)).toMatchObject([
    { parts: [{ functionCall: { id: "g.1" }, thoughtSignature: lastSignature("gemini") }] },
    { parts: [{ functionResponse: { id: "g.1", response: { content: "Shredded." } } }] },
  ]);
});

test("Gemini reads in a description what its schemas cannot say", async () => {
  await patchbay.say((await chatWith(modelOf("gemini"), [])).id, "Hi");
  const tool = lastBody("gemini").tools[0].functionDeclarations.find(
    ({ name }) => name === "desk_search",
  );

  expect(tool.parametersJsonSchema.properties).toEqual({
    kind: { enum: ["note"] },
    size: { type: "integer", description: "(enum: [1,2])" },
    weight: { type: "number", description: "(exclusiveMinimum: 0)" },
    tags: {
      anyOf: [{ type: "array", items: { type: "string" } }, { type: "null" }],
      description: "(uniqueItems: true)",
    },
    extra: {
      type: "object",
      description: '(additionalProperties: {"type":"string"}; propertyNames: true)',
    },
    either: { anyOf: [{ type: "string" }, { description: "(enum: [3])" }] },
    const: { type: "string" },
  });
});

test("Anthropic's cache is marked at the tools, the system message and the last two requests' ends", async () => {
  await patchbay.say((await chatWith(modelOf("anthropic"), [{ calls: [search()] }])).id, "Hi");
  const { tools, system, messages, max_tokens } = lastBody("anthropic");
  const isMarked = (blocks) => "cache_control" in blocks.at(-1);

  expect([tools, system, ...messages.map(({ content }) => content)].map(isMarked)).toEqual([
    true,
    true,
    true,
    false,
    true,
  ]);
  expect(max_tokens).toBe(32_000);
});

test("OpenAI is asked to store nothing, and to hold no tool to strict mode", async () => {
  await patchbay.say((await chatWith(modelOf("openai"), [])).id, "Hi");
  const { store, tools } = lastBody("openai");

  expect([store, ...new Set(tools.map(({ strict }) => strict))]).toEqual([false, false]);
});
