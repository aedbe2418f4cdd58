import { beforeEach, describe, expect, spyOn, test } from "bun:test";
import { accountHealthy, assetRef, PatchbayError, z } from "patchbay";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { never, until } from "../support/wait";

let [fetchData, fetches, checkKey] = [];

beforeEach(() => {
  fetches = [];
  fetchData = () => ({ state: { up: true } });
  checkKey = () => accountHealthy();
});

const fleet = testProvider("fleet", {
  createJobClient: async ({ credential }) => ({ key: credential }),
  tools: (tool) => [
    tool({ name: "fleet_ping", description: "Pings.", run: () => checkKey() }),
    tool({
      name: "fleet_reboot",
      description: "Reboots.",
      input: z.object({ host: assetRef("fleet_host") }),
      run() {},
    }),
  ],
  assetTypes: [
    assetType("host", {
      enrich: {
        fetch(asset, client, accessToken) {
          fetches.push({ id: asset.external_id, client, accessToken });

          return fetchData(asset, accessToken);
        },
      },
      health: {
        rules: [{ when: (data) => !data.state.up, status: "red", reason: "Down" }],
        default: { status: "green", reason: "Up" },
      },
      preview: { extract: (data) => ({ up: data.state.up, note: data.note }) },
    }),
    assetType("note", {
      health: {
        rules: [{ when: ({ done }) => done, status: "green", reason: "Done" }],
        default: { status: "grey", reason: "Open" },
      },
    }),
  ],
});
fleet.assetTypes[0].widget = { check: () => checkKey() };

async function withHosts(server, ids, api_key = "fleet-key") {
  const scene = await server.newScene();
  const account = await scene.connect("fleet", { api_key });

  const hosts = [];
  for (const id of ids) hosts.push(await scene.pin("fleet", "host", { id, name: `Host ${id}` }));

  return { scene, account, hosts };
}

const startChecking = (env) =>
  startPatchbay({ providers: [fleet], env: { ...env, PATCHBAY_BACKGROUND_CHECKS: "true" } });

/** No check is queued until the given function is called, so that all that was pinned meanwhile is due at once. */
function pauseChecks({ app }) {
  const paused = spyOn(app.jobs, "send").mockResolvedValue();

  return () => paused.mockRestore();
}

const range = (count) => Array.from({ length: count }, (_, index) => `h${index}`);

/** Counts how many fetches of each key are under way at once. */
function measureOverlap(milliseconds) {
  const [now, most] = [{}, {}];

  fetchData = async (_asset, key) => {
    now[key] = (now[key] ?? 0) + 1;
    most[key] = Math.max(most[key] ?? 0, now[key]);
    await Bun.sleep(milliseconds);
    now[key]--;

    return { state: { up: true } };
  };

  return most;
}

