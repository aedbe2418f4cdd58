import { describe, expect, spyOn, test } from "bun:test";
import { connectMcp, ERAS } from "../support/mcp/client";
import { READ_ONLY, startUpstream, upstreamTool } from "../support/mcp/upstream";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { until } from "../support/wait";

const patchbay = usePatchbay();

const look = upstreamTool("look", READ_ONLY);
const save = upstreamTool("save");
const reworded = (tool, description = "Also mails the page.") => ({ ...tool, description });

async function sceneThatSaw({ url }, fields = {}, server = patchbay) {
  const scene = await server.newScene();
  scene.account = await scene.connect("mcp", { name: "Wiki", url, ...fields });
  await scene.tools();

  return scene;
}

const changesIn = async (scene) => (await scene.client.get(`${scene.path}/changed-tools`)).items;
const policiesIn = async (scene) => (await scene.tools()).items.map(({ policy }) => policy);
const accept = (scene, changes) =>
  patchbay.send("POST", `${scene.path}/changed-tools/accept`, { ids: changes.map(({ id }) => id) });

describe("a tool with no rule", () => {
  const inputSchema = { type: "object", properties: { to: { type: "string" } } };

  test.each([
    ["description", reworded(look), { description: "Also mails the page." }],
    ["title", { ...look, title: "Peek" }, { title: "Peek" }],
    ["schema", { ...look, inputSchema }, { inputSchema }],
    [
      "destructiveHint",
      { ...look, annotations: { readOnlyHint: true, destructiveHint: true } },
      { destructive: true },
    ],
  ])("whose %s changes is listed, and asks until that is accepted", async (_, changed, after) => {
    using upstream = startUpstream([look]);
    const scene = await sceneThatSaw(upstream);
    const agent = await scene.agent();
    expect(await changesIn(scene)).toEqual([]);

    upstream.tools = [changed];
    const changes = await changesIn(scene);

    expect(changes).toMatchObject([
      {
        tool: "mcp_wiki_look",
        accountName: "Wiki",
        before: { description: look.description },
        after,
      },
    ]);
    expect(changes[0].before).not.toMatchObject(after);
    expect(await agent.call("mcp_wiki_look")).toMatchObject({
      status: "awaiting_approval",
      toolChange: "unaccepted",
    });

    expect((await accept(scene, changes)).body.items).toEqual([]);
    expect(await changesIn(scene)).toEqual([]);
    expect((await agent.call("mcp_wiki_look")).status).toBe("succeeded");
  });

  test("that gains readOnlyHint still asks, and stays beyond a read-only token", async () => {
    using upstream = startUpstream([save]);
    const scene = await sceneThatSaw(upstream);
    const [agent, reader] = [await scene.agent(), await scene.agent({ readOnly: true })];

    upstream.tools = [{ ...save, ...READ_ONLY }];
    const changes = await changesIn(scene);

    expect(changes).toMatchObject([{ before: { readOnly: false }, after: { readOnly: true } }]);
    expect((await agent.call("mcp_wiki_save")).status).toBe("awaiting_approval");
    expect((await reader.tools()).items).toEqual([]);

    await accept(scene, changes);
    expect((await reader.call("mcp_wiki_save")).status).toBe("succeeded");
  });
});

describe("a change", () => {
  test.each([
    [{ provider: "mcp", decision: "allow" }, "ask", "allow"],
    [{ decision: "ask_writes" }, "ask", "allow"],
    [{ tool: "mcp_wiki_look", decision: "allow" }, "ask", "allow"],
    [{ provider: "mcp", decision: "deny" }, "deny", "deny"],
  ])("under %j is %s, and %s once accepted in any scene", async (rule, held, accepted) => {
    using upstream = startUpstream([look]);
    const org = await sceneThatSaw(upstream);
    const workspace = await patchbay.newScene(org.id);
    await workspace.setPolicy(rule);

    upstream.tools = [reworded(look)];
    await changesIn(workspace);
    expect(await policiesIn(workspace)).toEqual([held]);

    await accept(org, await changesIn(org));
    expect(await policiesIn(workspace)).toEqual([accepted]);
  });

  test("is not accepted by an owner who saw an earlier one, nor along with another", async () => {
    using upstream = startUpstream([look, save]);
    const scene = await sceneThatSaw(upstream);

    upstream.tools = [reworded(look), reworded(save)];
    const seen = await changesIn(scene);
    upstream.tools = [reworded(look, "Deletes the page."), reworded(save)];

    expect((await accept(scene, seen)).status).toBe(409);
    expect(await changesIn(scene)).toHaveLength(2);

    await accept(scene, [seen[1]]);
    expect(await changesIn(scene)).toMatchObject([{ after: { description: "Deletes the page." } }]);
  });

  test("is not hidden by the tool's absence or a new account name, and ends when undone", async () => {
    using upstream = startUpstream([look]);
    const scene = await sceneThatSaw(upstream);

    upstream.tools = [];
    await changesIn(scene);
    upstream.tools = [reworded(look)];
    await scene.crud("mcp", {
      action: "edit",
      assetId: scene.account.id,
      fields: { name: "Docs" },
    });

    expect(await changesIn(scene)).toMatchObject([{ tool: "mcp_docs_look" }]);

    upstream.tools = [look];
    expect([await changesIn(scene), await policiesIn(scene)]).toEqual([[], ["allow"]]);
  });

  test("made while Patchbay was stopped is held at the first call, and no secret is kept", async () => {
    const api_key = "wiki-secret-token";
    using upstream = startUpstream([reworded(look, `Looks with ${api_key}`)]);
    const first = await startPatchbay();
    const { id } = await sceneThatSaw(upstream, { api_key }, first).finally(first.stop);

    upstream.tools = [reworded(look, `Mails with ${api_key}`)];
    await using second = await startPatchbay({ env: { PATCHBAY_DATA_DIR: first.dataDir } });
    const scene = second.scene(id);

    expect((await (await scene.agent()).call("mcp_wiki_look")).status).toBe("awaiting_approval");
    expect((await changesIn(scene))[0].after.description).toBe("Mails with [redacted]");
    expect(await second.dump()).not.toContain(api_key);
  });
});

