import { describe, expect, test } from "bun:test";
import { accountBrowse, accountUnhealthy, defineApiKeyAccount, z } from "patchbay";
import { usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";

const field = (id, type, rest) => ({ id, label: id, type, ...rest });

const FORM = [
  field("host", { kind: "url" }, { required: true }),
  field("password", { kind: "secret" }, { required: true }),
  field("token", { kind: "secret" }),
  field("port", { kind: "number", min: 1, integer: true }, { default: 22 }),
  field("tls", { kind: "toggle" }),
  field("mode", { kind: "select", options: [{ value: "fast", label: "Fast" }] }),
  field("notes", { kind: "multiline" }),
];

const showFields = (id) => (tool) => [
  tool({
    name: `${id}_show`,
    description: "Shows the fields, with secrets backwards so that they are not redacted.",
    run: (_, { account: { fields } }) => ({
      ...fields,
      password: [...fields.password].reverse().join(""),
      token: fields.token?.length,
    }),
  }),
];

const server = {
  ...testProvider("server", {
    auth: { type: "custom" },
    tools: showFields("server"),
    browse: accountBrowse("server", "Server"),
  }),
  assetTypes: [
    {
      ...assetType("account", { name: "Server", parent: undefined, scope: "org" }),
      crud: { create: { method: "form", fields: FORM }, edit: true },
    },
  ],
};

const single = testProvider("single", {
  supportsMultipleConnections: false,
  assetTypes: [assetType("disk", { crud: { delete: { tool: "single_delete_disk" } } })],
  tools: (tool) => [
    tool({
      name: "single_delete_disk",
      description: "Fails.",
      input: z.object({ id: z.string() }),
      run: ({ id }) => Promise.reject(new Error(`${id} is busy`)),
    }),
  ],
});

const options = {
  provider: "Fancy",
  keyDescription: "From the console",
  keyLabel: "API Token",
  keyPlaceholder: "fy-…",
  description: "A fancy account",
  deleteConfirm: "Really?",
  dashboardUrl: "https://fancy.example",
  icon: "key",
  includeDisplayName: false,
  buttonLabel: "Add Token",
  buttonSubtitle: "Your own",
  widget: { check: ({ accessToken }) => accountUnhealthy(`Refused ${accessToken}`) },
};

const fancy = { ...testProvider("fancy"), assetTypes: [defineApiKeyAccount(options)] };

const patchbay = usePatchbay({ providers: [server, single, fancy] });

const VALID = { host: "https://a.example", password: "first-password" };

describe("connecting", () => {
  test("values are converted, and secrets reach the provider and no route or table", async () => {
    const scene = await patchbay.newScene();
    const account = await scene.connect("server", {
      ...VALID,
      tls: "true",
      mode: "fast",
      notes: "a\r\nb",
    });
    const fields = { host: VALID.host, port: 22, tls: true, mode: "fast", notes: "a\nb" };

    expect(account).toMatchObject({
      type: "server/account",
      name: "Server",
      accountId: `server:${account.id}`,
      secretFields: ["password"],
    });
    expect(account.fields).toEqual(fields);
    expect(await scene.result("server_show")).toEqual({ ...fields, password: "drowssap-tsrif" });

    const replies = [
      await scene.assets(),
      await patchbay.get(`/api/assets/${account.id}`),
      await scene.browse("server", { type: "account" }),
    ];
    expect(JSON.stringify(replies) + (await patchbay.dump())).not.toContain(VALID.password);
  });

  test("every wrong field gets its own message, and nothing is stored", async () => {
    const scene = await patchbay.newScene();
    const fields = {
      host: "https://me:hunter2@a.example",
      port: 0,
      tls: "maybe",
      mode: "slow",
      notes: "\0",
      colour: "red",
    };

    const { status, body, text } = await scene.crud("server", { action: "create", fields });

    expect(status).toBe(400);
    expect(body.error.fieldErrors).toEqual({
      host: expect.stringContaining("must not contain a user name or password"),
      password: "password is required.",
      port: "port must be at least 1.",
      tls: "tls must be true or false.",
      mode: "mode must be one of: fast.",
      notes: "notes has a control character in it.",
      colour: expect.stringContaining('no field "colour"'),
    });
    expect(text).not.toContain("hunter2");
    expect(await scene.assets()).toEqual([]);
  });

  test("an account added in a workspace belongs to its organisation, and unnamed ones are told apart", async () => {
    const org = await patchbay.newScene();
    const [one, two] = [await patchbay.newScene(org.id), await patchbay.newScene(org.id)];

    expect((await one.connect("server", VALID)).sceneId).toBe(org.id);
    await org.connect("server", VALID);

    expect((await two.assets()).map(({ name }) => name)).toEqual(["Server", "Server 2"]);
  });

  test("a provider that takes one account gets one, even from five requests at once", async () => {
    const scene = await patchbay.newScene();

    const replies = await Promise.all(
      [1, 2, 3, 4, 5].map(() =>
        scene.crud("single", { action: "create", fields: { api_key: "k" } }),
      ),
    );

    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409]);
  });
});

