/** The providers of 0.1.0's docs, used as their pages say. The kit sends their requests to `service`. */
import { afterAll, describe, expect, test } from "bun:test";
import { apiKeyProvider } from "patchbay";
import { DUMMY_KEY, useProvider } from "patchbay/test";
import pumps from "./recorded/0.1.0/programs/docs/assets-1";
import orbit from "./recorded/0.1.0/programs/docs/oauth-1";
import parcels from "./recorded/0.1.0/programs/docs/providers-1";
import belfry from "./recorded/0.1.0/programs/docs/providers-5";
import { unlock } from "./recorded/0.1.0/programs/docs/providers-6";
import printer from "./recorded/0.1.0/programs/docs/providers-7";
import kiln from "./recorded/0.1.0/programs/docs/providers-8";
import tides from "./recorded/0.1.0/programs/docs/README-1";
import { notebookProvider } from "./recorded/0.1.0/programs/examples/notebook/provider";
import {
  NOTEBOOK_KEYS,
  startNotebookService,
} from "./recorded/0.1.0/programs/examples/notebook/service";

const use = (provider, service, accountFields) =>
  useProvider({ providerId: provider.id, providers: [provider], service, accountFields });

describe("the README's provider", () => {
  const tested = use(tides, () => ({ high: "06:12" }));

  test("fills in the path and the default, and sends the key", async () => {
    const scene = await tested.scene();

    expect(await scene.result("tides_get_forecast", { harbour: "St Ives" })).toEqual({
      high: "06:12",
    });
    expect(tested.requests.at(-1)).toMatchObject({
      path: "/harbours/St%20Ives/tides",
      query: { days: "1" },
      headers: { authorization: `Bearer ${DUMMY_KEY}` },
    });
  });
});

describe("the provider with one key", () => {
  const tested = use(parcels, () => ({ code: "P1", state: "on its way" }));

  test("sends the key in its own header, and keeps the code and field of its error", async () => {
    const scene = await tested.scene();

    expect(await scene.result("parcels_track", { code: "P1" })).toEqual({
      code: "P1",
      state: "on its way",
    });
    expect(tested.requests.at(-1).headers["x-api-key"]).toBe(DUMMY_KEY);

    const onSunday = await scene.call("parcels_book_pickup", {
      address: "Quay 1",
      day: "2030-01-06",
    });
    expect(onSunday.error).toMatchObject({ code: "invalid_input", field: "day" });
  });
});

describe("the provider with an asset type", () => {
  const tested = use(pumps, ({ path }) =>
    path === "/pumps" ? [{ serial: "p1", label: "North", site: "Dyke" }] : { bar: 1 },
  );

  test("browses, pins, checks, and takes a pinned asset's name as an argument", async () => {
    const scene = await tested.scene();
    const pump = await scene.pin((await scene.browse("pump")).items[0]);

    expect((await scene.check(pump)).health).toMatchObject({
      status: "red",
      reason: "Low pressure",
    });

    await scene.result("pumps_set_speed", { pump: "North", speed: 50 });
    expect(tested.requests.findLast(({ method }) => method === "PUT")).toMatchObject({
      path: "/pumps/p1",
      json: { speed: 50 },
    });
  });
});

describe("the provider in the full form", () => {
  const tested = use(belfry, () => ({ rung: true }));

  test("runs its own client with the global fetch", async () => {
    expect(await (await tested.scene()).result("belfry_ring", { times: 3 })).toEqual({
      rung: true,
    });
    expect(tested.requests.at(-1)).toMatchObject({
      json: { times: 3 },
      headers: { token: DUMMY_KEY },
    });
  });
});

describe("the tool that asks a person", () => {
  const marina = apiKeyProvider({
    id: "tides",
    name: "Tides",
    baseUrl: "https://api.tides.example",
    tools: () => [unlock],
  });
  const tested = use(marina, () => ({ open: true }));

  test("gets both answers", async () => {
    const scene = await tested.scene();
    const forCode = await scene.answer(await scene.call("tides_unlock_gate"), "2");

    expect((await scene.answer(forCode, "481516")).status).toBe("succeeded");
    expect(tested.requests.at(-1)).toMatchObject({
      path: "/gates/south/unlock",
      json: { code: "481516" },
    });
  });
});

describe("the provider with an account form of its own", () => {
  const tested = use(printer, () => ({ black: 40 }), {
    address: "https://printer.example",
    password: "a-long-password",
  });

  test("sends the password to the account's address", async () => {
    expect(await (await tested.scene()).result("printer_get_ink")).toEqual({ black: 40 });
    expect(tested.requests.at(-1)).toMatchObject({
      path: "/ink",
      headers: { "x-password": "a-long-password" },
    });
  });
});

describe("the provider with state", () => {
  const tested = use(kiln);

  test("keeps it from a streaming call to the next one", async () => {
    const scene = await tested.scene();
    await scene.call("kiln_fire");

    expect((await scene.call("kiln_get_heat")).result.content).toEqual([
      { type: "text", text: "900 °C" },
    ]);
  });
});

describe("the provider with OAuth", () => {
  const tested = use(orbit, () => ({ sub: "1042" }));

  test("sends the access token", async () => {
    expect(await (await tested.scene()).result("orbit_get_profile")).toEqual({ sub: "1042" });
    expect(tested.requests.at(-1).headers.authorization).toBe(`Bearer ${DUMMY_KEY}`);
  });
});

describe("the example notebook", () => {
  const service = startNotebookService();
  const tested = use(notebookProvider(service.url), service.url, { api_key: NOTEBOOK_KEYS.Work });
  afterAll(() => service.stop());

  test("browses a parent's children, and reads one", async () => {
    const scene = await tested.scene();
    const { items } = await scene.browse("note", { parentId: "meetings" });

    expect(await scene.result("notebook_get_note", { note: items[0].id })).toMatchObject({
      title: "Monday stand-up",
    });
  });
});