describe("on demand", () => {
  // With no checks in the background, every fetch here is one that a request asked for.
  const patchbay = usePatchbay({ providers: [fleet], env: { PATCHBAY_BROWSE_TIMEOUT_MS: "500" } });

  const read = (asset, query = "") => patchbay.get(`/api/assets/${asset.id}${query}`);
  const refresh = (asset) => read(asset, "?refresh=true");

  test("the first look fetches, with the account's client and key; later ones use that until a refresh is asked for", async () => {
    const {
      hosts: [host],
    } = await withHosts(patchbay, ["h1"]);

    expect(await read(host)).toMatchObject({
      health: { status: "green", reason: "Up" },
      preview: { up: true },
      freshness: { stale: false },
    });
    fetchData = () => ({ state: { up: false }, note: "fleet-key" });

    expect((await read(host)).health.status).toBe("green");
    expect(await refresh(host)).toMatchObject({
      health: { status: "red" },
      preview: { note: "[redacted]" },
    });
    expect(fetches).toEqual(
      Array(2).fill({ id: "h1", client: { key: "fleet-key" }, accessToken: "fleet-key" }),
    );
  });

  test.each([
    ["fails", () => Promise.reject(new Error("No route")), "Fleet failed: No route"],
    ["hangs", never, "took more than 0.5 s"],
  ])(
    "a fetch that %s keeps the last good data and says how old it is, to clients and to the model",
    async (_title, fault, words) => {
      const {
        scene,
        hosts: [host],
      } = await withHosts(patchbay, ["h1"]);
      await read(host);
      await patchbay.query(
        `update assets set fetched_at = now() - interval '1 hour' where id = '${host.id}'`,
      );

      fetchData = fault;
      const { health, preview, freshness } = await refresh(host);

      expect({ health, preview }).toEqual({
        health: { status: "green", reason: "Up" },
        preview: { up: true },
      });
      expect(freshness).toMatchObject({
        stale: true,
        error: { message: expect.stringContaining(words) },
      });
      expect(freshness.ageSeconds).toBeGreaterThanOrEqual(3600);
      expect((await scene.tools()).context).toContain('"health":"green: Up","outOfDate":true');

      fetchData = () => ({ state: { up: true } });
      expect((await refresh(host)).freshness).toEqual({
        fetchedAt: expect.any(String),
        ageSeconds: expect.any(Number),
        stale: false,
      });
    },
  );

  test("a rule that throws, and a preview that is too large, harm only their own item", async () => {
    const { scene, hosts } = await withHosts(patchbay, ["broken", "huge", "fine"]);
    fetchData = ({ external_id: id }) =>
      id === "broken" ? {} : { state: { up: true }, note: id === "huge" ? "x".repeat(9_000) : "" };

    await Promise.all(hosts.map(refresh));
    const [, broken, huge, fine] = await scene.assets();

    expect(broken.health).toEqual({
      status: "unknown",
      reason: expect.stringContaining("A health rule failed"),
    });
    expect([huge.health.status, huge.preview, huge.freshness.error.message]).toEqual([
      "green",
      undefined,
      "The preview failed: it is longer than 8000 characters",
    ]);
    expect([fine.health.status, fine.freshness.error]).toEqual(["green", undefined]);
  });

  test("without enrich, the rules read the pinned fields", async () => {
    const { scene } = await withHosts(patchbay, []);
    const healthOf = async (done) =>
      (
        await read(
          await scene.pin("fleet", "note", { id: String(done), name: "Note", metadata: { done } }),
        )
      ).health;

    expect([await healthOf(true), await healthOf(false)]).toEqual([
      { status: "green", reason: "Done" },
      { status: "unknown", reason: "Open" },
    ]);
  });

  test("many refreshes of one asset are folded together, and an account has at most four under way", async () => {
    const { hosts } = await withHosts(patchbay, range(12));
    const most = measureOverlap(150);

    await Promise.all(hosts.map(refresh));
    expect(most).toEqual({ "fleet-key": 4 });

    fetches = [];
    await Promise.all(range(10).map(() => refresh(hosts[0])));
    expect(fetches.length).toBeLessThanOrEqual(3);
  });

  test("an account's widget: an outage keeps its health, a refused key turns it red, and a new key is checked anew", async () => {
    const { scene, account } = await withHosts(patchbay, []);
    const failing = (code) => () => Promise.reject(new PatchbayError(code, "No."));
    await read(account);

    checkKey = failing("service_error");
    expect(await refresh(account)).toMatchObject({
      health: { status: "green" },
      freshness: { stale: true },
    });

    checkKey = failing("credential_rejected");
    expect((await refresh(account)).health).toEqual({ status: "red", reason: "No." });

    checkKey = () => accountHealthy("Again");
    await scene.crud("fleet", {
      action: "edit",
      assetId: account.id,
      fields: { api_key: "new-key" },
    });
    expect((await read(account)).health.reason).toBe("Again");
  });

  test("data whose next check is long overdue is stale", async () => {
    const { scene, hosts } = await withHosts(patchbay, ["h1"]);
    expect((await read(hosts[0])).freshness.stale).toBe(false);

    await patchbay.query(
      `update assets set fetched_at = now() - interval '1 hour' where id = '${hosts[0].id}'`,
    );

    expect((await scene.assets()).at(-1).freshness.stale).toBe(true);
  });

  test("an agent that may not use a provider cannot make it fetch", async () => {
    const { scene, hosts } = await withHosts(patchbay, ["h1"]);
    await scene.setPolicy({ provider: "fleet", decision: "deny" });

    await (await scene.agent()).client.get(`/api/assets/${hosts[0].id}?refresh=true`);

    expect(fetches).toEqual([]);
  });
});

