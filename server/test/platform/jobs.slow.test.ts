import { expect, test } from "bun:test";
import { HOUR_MS } from "../../src/platform/jobs";
import { startPatchbay } from "../support/patchbay";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { until } from "../support/wait";

const slotsOf = (server, name) =>
  server.query(`select singleton_on, state from pgboss.job where name = '${name}' order by 1`);

describeWithPostgres("periodic work on several servers", () => {
  const postgres = usePostgres();

  test("runs once per interval in all, and goes on when a server stops", async () => {
    const env = await postgres.newDatabase();
    const one = await startPatchbay({ env });
    await using two = await startPatchbay({ env });
    await using three = await startPatchbay({ env });
    let runs = 0;

    for (const { app } of [one, two, three]) app.jobs.every("count", 1_000, async () => runs++);

    await until(() => runs >= 5);
    await one.stop();
    const before = runs;
    await until(() => runs >= before + 3);

    const counted = runs;
    const jobs = await slotsOf(two, "count");
    const slots = new Set(jobs.flatMap(({ singleton_on: slot }) => (slot ? String(slot) : [])));

    // One job for each start, and then one for each second.
    expect(jobs).toHaveLength(3 + slots.size);
    expect(counted).toBeLessThanOrEqual(jobs.length);
  });
});

test("hourly work is a job, which a failure does not repeat and a command leaves alone", async () => {
  await using server = await startPatchbay({ env: { PATCHBAY_LOG_LEVEL: "silent" } });
  await using command = await startPatchbay({ isPassing: true });
  const runs = [];

  command.app.jobs.every("fail", HOUR_MS, async () => runs.push("command"));
  server.app.jobs.every("fail", HOUR_MS, () =>
    Promise.reject(new Error(`run ${runs.push("server")}`)),
  );

  await until(async () => (await slotsOf(server, "fail")).at(0)?.state === "completed");

  expect(runs).toEqual(["server"]);
  expect(await command.query("select from pgboss.job")).toEqual([]);
});
