import { describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { textResult } from "../support/providers";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { until } from "../support/wait";

const NOTIFY = "device_show_notification";
const LOCATE = "device_get_location";

const env = { PATCHBAY_DEVICE_PICK_UP_MS: "700", PATCHBAY_MAX_TOOL_TIMEOUT_MS: "2000" };
const patchbay = usePatchbay({ env });

async function register(scene, settings) {
  const body = { sceneId: scene.id, name: "Phone", tools: [LOCATE, NOTIFY], ...settings };
  const { asset, token } = await scene.client.post("/api/providers/device/devices", body);

  return Object.assign(scene.client.as(token), { asset });
}

async function online(device) {
  const stream = await device.listen("/api/device/events");
  await stream.next(({ type }) => type === "ready");

  return Object.assign(stream, { nextCall: () => stream.next(({ type }) => type === "call") });
}

const answer = (device, { callId }, result) =>
  device.send("POST", `/api/device/calls/${callId}/result`, result);

describe("a device", () => {
  test("offers the tools that it registered, and can change them", async () => {
    const scene = await patchbay.newScene();
    const namesNow = async () => (await scene.tools()).items.map(({ name }) => name);
    expect(await namesNow()).toEqual([]);

    const device = await register(scene);
    expect(await namesNow()).toEqual([LOCATE, NOTIFY]);

    await device.ok("PATCH", "/api/device", {
      tools: ["device_write_clipboard", "device_read_clipboard"],
    });
    expect(await namesNow()).toEqual(["device_read_clipboard", "device_write_clipboard"]);

    await expect(register(scene, { tools: ["device_fly"] })).rejects.toThrow(
      'Device has no tool \\"device_fly\\"',
    );
    expect((await device.send("GET", "/api/scenes")).status).toBe(401);
  });

  test("runs a model's call once it is approved, and the model gets its result", async () => {
    using model = startModel(
      ({ results }) => results[0]?.content ?? { calls: [[LOCATE, { precise: "true" }]] },
    );
    const scene = await patchbay.newScene();
    const device = await register(scene);
    using stream = await online(device);

    const chatId = await scene.chat(model);
    await patchbay.say(chatId, "Where am I?", "waiting");
    const approving = patchbay.post(`/api/calls/${(await scene.calls())[0].id}/approval`, {
      decision: "approve",
    });

    const call = await stream.nextCall();
    expect(call).toMatchObject({ tool: LOCATE, input: { precise: true } });
    await answer(device, call, textResult("Brest"));
    await approving;

    expect((await patchbay.chatWhen(chatId, "idle")).messages.at(-1).text).toBe("Brest");
    expect(await patchbay.query("select from device_calls")).toEqual([]);
  });

  test("that is away gives a clear result, and does not get the call when it comes back", async () => {
    const scene = await patchbay.newScene();
    const device = await register(scene);

    expect(await scene.call(NOTIFY, { title: "Late" })).toMatchObject({
      status: "failed",
      error: {
        code: "device_away",
        message:
          '"Phone" did not pick this up within 0.7 s (PATCHBAY_DEVICE_PICK_UP_MS), so nothing was done.',
        retryable: true,
      },
    });

    const calling = scene.call(NOTIFY, { title: "In time" });
    using stream = await online(device);
    const call = await stream.nextCall();
    await answer(device, call, { ...textResult("Notifications are off"), isError: true });

    expect([call.input.title, (await calling).error.message]).toEqual([
      "In time",
      "Notifications are off",
    ]);
  });

  test("that takes a write and falls silent leaves its outcome unknown, and its late answer is refused", async () => {
    const scene = await patchbay.newScene();
    const device = await register(scene);
    using stream = await online(device);

    expect((await scene.call(NOTIFY, { title: "Hi" })).error.code).toBe("outcome_unknown");
    expect((await answer(device, await stream.nextCall(), textResult("Shown"))).status).toBe(404);
  });

  test("is online while its stream is open", async () => {
    const scene = await patchbay.newScene();
    const device = await register(scene);
    const reasonNow = async () => (await scene.assets())[0].health?.reason;

    const stream = await online(device);
    expect(await reasonNow()).toBe("Online");

    stream[Symbol.dispose]();
    await until(async () => (await reasonNow()) === "Away");
  });

  test("serves a colleague only when it is shared, or when its owner approves", async () => {
    const scene = await patchbay.newScene();
    const colleague = (await patchbay.invite(scene)).scene(scene.id);
    const device = await register(scene);

    expect((await colleague.call(LOCATE)).error.message).toBe(
      '"Phone" is another person\'s device, and is not shared.',
    );

    const agent = await colleague.agent();
    const approveAs = async (client) =>
      (
        await client.post(`/api/calls/${(await agent.call(LOCATE)).id}/approval`, {
          decision: "approve",
        })
      ).error.code;
    expect([await approveAs(colleague.client), await approveAs(patchbay)]).toEqual([
      "denied",
      "device_away",
    ]);

    await device.ok("PATCH", "/api/device", { shared: true });
    expect((await colleague.call(LOCATE)).error.code).toBe("device_away");
  });

  test.each(["it", "its owner"])("is cut off when %s is removed", async (who) => {
    const scene = await patchbay.newScene();
    const member = await patchbay.invite(scene);
    const device = await register(member.scene(scene.id), { shared: true });
    using stream = await online(device);

    if (who === "it") await scene.crud("device", { action: "delete", assetId: device.asset.id });
    else await patchbay.ok("DELETE", `${scene.path}/members/${member.person.id}`);

    await patchbay.send("POST", `${scene.path}/tools/${NOTIFY}`, { input: { title: "Private" } });
    await until(() => stream.hasEnded);

    expect([stream.events.length, (await device.send("PATCH", "/api/device", {})).status]).toEqual([
      1, 401,
    ]);
  });
});

describeWithPostgres("with two servers", () => {
  const postgres = usePostgres();

  test("a call goes to one device, on one of its streams, and only that device can answer, once", async () => {
    const shared = await postgres.newDatabase();
    await using one = await startPatchbay({ env: shared });
    await using two = await startPatchbay({ env: shared });

    const scene = await one.newScene();
    const [phone, tablet] = [await register(scene), await register(scene, { name: "Tablet" })];
    using first = await online(phone);
    using second = await online(two.as(phone.token));
    using other = await online(tablet);

    expect((await scene.call(NOTIFY, { title: "Which?" })).error.message).toContain('"Tablet"');

    const calling = Promise.all(
      Array.from({ length: 10 }, (_, index) =>
        scene.call(NOTIFY, { title: `No. ${index}`, accountId: phone.asset.accountId }),
      ),
    );
    const delivered = () => [first, second, other].flatMap(({ events }) => events.slice(1));
    await until(() => delivered().length >= 10);

    for (const call of delivered()) {
      for (const impostor of [tablet, one])
        expect((await answer(impostor, call, textResult("Forged"))).status).toBeWithin(401, 405);

      const replies = await Promise.all(
        [one, two].map((server) =>
          answer(server.as(phone.token), call, textResult(call.input.title)),
        ),
      );
      expect(replies.map(({ status }) => status).sort()).toEqual([200, 404]);
    }

    for (const { input, result } of await calling) expect(result).toEqual(textResult(input.title));
    expect([delivered().length, other.events.length]).toEqual([10, 1]);
  });

  test("a call that a stream was claiming as it closed goes to the next stream", async () => {
    const shared = await postgres.newDatabase();
    const url = shared.DATABASE_URL;
    await using server = await startPatchbay({
      env: { ...shared, PATCHBAY_MAX_ORG_STREAMS: "1", PATCHBAY_DEVICE_PICK_UP_MS: "60000" },
    });
    const scene = await server.newScene();
    const phone = await register(scene);
    const closing = await online(phone);

    // Claiming a call now waits for a lock that the test holds.
    await postgres.query(
      url,
      `create function pause() returns trigger language plpgsql
         as 'begin perform pg_advisory_xact_lock(1); return new; end';
       create trigger pause before update on device_calls for each row execute function pause()`,
    );
    const unlock = await postgres.holdLocks(url, "select pg_advisory_xact_lock(1)");
    const calling = scene.call(NOTIFY, { title: "Hi" });
    await until(
      async () => (await postgres.query(url, "select from pg_locks where not granted"))[0],
    );

    // With a limit of one stream, the next opens only when the server has seen the first close.
    closing[Symbol.dispose]();
    using next = await until(() => online(phone).catch(() => undefined));
    await unlock();

    await answer(phone, await next.nextCall(), textResult("Shown."));
    expect((await calling).result).toEqual(textResult("Shown."));
  });
});