describe("in the background", () => {
  test("assets are checked again and again, one at a time for each account, and one that hangs holds up no other account", async () => {
    await using server = await startChecking({ PATCHBAY_CHECK_INTERVAL_MS: "200" });
    const most = measureOverlap(10);
    const answer = fetchData;
    fetchData = (asset, key) => (key === "stuck-key" ? never() : answer(asset, key));

    await withHosts(server, ["stuck1", "stuck2"], "stuck-key");
    await withHosts(server, range(6));
    await until(() =>
      range(6).every((id) => fetches.filter((fetch) => fetch.id === id).length >= 2),
    );

    expect(most).toEqual({ "fleet-key": 1 });
    expect(fetches.filter(({ id }) => id.startsWith("stuck"))).toHaveLength(1);
  });

  test("a new account is checked, and is checked again once a call finds its key refused", async () => {
    await using server = await startChecking();
    const { scene } = await withHosts(server, []);
    const becomes = (status) =>
      until(async () => (await scene.assets())[0].health?.status === status);
    await becomes("green");

    checkKey = () => Promise.reject(new PatchbayError("credential_rejected", "No."));
    expect((await scene.call("fleet_ping")).error.code).toBe("credential_rejected");

    await becomes("red");
  });

  test("a long queue of checks holds up neither another scene of the account nor an asset that a write named", async () => {
    await using server = await startChecking();
    const resume = pauseChecks(server);

    const { scene, hosts } = await withHosts(server, range(60));
    await (await server.newScene(scene.id)).pin("fleet", "host", { id: "other", name: "Other" });
    await scene.call("fleet_reboot", { host: hosts.at(-1).id });

    resume();
    await until(() => fetches.length >= 4);

    expect(fetches.slice(0, 4).map(({ id }) => id)).toContainValues(["h59", "other"]);
  });

  test("assets that were pinned together are spread out, and a rate limit postpones the account's others", async () => {
    await using server = await startChecking();
    fetchData = (_asset, key) =>
      key === "limited-key"
        ? Promise.reject(new PatchbayError("service_rate_limited", "Slow down."))
        : { state: { up: true } };

    const resume = pauseChecks(server);
    const { scene } = await withHosts(server, range(15));
    await withHosts(server, ["l1", "l2", "l3"], "limited-key");
    resume();

    await until(
      async () =>
        (
          await server.query(
            "select from assets where type = 'fleet/host' and next_check_at <= now()",
          )
        ).length === 0,
    );

    const [{ spread }] = await server.query(
      `select extract(epoch from max(next_check_at) - min(next_check_at))::int as spread from assets where scene_id = '${scene.id}' and type = 'fleet/host'`,
    );

    expect(spread).toBeGreaterThan(45);
    expect(fetches.filter(({ accessToken }) => accessToken === "limited-key")).toHaveLength(1);
  });
});

describeWithPostgres("on two servers", () => {
  const postgres = usePostgres();

  test("an account is still checked one asset at a time, and a scene's stream hears what either does", async () => {
    const env = { ...(await postgres.newDatabase()), PATCHBAY_CHECK_INTERVAL_MS: "200" };
    await using one = await startChecking(env);
    await using two = await startChecking(env);
    const most = measureOverlap(10);

    // Events of different servers come in no fixed order, so a check on the second could be
    // announced before the pin on the first. Checks wait until the pin has been heard of.
    const pinned = Promise.withResolvers();
    const answer = fetchData;
    fetchData = (asset, key) => pinned.promise.then(() => answer(asset, key));

    const org = await one.newScene();
    const [scene, sibling] = [await one.newScene(org.id), await one.newScene(org.id)];
    const agent = await two.scene(scene.id).agent();
    using forPerson = await two.listen(`${scene.path}/events`);
    using forAgent = await agent.client.listen(`${scene.path}/events`);
    await Promise.all(
      [forPerson, forAgent].map((stream) => stream.next(({ type }) => type === "sync")),
    );

    const account = await sibling.connect("fleet", { api_key: "fleet-key" });
    const hidden = [
      await sibling.pin("fleet", "host", { id: "h0", name: "Sibling's" }),
      await org.pin("fleet", "host", { id: "h1", name: "Root's" }),
    ];
    const host = await scene.pin("fleet", "host", { id: "h2", name: "Ours" });
    pinned.resolve(await forPerson.next(({ assetId }) => assetId === host.id));

    const [ofPerson, ofAgent] = [await scene.call("fleet_ping"), await agent.call("fleet_ping")];

    await until(() => fetches.length >= 12);
    fetchData = () => ({ state: { up: false } });
    await forPerson.next(({ health }) => health?.status === "red");
    await scene.crud("fleet", { action: "delete", assetId: account.id });

    for (const stream of [forPerson, forAgent])
      await stream.next(({ assetId, change }) => assetId === host.id && change === "removed");

    const callsIn = ({ events }) =>
      events
        .filter(({ type }) => type === "call")
        .map(({ callId, status }) => `${callId} ${status}`)
        .sort();
    const both = (call) => [`${call.id} running`, `${call.id} succeeded`];

    expect(most).toEqual({ "fleet-key": 1 });
    // The account's first check runs in the background, so its health may come at any point.
    expect(forPerson.events.filter(({ type }) => type !== "health").slice(0, 3)).toMatchObject([
      { type: "sync" },
      { assetId: account.id, change: "added" },
      { assetId: host.id, change: "added" },
    ]);
    expect([callsIn(forPerson), callsIn(forAgent)]).toEqual([
      [...both(ofPerson), ...both(ofAgent)],
      both(ofAgent),
    ]);
    for (const { id } of hidden) expect(JSON.stringify(forPerson.events)).not.toContain(id);
  });

  test("a stream is told to read again when its server may have missed something", async () => {
    const env = await postgres.newDatabase();
    await using server = await startPatchbay({ env: { ...env, PATCHBAY_LOG_LEVEL: "silent" } });
    using stream = await server.listen(`${(await server.newScene()).path}/events`);
    await stream.next(({ type }) => type === "sync");

    await postgres.query(
      env.DATABASE_URL,
      "select pg_terminate_backend(pid) from pg_stat_activity where query ilike 'listen%patchbay%'",
    );

    await until(() => stream.events.length === 2);
    expect(stream.events[1].type).toBe("sync");
  });
});