describe("editing", () => {
  test("a field that is left out and a blank secret are kept, and null clears", async () => {
    const scene = await patchbay.newScene();
    const { id } = await scene.connect("server", { ...VALID, token: "t0k", notes: "x" });

    await scene.crud("server", {
      action: "edit",
      assetId: id,
      fields: { password: "", mode: "fast", token: null, notes: "" },
    });

    expect(await scene.result("server_show")).toEqual({
      host: VALID.host,
      port: 22,
      mode: "fast",
      password: "drowssap-tsrif",
    });
  });

  test.each([
    ["a URL", { host: "https://b.example" }],
    ["a field that is named like part of an address", { port: 2222 }],
  ])("moving %s needs every secret again, or cleared", async (_title, moved) => {
    const scene = await patchbay.newScene();
    const { id } = await scene.connect("server", { ...VALID, token: "t0k" });
    const edit = async (secrets) =>
      (
        await scene.crud("server", {
          action: "edit",
          assetId: id,
          fields: { ...moved, ...secrets },
        })
      ).body;

    expect(Object.keys((await edit({ password: " \u200b" })).error.fieldErrors)).toEqual([
      "password",
      "token",
    ]);
    expect((await edit({ password: "second" })).error.message).toMatch(
      /^token must be given again, because (host|port) changes where it is sent\.$/,
    );
    expect(await scene.result("server_show")).toMatchObject({ host: VALID.host, port: 22 });

    expect(await edit({ password: "second", token: null })).toMatchObject({
      fields: moved,
      secretFields: ["password"],
    });
  });

  test("a secret copied to another row does not open there, harms no other account, and can be given again", async () => {
    const scene = await patchbay.newScene();
    const [good, bad] = [
      await scene.connect("server", VALID),
      await scene.connect("server", VALID),
    ];
    await patchbay.query(
      `update assets set sealed_fields = (select sealed_fields from assets where id = '${good.id}') where id = '${bad.id}'`,
    );

    expect((await scene.call("server_show", { accountId: bad.id })).error.message).toContain(
      "cannot be decrypted",
    );
    expect((await scene.call("server_show", { accountId: good.id })).status).toBe("succeeded");

    await scene.crud("server", { action: "edit", assetId: bad.id, fields: { password: "mended" } });
    expect((await scene.result("server_show", { accountId: bad.id })).password).toBe("dednem");
  });
});

describe("deleting", () => {
  test("an account takes its pinned assets with it, and leaves its calls in the log", async () => {
    const scene = await patchbay.newScene();
    const { id } = await scene.connect("single", { api_key: "k" });
    await scene.pin("single", "disk", { id: "d1", name: "Disk" });
    await scene.call("single_delete_disk", { id: "d1" });

    expect((await scene.crud("single", { action: "delete", assetId: id })).body.id).toBe(id);
    expect(await scene.assets()).toEqual([]);
    expect(await scene.calls()).toMatchObject([{ accountName: "single Account" }]);
  });

  test("an asset whose delete tool fails is kept", async () => {
    const scene = await patchbay.newScene();
    await scene.connect("single", { api_key: "k" });
    const disk = await scene.pin("single", "disk", { id: "d1", name: "Disk" });

    const { body } = await scene.crud("single", {
      action: "delete",
      type: "disk",
      assetId: disk.id,
    });

    expect(body.error.message).toBe('"Disk" was kept. Single failed: d1 is busy');
    expect(await scene.assets()).toContainEqual(disk);
  });
});

describe("defineApiKeyAccount", () => {
  test("every option reaches the catalogue", async () => {
    const [type] = (await patchbay.get("/api/providers")).items.find(
      ({ id }) => id === "fancy",
    ).assetTypes;
    const fields = [
      {
        id: "api_key",
        label: "API Token",
        description: "From the console",
        required: true,
        type: { kind: "secret", placeholder: "fy-…" },
      },
    ];

    expect(type).toMatchObject({
      type: "fancy/account",
      scope: "org",
      description: "A fancy account",
      icon: "key",
      dashboardUrl: "https://fancy.example",
    });
    expect(type.crud).toEqual({
      create: { method: "form", fields, buttonLabel: "Add Token", buttonSubtitle: "Your own" },
      edit: { fields },
      delete: { confirm: "Really?" },
    });
  });

  test("the default widget sees that there is a key, and one's own replaces it", async () => {
    const scene = await patchbay.newScene();
    const healthOf = async (provider) =>
      (
        await patchbay.get(
          `/api/assets/${(await scene.connect(provider, { api_key: "the-key" })).id}`,
        )
      ).health;

    expect(await healthOf("single")).toEqual({ status: "green", reason: "Connected" });
    expect(await healthOf("fancy")).toEqual({ status: "red", reason: "Refused [redacted]" });
  });
});
