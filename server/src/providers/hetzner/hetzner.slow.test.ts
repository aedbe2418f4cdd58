import { beforeEach, describe, expect, test } from "bun:test";
import { sql } from "drizzle-orm";
import { connectMcp } from "../../../test/support/mcp/client";
import { testWithData } from "../../../test/support/needs";
import { dump } from "../../../test/support/patchbay";
import { anAction, aServer, created, described } from "../../../test/support/vendors/hetzner";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";
import { queryRows } from "../../platform/db/database";
import { DUMMY_KEY } from "../../test-utils";

const API = "https://api.hetzner.cloud/v1";
const PASSWORD = "tangerine-Harbour-91";
const NEW_SERVER = { name: "web", serverType: "cx23", image: "debian-13" };

const KEY = { id: 3, name: "laptop", fingerprint: "aa:bb", labels: {} };
const SNAPSHOT = { id: 90, type: "snapshot", name: null, description: "Before the upgrade" };

const paged = (body, next = null) => ({ ...body, meta: { pagination: { next_page: next } } });
const refusal = (status, code, details, headers) =>
  Response.json({ error: { code, message: "No", details } }, { status, headers });

describe("Hetzner", () => {
  const vendor = useVendor({ providerId: "hetzner", described });
  let scene = null;

  beforeEach(async () => {
    scene = await vendor.scene();
  });

  const sent = () => vendor.requests.map(({ method, path }) => `${method} ${path}`);
  const inTurn =
    (...replies) =>
    () =>
      replies.length > 1 ? replies.shift() : replies[0];

  const answerCreation = (changes) =>
    vendor.answer({
      "POST /v1/servers": created({
        server: aServer(),
        action: anAction("create_server"),
        next_actions: [],
        root_password: null,
        ...changes,
      }),
    });

  async function pinServer() {
    vendor.answer({ "GET /v1/servers": paged({ servers: [aServer()] }) });

    return scene.pin((await scene.browse("server")).items[0]);
  }

  test("servers are listed briefly, filtered, and 50 to a page", async () => {
    vendor.answer({
      "GET /v1/servers": paged({ servers: [aServer({ labels: { env: "prod" } })] }, 3),
    });

    const input = { name: "web", status: "running", labelSelector: "env=prod", page: 2 };

    expect(await scene.result("hetzner_list_servers", input)).toEqual({
      servers: [
        {
          id: 7,
          name: "web",
          status: "running",
          ipv4: "127.0.0.1",
          serverType: "cx23",
          location: "fsn1",
          labels: { env: "prod" },
        },
      ],
      nextPage: 3,
    });
    expect(vendor.requests[0]).toMatchObject({
      headers: { authorization: `Bearer ${DUMMY_KEY}` },
      query: {
        name: "web",
        status: "running",
        label_selector: "env=prod",
        page: "2",
        per_page: "50",
      },
    });
  });

  test("a server is got by its pinned name, and its IPv6 network becomes an address", async () => {
    await pinServer();
    const server = aServer({
      public_net: { ipv4: null, ipv6: { ip: "2001:db8:4::/64", blocked: false } },
      image: { name: null, description: "Before the upgrade" },
      primary_disk_size: 40,
      outgoing_traffic: 1_500_000_000,
      protection: { delete: true },
    });
    vendor.answer({ "GET /v1/servers/7": { server } });

    expect(await scene.result("hetzner_get_server", { server: "web" })).toEqual({
      id: 7,
      name: "web",
      status: "running",
      ipv6: "2001:db8:4::1",
      privateIps: [],
      serverType: "cx23",
      cores: 2,
      memoryGb: 4,
      diskGb: 40,
      location: "fsn1",
      image: "Before the upgrade",
      outgoingTrafficGb: 1.5,
      isProtected: true,
    });
  });

  test("an id that is no number, and a private key given as a public one, are not sent", async () => {
    const calls = [
      ["hetzner_delete_server", { server: "../ssh_keys/3" }, "server"],
      ["hetzner_delete_image", { image: "debian-13" }, "image"],
      ["hetzner_add_ssh_key", { name: "a", publicKey: "BEGIN OPENSSH PRIVATE KEY" }, "publicKey"],
    ];

    for (const [name, input, field] of calls)
      expect((await scene.call(name, input)).error).toMatchObject({ code: "invalid_input", field });
    expect(sent()).toEqual([]);
  });

  test("creation names a location, and waits for each of its actions, with progress", async () => {
    answerCreation({
      action: anAction("create_server", "running"),
      next_actions: [anAction("start_server", "running", { id: 51 })],
    });
    vendor.answer({
      "GET /v1/actions/50": inTurn(
        { action: anAction("create_server", "running", { progress: 60 }) },
        { action: anAction("create_server") },
      ),
      "GET /v1/actions/51": inTurn(
        ...["running", "running", "success"].map((status) => ({
          action: anAction("start_server", status, { id: 51 }),
        })),
      ),
    });

    const own = vendor.client().scene(scene.id);
    await own.setPolicy({ provider: "hetzner", tool: "hetzner_create_server", decision: "allow" });
    await using client = await connectMcp("modern", await own.agent());

    let progress = "";
    const { content } = await client.call(
      "hetzner_create_server",
      {
        ...NEW_SERVER,
        location: "fsn1",
        sshKeys: ["laptop", "3"],
        userData: "#cloud-config",
        ipv4: false,
      },
      {
        onprogress: ({ message }) => {
          progress += message;
        },
      },
    );

    expect(vendor.requests[0].json).toEqual({
      name: "web",
      server_type: "cx23",
      image: "debian-13",
      location: "fsn1",
      ssh_keys: ["laptop", 3],
      user_data: "#cloud-config",
      start_after_create: true,
      public_net: { enable_ipv4: false },
    });
    expect(JSON.parse(content[0].text)).toEqual({
      status: "success",
      actionId: 50,
      server: { id: 7, name: "web", ipv4: "127.0.0.1", location: "fsn1" },
    });
    expect(progress.trim().split("\n")).toEqual([
      "create_server (action 50): 0%",
      "create_server (action 50): 60%",
      "start_server (action 51): 0%",
    ]);
  });

  test("a root password is neither shown nor stored, unless the call asks for it", async () => {
    answerCreation({ root_password: PASSWORD });
    vendor.answer({
      "POST /v1/servers/7/actions/rebuild": created({
        action: anAction("rebuild_server"),
        root_password: PASSWORD,
      }),
    });

    const calls = [
      ["hetzner_create_server", NEW_SERVER],
      ["hetzner_rebuild_server", { server: "7", image: "debian-13" }],
    ];
    const stored = () => dump((text) => queryRows(vendor.server.app.db, sql.raw(text)));

    for (const [name, input] of calls) {
      const result = await scene.result(name, input);

      expect(result.rootPasswordNote).toContain("discarded");
      expect(JSON.stringify(result)).not.toContain(PASSWORD);
    }
    expect(vendor.requests[1].json).toEqual({ image: "debian-13" });
    expect(await stored()).not.toContain(PASSWORD);

    for (const [name, input] of calls)
      expect((await scene.result(name, { ...input, revealRootPassword: true })).rootPassword).toBe(
        PASSWORD,
      );
  });

  test("an action that fails is a plain failure, which still names the new server", async () => {
    answerCreation({ action: anAction("create_server", "running") });
    vendor.answer({ "GET /v1/actions/50": { action: anAction("create_server", "error") } });

    const { status, error } = await scene.call("hetzner_create_server", NEW_SERVER);

    expect(status).toBe("failed");
    expect(JSON.parse(error.message)).toMatchObject({
      error: "create_server: The host is full (action_failed)",
      server: { id: 7 },
    });
  });

  test("a wait that fails keeps the ids, and says how to ask again", async () => {
    answerCreation({ action: anAction("create_server", "running") });
    vendor.answer({
      "GET /v1/actions/50": refusal(403, "maintenance", null, { "retry-after": "600" }),
    });

    expect(await scene.result("hetzner_create_server", NEW_SERVER)).toMatchObject({
      status: "running",
      actionId: 50,
      server: { id: 7 },
      nextStep: expect.stringContaining("hetzner_get_action"),
      waitError: expect.stringContaining("maintenance"),
    });
  });

  test("a wait that runs out gives the action, and a shutdown does not claim to be done", async () => {
    vendor.answer({
      "POST /v1/servers/7/actions/poweron": created({
        action: anAction("start_server", "running"),
      }),
      "POST /v1/servers/7/actions/shutdown": created({ action: anAction("shutdown_server") }),
      "GET /v1/actions/50": { action: anAction("start_server", "running") },
      "GET /v1/servers/7": { server: aServer() },
    });

    const { limits } = vendor.server.app.config;
    const usual = { ...limits };
    limits.maxToolTimeoutMs = 3_200;

    try {
      expect(await scene.result("hetzner_power_on_server", { server: "7" })).toMatchObject({
        status: "running",
        actionId: 50,
      });
      expect((await scene.result("hetzner_shut_down_server", { server: "7" })).nextStep).toContain(
        "not off yet",
      );
    } finally {
      Object.assign(limits, usual);
    }
  });

  test.each([
    ["hetzner_power_on_server", {}, "poweron", undefined],
    ["hetzner_power_off_server", {}, "poweroff", undefined],
    ["hetzner_reboot_server", {}, "reboot", undefined],
    ["hetzner_reboot_server", { force: true }, "reset", undefined],
    [
      "hetzner_resize_server",
      { serverType: "cx33" },
      "change_type",
      { server_type: "cx33", upgrade_disk: false },
    ],
  ])("%s with %j starts %s, and waits for it", async (name, input, verb, json) => {
    vendor.answer({
      [`POST /v1/servers/7/actions/${verb}`]: created({ action: anAction(verb, "running") }),
      "GET /v1/actions/50": { action: anAction(verb) },
    });

    expect(await scene.result(name, { server: "7", ...input })).toEqual({
      status: "success",
      actionId: 50,
    });
    expect(vendor.requests[0].json).toEqual(json);
  });

  test("a shutdown waits past its action, until the server is off", async () => {
    vendor.answer({
      "POST /v1/servers/7/actions/shutdown": created({ action: anAction("shutdown_server") }),
      "GET /v1/servers/7": inTurn({ server: aServer() }, { server: aServer({ status: "off" }) }),
    });

    expect(await scene.result("hetzner_shut_down_server", { server: "7" })).toEqual({
      status: "success",
      actionId: 50,
      serverStatus: "off",
    });
  });

  test("a server is renamed", async () => {
    vendor.answer({ "PUT /v1/servers/7": ({ json }) => ({ server: aServer(json) }) });

    expect(
      await scene.result("hetzner_update_server", { server: "7", name: "shop" }),
    ).toMatchObject({ id: 7, name: "shop" });
    expect(vendor.requests[0].json).toEqual({ name: "shop" });
  });

  test("a snapshot is taken, listed, browsed and deleted", async () => {
    vendor.answer({
      "POST /v1/servers/7/actions/create_image": created({
        action: anAction("create_image"),
        image: SNAPSHOT,
      }),
      "GET /v1/images": paged({
        images: [{ ...SNAPSHOT, image_size: 1.5, created_from: { name: "web" } }],
      }),
      "DELETE /v1/images/90": () => new Response(null, { status: 204 }),
    });
    const { description } = SNAPSHOT;

    expect(await scene.result("hetzner_create_snapshot", { server: "7", description })).toEqual({
      status: "success",
      actionId: 50,
      imageId: 90,
    });
    expect(
      await scene.result("hetzner_list_images", { type: "snapshot", architecture: "arm" }),
    ).toEqual({
      images: [{ id: 90, type: "snapshot", description, sizeGb: 1.5, createdFrom: "web" }],
    });
    expect(vendor.requests[0].json).toEqual({ type: "snapshot", description });
    expect(vendor.requests[1].query).toEqual({
      type: "snapshot",
      architecture: "arm",
      per_page: "50",
    });

    await scene.pin((await scene.browse("image")).items[0]);
    expect(await scene.result("hetzner_delete_image", { image: description })).toEqual({
      deleted: 90,
    });
  });

  test("SSH keys are added, listed, browsed and deleted", async () => {
    vendor.answer({
      "POST /v1/ssh_keys": created({ ssh_key: KEY }),
      "GET /v1/ssh_keys": paged({ ssh_keys: [KEY] }, 2),
      "DELETE /v1/ssh_keys/3": () => new Response(null, { status: 204 }),
    });
    const shown = { id: 3, name: "laptop", fingerprint: "aa:bb" };

    expect(
      await scene.result("hetzner_add_ssh_key", { name: "laptop", publicKey: "ssh-ed25519 AAAA" }),
    ).toEqual(shown);
    expect(vendor.requests[0].json).toEqual({ name: "laptop", public_key: "ssh-ed25519 AAAA" });
    expect(await scene.result("hetzner_list_ssh_keys")).toEqual({ sshKeys: [shown], nextPage: 2 });
    expect((await scene.browse("ssh_key")).items).toMatchObject([{ id: "3", name: "laptop" }]);
    expect(await scene.result("hetzner_delete_ssh_key", { sshKey: "3" })).toEqual({ deleted: 3 });
  });

  test("server types have exact prices, in the project's currency, for one location", async () => {
    const price = (location, monthly) => ({
      location,
      price_hourly: { net: "0.0160000000" },
      price_monthly: { net: monthly },
    });
    const type = (name, architecture, prices) => ({
      name,
      architecture,
      cores: 2,
      cpu_type: "shared",
      memory: 4,
      disk: 40,
      prices,
      locations: [{ name: "hel1", available: false, deprecation: null }],
    });
    vendor.answer({
      "GET /v1/pricing": { pricing: { currency: "USD" } },
      "GET /v1/server_types": paged({
        server_types: [
          type("cx23", "x86", [price("fsn1", "9.5000"), price("hel1", "10.0000")]),
          type("cx33", "x86", [price("fsn1", "20")]),
          type("cax11", "arm", [price("hel1", "4.00")]),
        ],
      }),
    });

    expect(
      await scene.result("hetzner_list_server_types", { location: "hel1", architecture: "x86" }),
    ).toEqual({
      currency: "USD",
      serverTypes: [
        {
          name: "cx23",
          cores: 2,
          cpuType: "shared",
          architecture: "x86",
          memoryGb: 4,
          diskGb: 40,
          offers: [{ location: "hel1", hourly: "0.016", monthly: "10", isAvailable: false }],
        },
      ],
    });
  });

  test("locations and actions are listed, and one action is got", async () => {
    const place = { name: "hel1", city: "Helsinki", country: "FI" };
    vendor.answer({
      "GET /v1/locations": paged({ locations: [{ ...place, network_zone: "eu-central" }] }),
      "GET /v1/servers/7/actions": paged({ actions: [anAction("reboot_server")] }, 2),
      "GET /v1/actions/50": { action: anAction("change_server_type", "error") },
    });

    expect(await scene.result("hetzner_list_locations")).toEqual({
      locations: [{ ...place, networkZone: "eu-central" }],
    });
    expect(await scene.result("hetzner_list_server_actions", { server: "7" })).toEqual({
      actions: [{ id: 50, command: "reboot_server", status: "success", progress: 100 }],
      nextPage: 2,
    });
    expect(vendor.requests[1].query.sort).toBe("id:desc");
    expect(await scene.result("hetzner_get_action", { actionId: 50 })).toMatchObject({
      status: "error",
      error: "The host is full (action_failed)",
    });
  });

  test("an action is waited for only when the call says how long", async () => {
    const states = ["running", "running", "success"].map((status) => ({
      action: anAction("reboot_server", status),
    }));
    vendor.answer({ "GET /v1/actions/50": inTurn(...states) });

    const statusAfter = async (waitSeconds) =>
      (await scene.result("hetzner_get_action", { actionId: 50, waitSeconds })).status;

    expect([await statusAfter(undefined), await statusAfter(60)]).toEqual(["running", "success"]);
  });

  test("metrics are summarised, and gaps in them are left out", async () => {
    const [start, end] = ["2026-03-01T11:30:00.000Z", "2026-03-01T12:00:00.000Z"];
    const values = [...Array(23).fill("10"), "NaN", "70"].map((value, minute) => [
      Date.parse(start) / 1000 + minute * 60,
      value,
    ]);
    vendor.answer({
      "GET /v1/servers/7/metrics": {
        metrics: {
          start,
          end,
          time_series: { cpu: { values }, "disk.0.iops.read": { values: [] } },
        },
      },
    });

    const input = {
      server: "7",
      kinds: ["cpu", "disk"],
      minutes: 30,
      end: "2026-03-01T13:00:00+01:00",
    };

    expect((await scene.result("hetzner_get_server_metrics", input)).series).toEqual([
      {
        name: "cpu",
        unit: "percent",
        min: 10,
        mean: 12.5,
        max: 70,
        maxAt: "2026-03-01T11:54:00.000Z",
        latest: 70,
        trend: [...Array(11).fill(10), 40],
      },
      { name: "disk.0.iops.read", unit: "operations/s", note: "There is no data for this period." },
    ]);
    expect(vendor.requests[0].query).toEqual({ type: "cpu,disk", start, end });
  });

  test("a search finds the last of 450 servers, past an empty page", async () => {
    vendor.answer({
      "GET /v1/servers": ({ query }) => {
        const page = Number(query.page ?? 1);
        const first = (page < 5 ? page - 1 : page - 2) * 50 + 1;
        const servers = Array.from({ length: page === 5 ? 0 : 50 }, (_, index) =>
          aServer({ id: first + index, name: `web-${first + index}` }),
        );

        return paged({ servers }, page < 10 ? page + 1 : null);
      },
    });

    const { items, nextCursor } = await scene.browse("server", { search: "WEB-450" });

    expect(items).toMatchObject([{ id: "450", name: "web-450" }]);
    expect(nextCursor).toBeUndefined();

    const cursor = (await scene.browse("server")).nextCursor;
    expect((await scene.browse("server", { cursor })).items[0].id).toBe("51");
  });

  test("a server's health follows its state", async () => {
    const asset = await pinServer();
    const states = [
      [{}, "green", "Running"],
      [{ status: "off" }, "red", "Off"],
      [{ status: "rebuilding" }, "yellow", "Being rebuilt"],
      [{ status: "unknown" }, "unknown", "Hetzner does not know its state"],
      [{ outgoing_traffic: 3e12, included_traffic: 2e12 }, "yellow", "Past its included traffic"],
      [
        { public_net: { ipv4: { ip: "127.0.0.1", blocked: true } } },
        "red",
        "Hetzner has blocked its address",
      ],
    ];

    for (const [changes, status, reason] of states) {
      vendor.answer({ "GET /v1/servers/7": { server: aServer(changes) } });

      expect(await scene.check(asset)).toMatchObject({
        health: { status, reason },
        preview: { ipv4: "127.0.0.1", cores: 2 },
      });
    }
  });

  test("a quick action runs on its server, and deleting the asset deletes the server", async () => {
    const asset = await pinServer();
    vendor.answer({
      "POST /v1/servers/7/actions/reboot": created({ action: anAction("reboot_server") }),
      "DELETE /v1/servers/7": { action: anAction("delete_server") },
    });

    await vendor.server.request("POST", `/api/assets/${asset.id}/actions/reboot`, {});
    await scene.remove(asset);

    expect(sent().slice(1)).toEqual(["POST /v1/servers/7/actions/reboot", "DELETE /v1/servers/7"]);
    expect(await scene.result("hetzner_delete_server", { server: "7" })).toEqual({
      status: "success",
      actionId: 50,
    });
  });

  test("the account's check tries the token, and reads the private key", async () => {
    vendor.answer({ "GET /v1/servers": paged({ servers: [] }) });
    const [plain] = await scene.assets();
    const broken = await scene.connect(
      { ssh_private_key: "not a key at all" },
      "another-token-123",
    );

    expect((await scene.check(plain)).health.status).toBe("green");
    expect((await scene.check(broken)).health).toMatchObject({
      status: "yellow",
      reason: expect.stringContaining("cannot be read"),
    });

    vendor.answer({ "GET /v1/servers": refusal(401, "unauthorized") });
    expect((await scene.check(plain)).health.status).toBe("red");
  });

  test("refusals say what to do", async () => {
    const fields = [{ name: "server_type", messages: ["is unknown"] }];
    const limit = {
      "ratelimit-limit": "3600",
      "ratelimit-remaining": "0",
      "ratelimit-reset": "1900000000",
    };
    const refusals = [
      [refusal(401, "token_readonly"), "service_refused", "Read & Write"],
      [refusal(423, "locked"), "service_refused", "hetzner_list_server_actions"],
      [refusal(423, "protected"), "service_refused", "lift the protection"],
      [refusal(422, "invalid_input", { fields }), "service_refused", "server_type: is unknown"],
      [
        refusal(429, "rate_limit_exceeded", null, limit),
        "service_rate_limited",
        "every 1 s, and all 3600 by 2030-03-17T17:46:40",
      ],
    ];

    for (const [reply, code, words] of refusals) {
      vendor.answer({ "POST /v1/servers/7/actions/change_type": reply });
      const { error } = await scene.call("hetzner_resize_server", { server: "7", serverType: "x" });

      expect(error.code).toBe(code);
      expect(`${error.message} ${error.suggestion}`).toContain(words);
    }
  });

  test("a command needs a private key, and a host key is accepted only as a fingerprint", async () => {
    vendor.answer({ "GET /v1/servers/7": { server: aServer() } });
    const fingerprint = `SHA256:${"a".repeat(43)}`;

    expect(
      (await scene.call("hetzner_run_command", { server: "7", command: "true" })).error.code,
    ).toBe("not_configured");
    expect(
      (await scene.call("hetzner_accept_host_key", { server: "7", fingerprint: "any" })).error.code,
    ).toBe("invalid_input");
    expect(await scene.result("hetzner_accept_host_key", { server: "7", fingerprint })).toEqual({
      trusted: fingerprint,
    });
  });

  test("only what is harmless runs unasked", async () => {
    const unasked = (await scene.tools()).items.filter(
      ({ name, readOnly, requiresApproval }) =>
        name.startsWith("hetzner_") && !readOnly && !requiresApproval,
    );

    expect(unasked.map(({ name }) => name).sort()).toEqual([
      "hetzner_add_ssh_key",
      "hetzner_power_on_server",
      "hetzner_update_server",
    ]);
  });

  testWithData("the tools cope with the least that Hetzner promises", async () => {
    vendor.answerLeast();
    vendor.answer({ "GET /v1/actions/{id}": { action: anAction("any") } });
    const server = "7";

    const calls = {
      hetzner_list_servers: {},
      hetzner_list_server_types: {},
      hetzner_list_locations: {},
      hetzner_list_images: {},
      hetzner_list_ssh_keys: {},
      hetzner_list_server_actions: { server },
      hetzner_get_server_metrics: { server },
      hetzner_create_server: NEW_SERVER,
      hetzner_update_server: { server, name: "a" },
      hetzner_delete_server: { server },
      hetzner_rebuild_server: { server, image: "a" },
      hetzner_create_snapshot: { server },
      hetzner_power_on_server: { server },
      hetzner_add_ssh_key: { name: "a", publicKey: "b" },
    };

    for (const [name, input] of Object.entries(calls))
      expect({ name, error: (await scene.call(name, input)).error }).toEqual({ name });

    expect((await scene.call("hetzner_get_server", { server })).error.code).toBe("bad_reply");
  });

  testWithData("a wrong path, field or error fails against the description", () => {
    const json = { name: "web", server_type: "cx23", image: "debian-13" };

    expect(vendor.violations(`POST ${API}/servers`, { json })).toEqual([]);
    expect(vendor.violations(`POST ${API}/servers/7/actions/power_on`).join()).toContain(
      "no such operation",
    );
    expect(
      vendor.violations(`POST ${API}/servers`, { json: { ...json, datacenter: "a" } }).join(),
    ).toContain("datacenter");
    expect(
      vendor.violations(`GET ${API}/servers`, { status: 423, reply: { error: "locked" } }).join(),
    ).toContain("must be object");
  });

  // Commands need a real sshd, and are run in ssh.slow.test.ts.
  testNothingIsLeftOut({
    untested: () => vendor.untested().filter((part) => part !== "tool hetzner_run_command"),
  });
});
