/** `PATCHBAY_TEST_KILLS=50` is the full form. `PATCHBAY_TEST_SEED` picks other moments and delays. */
import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { startShop } from "../support/sample-providers/shop";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { never, until } from "../support/wait";
import {
  answerAsModel,
  answerAsShop,
  MOMENTS,
  playRun,
  SCRIPT,
  startMortalServer,
} from "./crash-run";

const KILLS = Number(process.env.PATCHBAY_TEST_KILLS ?? 8);
const SEED = process.env.PATCHBAY_TEST_SEED ?? "1";

const KINDS = new Set(MOMENTS.map(({ kind }) => kind));
const LONGEST_DELAY_MS = 20;

if (!Number.isInteger(KILLS) || KILLS < KINDS.size || KILLS > MOMENTS.length)
  throw new Error(`PATCHBAY_TEST_KILLS must be from ${KINDS.size} to ${MOMENTS.length}.`);

/** From 0 up to 1, and the same for the same seed and purpose. */
const draw = (purpose) =>
  new Bun.CryptoHasher("sha256").update(`${SEED} ${purpose}`).digest().readUInt32BE() / 2 ** 32;

/** One moment of each kind in turn, so that the short form has every kind too. */
function chooseMoments() {
  const shuffled = MOMENTS.toSorted((a, b) => draw(a.name) - draw(b.name));
  const byKind = Map.groupBy(shuffled, ({ kind }) => kind);
  const turnOf = (moment) => byKind.get(moment.kind).indexOf(moment);
  const chosen = shuffled.toSorted((a, b) => turnOf(a) - turnOf(b)).slice(0, KILLS);

  return MOMENTS.filter((moment) => chosen.includes(moment));
}

const partsOf = ({ messages }, type) =>
  messages.flatMap(({ parts }) => parts).filter((part) => part.type === type);

const resultText = ({ result }) => result.content[0].text;

/** Every message once, in order, with the words that the script gave it. */
function expectWholeConversation(chat, tag, accepted) {
  const expected = Object.entries(SCRIPT).flatMap(([text, steps]) => [
    ["user", `${text} ${tag}`],
    ...steps.flatMap(({ words, calls }) => [
      ["assistant", words.join("")],
      ...(Object.keys(calls).length > 0 ? [["tool", ""]] : []),
    ]),
  ]);
  const sent = chat.messages.filter(({ role }) => role === "user").map(({ id }) => id);

  expect(partsOf(chat, "error")).toEqual([]);
  expect(chat.messages.map(({ role, text }) => [role, text])).toEqual(expected);
  expect(sent.slice(0, 2)).toEqual(accepted);
}

/** Gives the refs of the writes that were reported as unknown. */
function expectTrueResults(chat, shop) {
  const calls = partsOf(chat, "tool_call");
  const results = partsOf(chat, "tool_result");
  const unknown = [];

  expect(calls).toHaveLength(6);
  expect(results.map(({ toolCallId }) => toolCallId)).toEqual(
    calls.map(({ toolCallId }) => toolCallId),
  );

  for (const [index, { name, input }] of calls.entries()) {
    const text = resultText(results[index]);
    const times = shop.timesAsked(input.ref);

    if (name !== "shop_read" && text.includes("outcome_unknown")) {
      expect(times, input.ref).toBeLessThanOrEqual(1);
      unknown.push(input.ref);
    } else {
      expect(text).toBe(JSON.stringify(input));
      expect(times, input.ref).toBeOneOf(name === "shop_read" ? [1, 2] : [1]);
    }
  }

  return unknown;
}

/** What a client saw across the crash is what is stored, and adds up to the chat. */
function expectWholeEvents(chat, seen, stored) {
  expect(stored.map(({ id }) => id)).toEqual(stored.map((_, index) => index + 1));
  expect(seen).toEqual(stored.slice(0, seen.length));

  const streamed = {};

  for (const { type, messageId, text } of stored) {
    if (type === "delta") streamed[messageId] = (streamed[messageId] ?? "") + text;
    if (type === "discard") delete streamed[messageId];
  }

  const answers = chat.messages.filter(({ role }) => role === "assistant");
  const announced = stored.flatMap(({ message }) => (message && !message.queued ? message : []));

  expect(streamed).toEqual(Object.fromEntries(answers.map(({ id, text }) => [id, text])));
  expect(announced).toEqual(chat.messages);
}

