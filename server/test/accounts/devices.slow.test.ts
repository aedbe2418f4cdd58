import { expect, test } from "bun:test";
import { startPatchbay } from "../support/patchbay";
import { textResult } from "../support/providers";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { until } from "../support/wait";
import { answer, NOTIFY, online, register } from "./device-client";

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
