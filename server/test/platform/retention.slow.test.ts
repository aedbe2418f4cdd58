import { expect, test } from "bun:test";
import { apiKeyProvider, z } from "patchbay";
import { deleteOldCalls } from "../../src/calls/log/retention";
import { deleteOldEvents } from "../../src/chat/store/event-retention";
import { readConfig } from "../../src/platform/config";
import { vacuumTables } from "../../src/platform/db/maintenance";
import { firstIdAt } from "../../src/platform/ids";
import { startModel } from "../support/model";
import { runCommand, startPatchbay, usePatchbay } from "../support/patchbay";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { until } from "../support/wait";

const DAY_MS = 86_400_000;
const SETTINGS = { PATCHBAY_KEEP_CALLS_DAYS: "30", PATCHBAY_KEEP_EVENTS_DAYS: "7" };

const safe = apiKeyProvider({
  id: "safe",
  name: "Safe",
  baseUrl: "http://127.0.0.1:1",
  tools: (tool) => [
    tool({
      name: "safe_open",
      description: "Opens it.",
      requiresApproval: true,
      input: z.object({}),
      run: () => ({}),
    }),
  ],
});

const patchbay = usePatchbay({ providers: [safe], env: SETTINGS });

/** Calls that began 40 days ago, each with an output. Their tool is `label`. */
function addCalls(server, scene, label, { count = 1, endedDaysAgo = 40, chatId }) {
  const prefix = firstIdAt("call", Date.now() - 40 * DAY_MS);
  const ended = endedDaysAgo === null ? "null" : `now() - interval '${endedDaysAgo} days'`;

  return server.query(`with added as (
    insert into calls (id, scene_id, caller_kind, caller_id, person_id, provider, tool, read_only,
      input, status, finished_at, chat_id)
    select '${prefix}' || left(md5(random()::text), 20), '${scene.id}', 'person', 'p', 'p', 'safe', '${label}',
      false, '{}', '${endedDaysAgo === null ? "awaiting_approval" : "succeeded"}', ${ended},
      ${chatId ? `'${chatId}'` : "null"}
    from generate_series(1, ${count}) returning id)
    insert into call_outputs select id, 'whole' from added`);
}

const ageEvents = (server, chatId) =>
  server.query(
    `update chat_events set created_at = now() - interval '8 days' where chat_id = '${chatId}'`,
  );

/** A chat whose only turn has more events than one batch. */
async function longChat(server, scene, model) {
  const chatId = await scene.chat(model);
  const { lastEventId } = await server.say(chatId, "One");

  await server.query(`insert into chat_events (chat_id, number, type, data)
    select '${chatId}', ${lastEventId} + n, 'notice', '{}' from generate_series(1, 450) n`);
  await server.query(`update chats set last_event = last_event + 450 where id = '${chatId}'`);
  await ageEvents(server, chatId);

  return { chatId, cut: lastEventId + 450 };
}

test("old calls go with their outputs, but none that is open or recent, and nothing of a busy chat", async () => {
  using model = startModel(({ last }) =>
    last.content === "Open" ? { calls: [["safe_open", {}]] } : "Fine",
  );
  const scene = await patchbay.newScene();
  await scene.connect("safe", { api_key: "the-safe-key" });

  const chatId = await scene.chat(model);
  const { lastEventId: firstTurn, turnEventId } = await patchbay.say(chatId, "Hi");
  const busy = await patchbay.say(chatId, "Open", "waiting");
  expect([turnEventId, busy.turnEventId]).toEqual([firstTurn, firstTurn]);

  await addCalls(patchbay, scene, "old", { count: 450 });
  await addCalls(patchbay, scene, "open", { count: 250, endedDaysAgo: null });
  await addCalls(patchbay, scene, "recent", { endedDaysAgo: 29 });
  await addCalls(patchbay, scene, "busy", { chatId });
  await ageEvents(patchbay, chatId);

  const left = async () =>
    (await patchbay.query("select distinct tool from calls order by 1")).map(({ tool }) => tool);

  const { app } = patchbay;
  await deleteOldCalls({ ...app, config: { ...app.config, keepCallsDays: "forever" } });
  expect(await left()).toContain("old");

  await Promise.all([deleteOldCalls(app), deleteOldEvents(app)]);
  expect(await left()).toEqual(["busy", "open", "recent", "safe_open"]);
  expect(await patchbay.query("select from call_outputs")).toHaveLength(252);
  expect(
    await patchbay.events(`/api/chats/${chatId}/events`, ({ id }) => id === busy.lastEventId),
  ).toHaveLength(busy.lastEventId);

  await patchbay.post(`/api/chats/${chatId}/stop`);
  await patchbay.chatWhen(chatId, "idle");
  await deleteOldCalls(app);
  expect(await left()).toEqual(["open", "recent", "safe_open"]);
});