describe(`with seed ${SEED}, a chat goes on after SIGKILL`, () => {
  const kills = [];
  let reach = null;
  let shop = null;
  let model = null;
  let server = null;
  let sceneId = null;

  beforeAll(async () => {
    shop = startShop((request) => answerAsShop(request, reach));
    model = startModel((request) => answerAsModel(request, reach));
    server = await startMortalServer({ ...shop.env, PATCHBAY_DATA_DIR: await newDataDir() });

    sceneId = await server.use(async (client) => {
      const scene = await client.newScene();
      await scene.connect("shop", { api_key: "shop-key" });
      await scene.connect("openaicompatible", { base_url: model.url });

      return scene.id;
    });
  });

  afterAll(async () => {
    await server.stop();
    shop.stop();
    model.stop();
  });

  for (const [tag, moment] of chooseMoments().entries()) {
    const delay = Math.floor(draw(`delay ${moment.name}`) * LONGEST_DELAY_MS);

    test(`${delay} ms after ${moment.name}`, async () => {
      let killed = null;

      // Whoever awaits this holds the run at that moment until the server is dead.
      reach = (name) => {
        if (name !== moment.name) return;
        killed ??= Bun.sleep(delay).then(server.kill);

        return killed;
      };

      const { id } = await server.use((client) =>
        client.post(`/api/scenes/${sceneId}/chats`, { model: "openaicompatible/scripted" }),
      );
      const { events, accepted } = await playRun(server, id, tag, reach);
      expect((await killed)?.signal).toBe("SIGKILL");

      await server.use(async (client) => {
        const chat = await client.say(id, `Again ${tag}`);
        const isLast = (event) => event.id === chat.lastEventId;

        expectWholeConversation(chat, tag, accepted);
        const unknown = expectTrueResults(chat, shop);
        expectWholeEvents(chat, events, await client.events(`/api/chats/${id}/events`, isLast));

        // The shop withheld its answer, so the server cannot have learnt the outcome.
        if (moment.kind === "write under way")
          expect(unknown).toContain(`${moment.name.split(" ").at(-2)}-${tag}`);

        kills.push({ ...moment, chat, unknown, events });
      });
    });
  }

  test("and the kills were all different, of every kind, and undid nothing of earlier chats", async () => {
    const writes = shop.requests.filter(({ method }) => method === "POST").map(({ url }) => url);
    const reads = shop.requests.filter(({ method }) => method === "GET").map(({ url }) => url);

    expect(new Set(kills.map(({ name }) => name)).size).toBe(KILLS);
    expect(new Set(kills.map(({ kind }) => kind))).toEqual(KINDS);
    expect(writes).toEqual([...new Set(writes)]);

    await server.use(async (client) => {
      for (const { chat } of kills) expect(await client.get(`/api/chats/${chat.id}`)).toEqual(chat);

      for (const status of ["running", "awaiting_approval"]) {
        const open = await client.get(`/api/scenes/${sceneId}/calls?status=${status}`);
        expect(open.items).toEqual([]);
      }
    });

    if (process.env.PATCHBAY_TEST_KILLS) {
      console.log({
        seed: SEED,
        kills: kills.length,
        writesReceived: writes.length,
        writesReportedUnknown: kills.flatMap(({ unknown }) => unknown).length,
        readsRepeated: reads.length - new Set(reads).size,
        answersDiscarded: kills
          .flatMap(({ events }) => events)
          .filter(({ type }) => type === "discard").length,
      });
    }
  });
});

/** Makes these calls in answer to "Go", and otherwise only talks. */
const calling = (...calls) =>
  startModel(({ last }) =>
    last.content === "Go" ? { calls: calls.map(([name, ref]) => [name, { ref }]) } : "Done.",
  );

async function shopChat(server, model) {
  const scene = await server.newScene();
  await scene.connect("shop", { api_key: "shop-key" });

  return { scene, chatId: await scene.chat(model) };
}

test("of three parallel calls one ends before a kill; each has one result, and a new message is answered", async () => {
  using shop = startShop(({ query }) => (query.ref === "quick" ? query : never()));
  using model = calling(["shop_write", "quick"], ["shop_write", "slow"], ["shop_read", "stock"]);
  const env = { ...shop.env, PATCHBAY_DATA_DIR: await newDataDir() };

  await using first = await spawnPatchbay(env);
  const { scene, chatId } = await shopChat(first, model);
  await first.post(`/api/chats/${chatId}/messages`, { text: "Go" });
  await until(() => shop.requests.length === 3);
  await until(async () => (await scene.calls()).some(({ status }) => status === "succeeded"));
  await first.stop("SIGKILL");

  shop.handle = ({ query }) => query;
  await using second = await spawnPatchbay(env);
  const chat = await second.say(chatId, "Are you there?");

  expect(partsOf(chat, "tool_result").map(resultText)).toEqual([
    '{"ref":"quick"}',
    expect.stringContaining("outcome_unknown"),
    '{"ref":"stock"}',
  ]);
  expect(["quick", "slow", "stock"].map(shop.timesAsked)).toEqual([1, 1, 2]);
  expect(chat.messages.slice(-2).map(({ text }) => text)).toEqual(["Are you there?", "Done."]);
});

describeWithPostgres("on PostgreSQL", () => {
  const postgres = usePostgres();

  test("a call approved after a restart, at once on two other servers, runs once with the arguments shown", async () => {
    using shop = startShop();
    using model = calling(["shop_refund", "order-7"]);
    const env = { ...shop.env, ...(await postgres.newDatabase()) };

    await using first = await spawnPatchbay(env);
    const { scene, chatId } = await shopChat(first, model);
    await first.say(chatId, "Go", "waiting");
    const [shown] = await scene.calls();
    await first.stop("SIGKILL");

    const servers = await Promise.all([spawnPatchbay(env), spawnPatchbay(env)]);
    await using one = servers[0];
    await using two = servers[1];
    expect(shop.requests).toEqual([]);

    const replies = await Promise.all(
      [one, two, one, two].map((server) =>
        server.send("POST", `/api/calls/${shown.id}/approval`, { decision: "approve" }),
      ),
    );
    const chat = await two.chatWhen(chatId, "idle");

    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
    expect(shown.input).toEqual({ ref: "order-7" });
    expect(shop.requests).toMatchObject([{ path: "/refunds", query: shown.input }]);
    expect(partsOf(chat, "tool_result").map(resultText)).toEqual(['{"ref":"order-7"}']);
    expect(chat.messages.at(-1).text).toBe("Done.");
  });
});