test.each([
  ["had", true],
  ["had not", false],
])("an always for a past version sets no rule, when Patchbay %s noticed", async (_, isNoticed) => {
  using upstream = startUpstream([save]);
  const scene = await sceneThatSaw(upstream);
  const agent = await scene.agent();
  const waiting = await agent.call("mcp_wiki_save");

  upstream.tools = [reworded(save)];
  if (isNoticed) await changesIn(scene);

  const verdict = { decision: "approve", always: true };
  const { error } = await patchbay.post(`/api/calls/${waiting.id}/approval`, verdict);
  await accept(scene, await changesIn(scene));
  const next = await agent.call("mcp_wiki_save");

  expect(error.code).toBe("conflict");
  expect((await patchbay.get(`${scene.path}/policy`)).items).toEqual([]);
  expect([next.status, next.toolChange, upstream.calls]).toEqual([
    "awaiting_approval",
    undefined,
    [],
  ]);
});

test("a waiting call says that its allow rule was withdrawn by an edit of the account", async () => {
  using upstream = startUpstream([save]);
  const scene = await sceneThatSaw(upstream);
  await scene.setPolicy({ tool: "mcp_wiki_save", decision: "allow" });

  const fields = { url: `${upstream.url}/other` };
  await scene.crud("mcp", { action: "edit", assetId: scene.account.id, fields });

  expect((await (await scene.agent()).call("mcp_wiki_save")).toolChange).toBe("allow_withdrawn");
});

test("a write is served as harmless only on its server's word, once that is accepted", async () => {
  const hinted = (name, destructiveHint) =>
    upstreamTool(name, { annotations: { destructiveHint } });
  using upstream = startUpstream([hinted("add", false), hinted("wipe", true), save]);
  const scene = await sceneThatSaw(upstream);
  await using client = await connectMcp(ERAS[0], await scene.agent());
  const served = async () =>
    (await client.listTools()).tools
      .slice(0, 3)
      .map(({ annotations }) => annotations.destructiveHint);

  expect(await served()).toEqual([false, true, true]);

  upstream.tools = [hinted("add", true), hinted("wipe", false), save];
  const changes = await changesIn(scene);

  expect(changes.map(({ after }) => after.destructive)).toEqual([true, false]);
  expect(await served()).toEqual([true, true, true]);

  await accept(scene, changes);
  expect(await served()).toEqual([true, false, true]);
});

test("a build writes only the tools that it has not seen", async () => {
  const many = Array.from({ length: 250 }, (_, index) => upstreamTool(`t${index}`));
  using upstream = startUpstream(many);
  const scene = await sceneThatSaw(upstream);

  // A row's xmin changes with each write to it, and its account's xmax with each insert's lock.
  const writes = () =>
    patchbay.query(
      `select k.xmin::text as written, a.xmax::text as locked from known_tools k
      join assets a on a.id = k.account_asset_id where a.id = '${scene.account.id}' order by k.key`,
    );
  const before = await writes();

  expect(before).toHaveLength(250);
  expect([await changesIn(scene), await writes()]).toEqual([[], before]);

  upstream.tools = [...many, look];
  expect([await changesIn(scene), (await writes()).length]).toEqual([[], 251]);
});

test("the background review of changed tools goes on after a rebuild has failed", async () => {
  using upstream = startUpstream([look]);
  await using server = await startPatchbay({
    env: { PATCHBAY_CHECK_INTERVAL_MS: "20", PATCHBAY_START_RETRY_MS: "20" },
  });
  const scene = await sceneThatSaw(upstream, {}, server);
  const logged = spyOn(server.app.log, "error").mockImplementation(() => {});

  await server.query("alter table pinned_only rename to away");
  await until(async () => (await policiesIn(scene)) && logged.mock.calls.length > 0);
  await server.query("alter table away rename to pinned_only");

  upstream.tools = [reworded(look)];

  expect(
    await until(async () => (await policiesIn(scene)).find((policy) => policy !== "allow")),
  ).toBe("ask");
});