test("a chat outlives its old events, and whoever asks for those is told", async () => {
  using model = startModel(({ last }) => `After ${last.content}`);
  const { chatId, cut } = await longChat(patchbay, await patchbay.newScene(), model);
  const path = `/api/chats/${chatId}/events`;

  const { lastEventId } = await patchbay.say(chatId, "Two");
  await deleteOldEvents(patchbay.app);

  for (const query of ["", `?after=${cut - 1}`]) {
    const { status, body } = await patchbay.send("GET", path + query);

    expect([status, body.error.code]).toEqual([409, "expired"]);
    expect(body.error.message).toContain(`up to number ${cut} have`);
  }

  const kept = await patchbay.events(`${path}?after=${cut}`, ({ id }) => id === lastEventId);
  expect(kept[0]).toMatchObject({ id: cut + 1, message: { text: "Two" } });

  const stdin = Buffer.from("Three\n");
  const args = ["chat", "--url", patchbay.url, "--chat", chatId];
  const { stdout } = await runCommand(args, {}, {}, { stdin }).ended;

  expect(stdout).toMatch(/> One\nAfter One\n> Two\nAfter Two\n.*After Three/s);
  expect(JSON.stringify(model.requests.at(-1).messages)).toContain("After One");
});

test("a period that is no number of days is refused by name", () => {
  for (const value of ["0", "-1", "7d", "never"])
    expect(() => readConfig({ PATCHBAY_KEEP_CALLS_DAYS: value })).toThrow(
      /PATCHBAY_KEEP_CALLS_DAYS must be .* or "forever"/,
    );
});

describeWithPostgres("on several servers", () => {
  const postgres = usePostgres();

  test("they remove side by side, one of them because it starts", async () => {
    using model = startModel(() => "Fine");
    const env = { ...(await postgres.newDatabase()), ...SETTINGS };
    await using first = await startPatchbay({ env });

    const scene = await first.newScene();
    const { chatId, cut } = await longChat(first, scene, model);
    await addCalls(first, scene, "old", { count: 2_000 });

    const isEmpty = async () =>
      (await first.query("select from calls union all select from chat_events")).length === 0;

    await using second = await startPatchbay({ env });
    await Promise.all([deleteOldCalls(first.app), deleteOldEvents(first.app)]);
    await until(isEmpty);

    expect(await second.query(`select removed_event from chats where id = '${chatId}'`)).toEqual([
      { removed_event: cut },
    ]);

    await addCalls(first, scene, "old", {});
    await using _third = await startPatchbay({ env });
    await until(isEmpty);
  });
});

test("the embedded database gives back the room of removed calls", async () => {
  const scene = await patchbay.newScene();
  const size = async () =>
    (await patchbay.query("select pg_relation_size('calls')::int as n"))[0].n;
  const before = await size();

  await addCalls(patchbay, scene, "bulky", { count: 3_000 });
  await deleteOldCalls(patchbay.app);
  const grown = await size();
  await vacuumTables(patchbay.app.db);

  expect(await size()).toBeLessThan(before + (grown - before) / 10);
});
