import { describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { textResult } from "../support/providers";
import { until } from "../support/wait";
import { answer, LOCATE, NOTIFY, online, register } from "./device-client";

const env = { PATCHBAY_DEVICE_PICK_UP_MS: "700", PATCHBAY_MAX_TOOL_TIMEOUT_MS: "2000" };
const patchbay = usePatchbay({ env });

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
