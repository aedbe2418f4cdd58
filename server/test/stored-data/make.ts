/** Makes a fixture: an install with something of every kind in it, put there through the API. */
import { createSetupLink } from "../../src/access/sign-up";
import { emptyDataDir } from "../support/empty-data";
import { DOT } from "../support/images";
import { signIn } from "../support/mcp/sign-in";
import { runCommand, startPatchbay } from "../support/patchbay";
import { until } from "../support/wait";
import { ORCHARD_KEY, startWorld } from "./world";

/** It guards nothing but the made-up secrets of the fixtures. */
const TEST_KEY = Buffer.from("the key of Patchbay's test data.").toString("base64");

/** Backs it up to `file` while it serves. Gives what its users would know: passwords, tokens and ids. */
export async function makeFixture(file) {
  using world = startWorld();
  await using server = await startPatchbay({
    providers: world.providers,
    env: { ...world.env, PATCHBAY_DATA_DIR: await emptyDataDir(), PATCHBAY_SECRET_KEYS: TEST_KEY },
  });

  const { scene, ...people } = await addPeople(server);
  const facts = {
    key: TEST_KEY,
    ...people,
    ...(await addAccounts(server, scene)),
    ...(await addAgents(scene)),
    ...(await addChats(scene, world)),
  };
  const deviceCall = await callDevice(scene);

  const backup = await runCommand(["backup", file], {
    PATCHBAY_DATA_DIR: server.dataDir,
    PATCHBAY_SECRET_KEYS: TEST_KEY,
  }).ended;

  world.finishWatering();
  await server.post(`/api/calls/${deviceCall.deviceCallId}/cancel`);
  await server.chatWhen(facts.runningChatId, "idle");

  if (backup.code !== 0) throw new Error(`The backup failed: ${backup.stderr}`);

  return { ...facts, ...deviceCall };
}

async function addPeople(server) {
  const owner = { email: "ann@example.com", password: "correct horse" };
  const code = new URL(await createSetupLink(server.app)).hash.slice(1);
  const { token } = await server.as().post("/api/auth/sign-up", { name: "Ann", ...owner, code });

  const ann = server.as(token);
  const org = ann.scene((await ann.get("/api/scenes")).items[0].id);
  const member = await ann.invite(org);
  const invitation = await ann.post(`${org.path}/invitations`, { role: "member" });
  const scene = await ann.newScene(org.id);

  return {
    scene,
    orgId: org.id,
    sceneId: scene.id,
    owner,
    ownerSession: token,
    member: member.login,
    invitationCode: new URL(invitation.url).hash.slice(1),
  };
}

async function addAccounts(server, scene) {
  const { client, path } = scene;

  await scene.connect("orchard", { api_key: ORCHARD_KEY });
  const [item] = (await scene.browse("orchard", { type: "tree" })).items;
  const tree = await scene.pin("orchard", "tree", item);
  await client.get(`/api/assets/${tree.id}?refresh=true`);

  await client.ok("PUT", `${path}/oauth-apps/orbit`, {
    clientId: "orbit-app",
    clientSecret: "orbit-app-secret",
  });
  await scene.signIn("orbit", async (url) => {
    const state = new URL(url).searchParams.get("state");
    const { headers } = await server.send("GET", `/auth/orbit/callback?code=c&state=${state}`);

    return new URL(headers.get("location"), server.url);
  });

  await scene.setPolicy({ tool: "orbit_get_profile", decision: "ask" });
  await client.ok("PUT", `${path}/pinned-only/orchard`, { enabled: true });

  const file = await client.post(`${path}/files`, "A map of the orchard");
  await scene.result("orchard_keep", { note: "The first note", file: file.id });

  await until(async () => (await scene.tools()).items.some(({ name }) => /wiki/.test(name)));

  return {
    treeId: tree.id,
    fileId: file.id,
    longCallId: (await scene.call("orchard_get_harvest")).id,
  };
}

async function addAgents(scene) {
  const agent = await scene.agent();
  const revoked = await scene.client.post(`${scene.path}/tokens`, { name: "Lost" });
  await scene.client.ok("DELETE", `${scene.path}/tokens/${revoked.id}`);

  const { client_id, access_token, refresh_token } = await signIn(scene);

  return {
    agentToken: agent.client.token,
    revokedToken: revoked.token,
    mcpGrant: { client_id, access_token, refresh_token },
  };
}

async function addChats({ client, path }, world) {
  const newChat = async () =>
    (await client.post(`${path}/chats`, { model: "openaicompatible/scripted" })).id;

  const chatId = await newChat();
  const image = await client.post(`/api/chats/${chatId}/images`, Buffer.from(DOT, "base64"));
  await client.post(`/api/chats/${chatId}/messages`, {
    text: "Look at this.",
    imageIds: [image.id],
  });
  await client.chatWhen(chatId, "idle");

  const waitingChatId = await newChat();
  await client.say(waitingChatId, "Fell it.", "waiting");

  const runningChatId = await newChat();
  await client.say(runningChatId, "Water it.", "running");
  await until(() => world.requestsTo("/trees/t1/water").length > 0);

  return { chatId, imageId: image.id, waitingChatId, runningChatId };
}

/** The device is not listening, so the call stays on its way. */
async function callDevice(scene) {
  const tool = "device_show_notification";
  const { token } = await scene.client.post("/api/providers/device/devices", {
    sceneId: scene.id,
    name: "Phone",
    tools: [tool],
  });

  scene.call(tool, { title: "Ripe" }).catch(() => {});
  const call = await until(async () => (await scene.calls()).find((each) => each.tool === tool));

  return { deviceToken: token, deviceCallId: call.id };
}
