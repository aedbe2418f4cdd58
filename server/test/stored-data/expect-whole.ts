import { expect } from "bun:test";
import { readHeader } from "../../src/platform/backup/read-file";
import { knownMigrations } from "../../src/platform/db/migrations";
import { withData } from "../support/empty-data";
import { listToolsWith, refresh } from "../support/mcp/sign-in";
import { startPatchbay } from "../support/patchbay";
import { PICTURE } from "../support/sample-providers/easel";
import { until } from "../support/wait";
import { HARVEST, ORCHARD_KEY, startWorld } from "./world";

/** Says what to do about a fixture that no restore would take. */
export async function expectReadable(file) {
  const { migrations } = await readHeader(file);
  const known = knownMigrations().map(({ hash }) => hash);

  expect(
    known.slice(0, migrations.length),
    "A migration has changed since this fixture was made. If it is not released yet, run `npm run fixture`. If it is, undo the change and add a migration.",
  ).toEqual(migrations);
}

/** Serves a restored fixture, and uses all that `makeFixture` put in it. `madeAt` is its backup's time. */
export async function expectWhole(env, facts, madeAt) {
  await withData(env, (query) => bringForward(query, madeAt));

  using world = startWorld();

  // Only the restored data knows how this tool was before.
  world.wiki.tools = [{ ...world.wiki.tools[0], description: "Also mails the page." }];

  await using server = await startPatchbay({
    providers: world.providers,
    env: { ...world.env, ...env },
  });

  // A write that is wrongly repeated should be counted, and not hang.
  world.finishWatering();

  const scene = server.as(facts.ownerSession).scene(facts.sceneId);

  await expectPeople(server, facts);
  await expectAgents(server, facts);
  await expectStoredThings(scene, facts);
  await expectAccounts(server, scene, facts, world);
  await expectChats(scene.client, facts, world);
}

/** Moves every time in the data as if the backup had been made just now, so that nothing has expired. */
async function bringForward(query, madeAt) {
  const columns = await query(
    `select table_name, column_name from information_schema.columns
     where table_schema = 'public' and data_type = 'timestamp with time zone'`,
  );
  const age = `interval '${Date.now() - Date.parse(madeAt)} milliseconds'`;

  for (const { table_name: table, column_name: column } of columns)
    await query(`update "${table}" set "${column}" = "${column}" + ${age}`);
}

async function expectPeople(server, { owner, member, orgId, invitationCode }) {
  const { token } = await server.as().post("/api/auth/sign-in", owner);
  const { items } = await server.as(token).get(`/api/scenes/${orgId}/members`);

  expect(items.map(({ email, role }) => [email, role]).sort()).toEqual(
    [
      [owner.email, "owner"],
      [member.email, "member"],
    ].sort(),
  );
  expect((await server.as().send("POST", "/api/auth/link", { code: invitationCode })).status).toBe(
    200,
  );
}

async function expectAgents(server, facts) {
  const { agentToken, revokedToken, mcpGrant, sceneId, deviceToken } = facts;

  const asked = await server.as(agentToken).scene(sceneId).call("orbit_get_profile");
  expect(asked.status).toBe("awaiting_approval");
  expect((await listToolsWith(server, revokedToken)).status).toBe(401);

  expect((await listToolsWith(server, mcpGrant.access_token)).text).toContain("orchard_get_tree");
  expect((await refresh(server, mcpGrant)).status).toBe(200);

  const renamed = await server.as(deviceToken).send("PATCH", "/api/device", { name: "Tablet" });
  expect(renamed.status).toBe(200);
}

async function expectStoredThings(scene, { treeId, fileId, longCallId }) {
  const { client, path } = scene;

  expect((await scene.assets()).find(({ id }) => id === treeId)).toMatchObject({
    name: "Boskoop",
    health: { status: "yellow", reason: "Thirsty" },
  });
  expect((await client.get(`${path}/policy`)).pinnedOnly).toEqual(["orchard"]);

  const [kept] = (await client.get(`${path}/calls?tool=orchard_keep`)).items;
  const screenshot = await fetch(`${client.url}/api/calls/${kept.id}/screenshot`, {
    headers: { authorization: `Bearer ${client.token}` },
  });
  expect(Buffer.from(await screenshot.bytes())).toEqual(PICTURE);

  expect(await scene.result("orchard_keep", { note: "A second note", file: fileId })).toEqual({
    remembered: "The first note",
    imported: "The first note",
    file: "A map of the orchard",
  });

  const output = await client.get(`/api/calls/${longCallId}/output?offset=30000`);
  expect(output.text).toBe(JSON.stringify({ text: HARVEST }).slice(30_000));
}

async function expectAccounts(server, scene, { treeId }, world) {
  const lastHeaderAt = (path) => world.requestsTo(path).at(-1).headers.authorization;

  await scene.result("orchard_get_tree", { tree: treeId });
  expect(lastHeaderAt("/trees/t1")).toBe(`Bearer ${ORCHARD_KEY}`);

  await scene.result("orbit_get_profile");
  expect(lastHeaderAt("/me")).toBe("Bearer orbit-first-token");

  await server.query("update grants set expires_at = now()");
  await scene.result("orbit_get_profile");
  expect(lastHeaderAt("/me")).toBe("Bearer orbit-second-token");

  const [{ text, headers }] = world.requestsTo("/token");
  const basic = decodeURIComponent(atob(headers.authorization?.split(" ")[1] ?? ""));
  expect(text).toContain("refresh_token=orbit-refresh");
  expect(text + basic).toContain("orbit-app-secret");

  const changed = await scene.client.get(`${scene.path}/changed-tools`);
  expect(JSON.stringify(changed.items)).toContain("The tool search.");
}

async function expectChats(client, facts, world) {
  const { chatId, imageId, waitingChatId, runningChatId, deviceCallId } = facts;

  expect((await client.send("GET", `/api/chats/${chatId}/images/${imageId}`)).status).toBe(200);

  const chat = await client.say(chatId, "Are you there?");
  expect(chat.messages.map(({ role }) => role).join(" ")).toBe(
    "user assistant tool assistant user assistant",
  );
  expect(chat.messages.at(-1).text).toBe("Still here.");

  const sent = world.model.requests.find(({ last }) => /Are you there/.test(JSON.stringify(last)));
  expect(JSON.stringify(sent.messages)).toMatch(/data:image\/.*orchard_get_tree.*moisture/);

  const events = await client.events(
    `/api/chats/${chatId}/events`,
    ({ id }) => id === chat.lastEventId,
    { "last-event-id": "0" },
  );
  expect(JSON.stringify(events)).toContain("Look at this.");

  const [waiting] = (await client.get(`/api/chats/${waitingChatId}`)).waitingCalls;
  await client.post(`/api/calls/${waiting.id}/approval`, { decision: "approve" });
  await client.chatWhen(waitingChatId, "idle");
  expect(world.requestsTo("/trees/t1/fell")).toHaveLength(1);

  const takenUp = await client.chatWhen(runningChatId, "idle");
  expect(takenUp.messages.at(-1).text).toContain("outcome_unknown");
  expect(world.requestsTo("/trees/t1/water")).toEqual([]);

  const error = await until(async () => (await client.get(`/api/calls/${deviceCallId}`)).error);
  expect(error.code).toBe("outcome_unknown");
}
