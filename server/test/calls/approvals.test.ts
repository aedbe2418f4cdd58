import { beforeEach, describe, expect, test } from "bun:test";
import { accountBrowse, z } from "patchbay";
import { usePatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";

const sent = [];
beforeEach(() => void sent.splice(0));

const mail = testProvider("mail", {
  browse: accountBrowse("mail"),
  tools: (tool) => [
    tool({ name: "mail_list", description: "Lists.", readOnly: true, run: () => [] }),
    tool({
      name: "mail_send",
      description: "Sends.",
      requiresApproval: true,
      input: z.object({ text: z.string(), copies: z.int().optional() }),
      run: (input, { account }) => sent.push({ from: account.name, ...input }),
    }),
  ],
});

mail.assetTypes[0].crud.create.fields.push({
  id: "outbox",
  label: "Outbox",
  type: { kind: "text" },
});

const patchbay = usePatchbay({ providers: [mail] });

async function connected() {
  const scene = await patchbay.newScene();
  const account = await scene.connect("mail", { api_key: "mail-key", name: "Work" });

  return { scene, account, agent: await scene.agent() };
}

const decide = (call, decision, reason) =>
  patchbay.send("POST", `/api/calls/${call.id}/approval`, { decision, reason });

describe("a call that needs approval", () => {
  test("waits as a row, then runs once with its frozen arguments and account", async () => {
    const { scene, agent } = await connected();

    const { status, body: call } = await agent.client.send(
      "POST",
      `${agent.path}/tools/mail_send`,
      { input: { text: "mail-key", copies: "2" } },
    );
    expect([status, call.status, call.input, sent]).toEqual([
      202,
      "awaiting_approval",
      { text: "[redacted]", copies: 2 },
      [],
    ]);
    expect(await patchbay.dump()).not.toContain("mail-key");

    await scene.connect("mail", { api_key: "other-key", name: "Home" });
    const replies = await Promise.all([1, 2, 3].map(() => decide(call, "approve")));

    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    expect(sent).toEqual([{ from: "Work", text: "mail-key", copies: 2 }]);
    expect(await agent.client.get(`/api/calls/${call.id}`)).toMatchObject({
      status: "succeeded",
      decidedBy: expect.any(String),
    });
  });

  test("can be denied with a reason, for good", async () => {
    const { agent } = await connected();
    const call = await agent.call("mail_send", { text: "Hi" });

    expect((await decide(call, "deny", "Too early")).body).toMatchObject({
      status: "denied",
      error: { message: "A person denied this call: Too early." },
    });
    expect((await decide(call, "approve")).status).toBe(409);
    expect(sent).toEqual([]);
  });

  test("does not move to another account when its own is removed", async () => {
    const { scene, account, agent } = await connected();
    const call = await agent.call("mail_send", { text: "Hi" });

    await scene.connect("mail", { api_key: "other-key", name: "Home" });
    await scene.crud("mail", { action: "delete", assetId: account.id });

    expect((await decide(call, "approve")).body).toMatchObject({
      status: "failed",
      error: { code: "not_connected" },
    });
    expect(sent).toEqual([]);
  });

  test("runs after its account got a new key or name, but not after it was pointed elsewhere", async () => {
    const { scene, account, agent } = await connected();
    const [first, second] = [
      await agent.call("mail_send", { text: "1" }),
      await agent.call("mail_send", { text: "2" }),
    ];

    await scene.crud("mail", {
      action: "edit",
      assetId: account.id,
      fields: { api_key: "new-key", name: "Job" },
    });
    expect((await decide(first, "approve")).body.status).toBe("succeeded");

    await scene.crud("mail", { action: "edit", assetId: account.id, fields: { outbox: "other" } });
    expect((await decide(second, "approve")).body.error.message).toContain("settings were changed");
    expect(sent).toHaveLength(1);
  });

  test("does not run when its tool has been denied since", async () => {
    const { scene, agent } = await connected();
    const call = await agent.call("mail_send", { text: "Hi" });
    await scene.setPolicy({ tool: "mail_send", decision: "deny" });

    expect([(await decide(call, "approve")).body.status, sent]).toEqual(["denied", []]);
  });

  test("is not put to a person when its arguments are bad, or twice under one idempotency key", async () => {
    const { scene, agent } = await connected();

    expect((await agent.call("mail_send", {})).status).toBe("failed");
    for (const _ of [1, 2])
      await agent.call("mail_send", { text: "Hi" }, { "idempotency-key": "k" });

    expect((await patchbay.get(`${scene.path}/calls?status=awaiting_approval`)).items).toHaveLength(
      1,
    );
  });

  test("needs none when a person makes it", async () => {
    const { scene } = await connected();

    expect((await scene.call("mail_send", { text: "Hi" })).status).toBe("succeeded");
  });
});

describe("policy", () => {
  test("the narrowest rule wins, and removing a rule brings the default back", async () => {
    const { scene } = await connected();
    const after = async (rule) => {
      await scene.setPolicy(rule);

      return (await scene.tools()).items.map(({ policy }) => policy).join(" ");
    };

    expect(await after({ tool: "mail_send", decision: "allow" })).toBe("allow allow");
    expect(await after({ decision: "deny" })).toBe("deny allow");
    expect(await after({ provider: "mail", decision: "ask" })).toBe("ask allow");
    expect(await after({ tool: "mail_send", decision: null })).toBe("ask ask");
    expect((await patchbay.get(`${scene.path}/policy`)).items).toEqual([
      { provider: "mail", decision: "ask" },
      { decision: "deny" },
    ]);
  });

  test("allowing a whole provider does not lift a tool's need for approval, and a misspelt tool is refused", async () => {
    const { scene } = await connected();
    await scene.setPolicy({ provider: "mail", decision: "allow" });

    expect((await scene.tools()).items.map(({ policy }) => policy)).toEqual(["allow", "ask"]);
    await expect(scene.setPolicy({ tool: "mail_snd", decision: "deny" })).rejects.toThrow(
      /404.*mail_list, mail_send/,
    );
  });

  test("a denied provider is hidden from an agent, cannot be browsed by it, and its calls are logged as denied", async () => {
    const { scene, agent } = await connected();
    await scene.setPolicy({ provider: "mail", decision: "deny" });

    expect(await agent.tools()).toMatchObject({ items: [], context: "" });
    await expect(agent.browse("mail", { type: "account" })).rejects.toThrow("403");
    expect((await agent.call("mail_list")).status).toBe("denied");
    expect((await scene.browse("mail", { type: "account" })).items).toHaveLength(1);
  });
});

test("the log pages newest first, and an agent sees only its own calls", async () => {
  const { scene, agent } = await connected();
  const calls = [
    await scene.call("mail_list"),
    await agent.call("mail_list"),
    await scene.call("mail_list"),
  ];

  const first = await patchbay.get(`${scene.path}/calls?limit=2`);
  const second = await patchbay.get(`${scene.path}/calls?limit=2&cursor=${first.nextCursor}`);

  expect([first.items, second]).toEqual([[calls[2], calls[1]], { items: [calls[0]] }]);
  expect(await agent.calls()).toEqual([calls[1]]);
  expect((await agent.client.send("GET", `/api/calls/${calls[0].id}`)).status).toBe(404);
});
