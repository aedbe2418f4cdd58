import { beforeEach, describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { assetType, declare, testProvider, textResult } from "../support/providers";

const ran = [];
beforeEach(() => void ran.splice(0));

const ref = { type: "string", assetType: "vault_box" };

const vault = testProvider("vault", {
  assetTypes: [assetType("box"), assetType("key")],
  createJobClient: async ({ credential }) => credential,
  buildContext: () => "The boxes are open-box and secret-box.",
  browse: async () => ({ items: ["open-box", "secret-box"].map((id) => ({ id, name: id })) }),
  getTools: () => [
    declare("vault_list", {}),
    declare("vault_whoami", { account: { type: "string", assetType: "vault_account" } }),
    declare("vault_open", { box: { ...ref, examples: ["secret-box"] }, note: { type: "string" } }),
    declare("vault_shred", { box: ref }, { requiresApproval: true }),
    declare("vault_default", { box: { ...ref, default: "secret-box" }, other: ref }),
    declare("vault_deep", {
      box: ref,
      loose: { assetType: "vault_box" },
      list: { type: "array", items: { type: "string" }, assetType: "vault_box" },
      pair: { type: "array", prefixItems: [ref], items: { type: "integer" } },
      either: {
        anyOf: [{ type: "integer" }, { oneOf: [{ type: "object", properties: { box: ref } }] }],
      },
      byName: { type: "object", additionalProperties: ref },
    }),
  ],
  executeTool: async (key, _name, input) => textResult(ran.push({ key, input })),
});

const courier = testProvider("courier", {
  getTools: () => [declare("courier_send", { box: ref })],
  executeTool: async (_client, _name, input) => textResult(ran.push({ input })),
});

const patchbay = usePatchbay({ providers: [vault, courier] });

const restrict = (scene, enabled) =>
  patchbay.ok("PUT", `${scene.path}/pinned-only/vault`, { enabled });

/** Two accounts, with one box pinned in the second. A sibling scene has pinned the other box. */
async function restricted() {
  const org = await patchbay.newScene();
  const [scene, sibling] = [await patchbay.newScene(org.id), await patchbay.newScene(org.id)];
  const [a, b] = [
    await org.connect("vault", { api_key: "a" }),
    await org.connect("vault", { api_key: "b" }),
  ];
  await org.connect("courier", { api_key: "c" });

  const open = await scene.pin("vault", "box", {
    id: "open-box",
    name: "Open",
    accountId: b.accountId,
  });
  const ofOtherType = await scene.pin("vault", "key", {
    id: "secret-box",
    name: "Secret",
    accountId: b.accountId,
  });
  const elsewhere = await sibling.pin("vault", "box", {
    id: "secret-box",
    name: "Secret",
    accountId: b.accountId,
  });
  await restrict(scene, true);

  return { scene, a, b, open, ofOtherType, elsewhere, agent: await scene.agent() };
}

describe('under "pinned only"', () => {
  test("a call that names only the pinned asset reaches its account", async () => {
    const { agent, open } = await restricted();
    for (const box of [open.id, "open-box", "Open"]) await agent.result("vault_open", { box });

    expect(ran).toEqual(Array(3).fill({ key: "b", input: { box: "open-box" } }));
  });

  test("no spelling of another resource gets through, and no place to put it", async () => {
    const { agent, a, b, open, ofOtherType, elsewhere } = await restricted();
    const box = open.id;

    const spellings = [
      ...[
        "secret-box",
        "Secret",
        "SECRET-BOX",
        " secret-box",
        "secret%2Dbox",
        "ｓecret-box",
        elsewhere.id,
        ofOtherType.id,
        `vault:${elsewhere.id}`,
      ],
      ...[
        "OPEN-BOX",
        "open-box ",
        "open-box/../secret-box",
        "open-box,secret-box",
        "open-box\0secret-box",
        "open-box?id=secret-box",
        "*",
        "__proto__",
        7,
        true,
      ],
    ];

    const attempts = [
      ...spellings.map((spelling) => ["vault_open", { box: spelling }]),
      ...[{}, { box: "" }, { box: null }, { note: "secret-box" }].map((input) => [
        "vault_open",
        input,
      ]),
      ["vault_open", { box, id: "secret-box" }],
      ["vault_open", { box, Box: "secret-box" }],
      ["vault_open", { box: "open-box", accountId: a.accountId }],
      ["vault_open", { box, accountId: a.accountId }],
      ["vault_list", { accountId: b.accountId }],
      ["vault_whoami", { account: b.id }],
      ["vault_default", { other: box }],
      ["vault_deep", { list: [] }],
      ...[{ id: "secret-box" }, ["secret-box"], [["secret-box"]], true].map((loose) => [
        "vault_deep",
        { box, loose },
      ]),
      ["vault_deep", { box, list: [box, "secret-box"] }],
      ["vault_deep", { box, list: '["secret-box"]' }],
      ["vault_deep", { box, pair: ["secret-box", 1] }],
      ["vault_deep", { box, either: { box: "secret-box" } }],
      ["vault_deep", { box, either: '{"box":"secret-box"}' }],
      ["vault_deep", { box, either: { box, also: "secret-box" } }],
      ["vault_deep", { box, byName: { any: "secret-box" } }],
      ["courier_send", { box: "secret-box" }],
    ];

    for (const [name, input] of attempts) {
      expect([name, input, (await agent.call(name, input)).status]).toEqual([
        name,
        input,
        expect.stringMatching(/denied|failed/),
      ]);
    }
    expect(ran).toEqual([]);

    await agent.result("vault_deep", {
      loose: box,
      list: ["Open"],
      pair: [box, 1],
      either: { box },
      byName: { any: box },
    });
    expect(ran[0].input).toEqual({
      loose: "open-box",
      list: ["open-box"],
      pair: ["open-box", 1],
      either: { box: "open-box" },
      byName: { any: "open-box" },
    });
  });

  test("whatever shape the input takes, a call that runs holds no other box in a reference", async () => {
    const { agent } = await restricted();
    const names = fc.constantFrom("box", "loose", "list", "pair", "either", "byName", "other");

    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom("open-box", "Open", "secret-box", 1, null),
        fc.array(tie("value"), { maxLength: 2 }),
        fc.dictionary(names, tie("value"), { maxKeys: 2 }),
        tie("value").map((inner) => JSON.stringify(inner)),
      ),
    }));

    for (const input of await fc.sample(fc.dictionary(names, value, { maxKeys: 2 }), {
      seed: 4747,
      numRuns: 300,
    })) {
      await agent.call("vault_deep", { box: "Open", ...input });
    }

    expect(ran.length).toBeGreaterThan(20);
    expect(JSON.stringify(ran)).not.toContain("secret-box");
  });

  test("nothing shows an agent or a model the other boxes: not the tools, the context or browsing", async () => {
    using model = startModel(
      ({ results }) => results[0]?.content ?? { calls: [["vault_list", {}]] },
    );
    const { scene, agent, a, open, ofOtherType } = await restricted();
    await patchbay.ok("DELETE", `${scene.path}/assets/${ofOtherType.id}`);

    const list = await agent.tools();
    const page = await agent.browse("vault", { type: "box" });
    const chat = await patchbay.say(await scene.chat(model), "List them");

    expect(list.items.map(({ name }) => name)).toEqual([
      "courier_send",
      "vault_open",
      "vault_shred",
      "vault_default",
      "vault_deep",
    ]);
    expect(page.items).toMatchObject([{ id: "open-box", assetId: open.id }]);
    expect((await agent.browse("vault", { type: "box", accountId: a.accountId })).items).toEqual(
      [],
    );
    expect((await agent.browse("vault", { type: "box", search: "%" })).items).toEqual([]);
    expect(chat.messages.at(-1).text).toContain("allows only what is pinned");
    expect(JSON.stringify([list, page, model.requests])).not.toContain("secret-box");
  });

  test("a person still browses and calls everything, and lifting it lifts it", async () => {
    const { scene, agent, b } = await restricted();
    const input = { box: "secret-box", accountId: b.accountId };

    expect((await scene.browse("vault", { type: "box" })).items).toHaveLength(4);
    await scene.result("vault_open", input);

    expect((await restrict(scene, false)).pinnedOnly).toEqual([]);
    await agent.result("vault_open", input);
  });

  test("a waiting call does not run once its asset is unpinned", async () => {
    const { scene, agent, open } = await restricted();
    const call = await agent.call("vault_shred", { box: "Open" });
    await patchbay.ok("DELETE", `${scene.path}/assets/${open.id}`);

    expect([
      (await patchbay.post(`/api/calls/${call.id}/approval`, { decision: "approve" })).status,
      ran,
    ]).toEqual(["denied", []]);
  });
});
