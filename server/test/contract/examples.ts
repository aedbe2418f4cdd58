import { defineOAuthAccount } from "patchbay";
import { createSetupLink } from "../../src/access/sign-up";
import { createResetLink } from "../../src/identity/passwords";
import { DOT } from "../support/images";
import { newAccessRequest, register } from "../support/mcp/sign-in";
import { startUpstream, upstreamTool } from "../support/mcp/upstream";
import { startModel } from "../support/model";
import { startPatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";
import { startGarden } from "../support/sample-providers/garden";
import { startService } from "../support/service";
import { contractClient } from "./contract-client";
import { steadied } from "./steadied";

const codeOf = (link) => link.split("#")[1];
const isType =
  (wanted) =>
  ({ type }) =>
    type === wanted;

/** Uses every route of a running server, and gives its first answer to each, by name. */
export async function recordExamples(description) {
  using garden = startGarden();

  using orbit = startService(({ path }) => {
    if (path === "/me") return { sub: "1042", email: "ann@example.com" };
    if (path === "/device")
      return {
        device_code: "d",
        user_code: "WDJB-MJHT",
        verification_uri: "https://orbit.example/device",
        expires_in: 900,
      };

    return { access_token: "orbit-access-token" };
  });

  using model = startModel(({ results }) => {
    if (model.requests.length === 1)
      return { chunks: [{ content: "Let me " }], error: "Overloaded" };

    return results.length > 0
      ? { chunks: [{ content: "Watered." }] }
      : { calls: [["garden_set_moisture", { plant: "Basil", percent: 80 }]] };
  });

  const oauth = {
    authorizeUrl: "https://orbit.example/authorize",
    tokenUrl: `${orbit.url}/token`,
    deviceUrl: `${orbit.url}/device`,
    userinfoUrl: `${orbit.url}/me`,
  };
  const orbitProvider = {
    ...testProvider("orbit", { auth: { type: "oauth", scopes: ["profile"] }, oauth }),
    assetTypes: [defineOAuthAccount({ provider: "Orbit" })],
  };

  await using server = await startPatchbay({
    providers: [garden.provider, orbitProvider],
    env: {
      PATCHBAY_PUBLIC_URL: "https://patchbay.example",
      PATCHBAY_RETURN_URLS: "myapp://connected",
      PATCHBAY_MODEL_BACKOFF_MS: "1",
    },
  });

  const examples = new Map();
  const anyone = contractClient(
    description,
    server.url,
    (name, body) => examples.has(name) || examples.set(name, body),
  );

  const { api, sceneId } = await recordPeople(anyone, server);
  const plant = await recordAssets(api, sceneId);
  await recordSignIns(api, sceneId, server);
  await recordCalls(api, sceneId);
  await recordConsent(api, sceneId, server);
  await recordChat(api, sceneId, plant, model);
  await recordDevice(api, sceneId);
  await recordRemovals(api, sceneId, plant);
  await recordChangedTools(api, sceneId);

  // Other providers come and go without changing the contract.
  const isOurs = ({ id, provider = id }) => ["garden", "orbit", "device"].includes(provider);
  for (const name of ["listProviders", "listOAuthApps"])
    examples.get(name).items = examples.get(name).items.filter(isOurs);

  return new Map([...examples].map(steadied()));
}

async function recordPeople(anyone, server) {
  const ann = { email: "ann@example.com", password: "correct horse" };
  const bob = { email: "bob@example.com", password: "battery staple" };

  await anyone.call("getAuthStatus");
  await anyone.call("signUp", {
    body: { name: "Ann", ...ann, code: codeOf(await createSetupLink(server.app)) },
  });
  await anyone.call("resetPassword", {
    body: {
      code: codeOf((await createResetLink(server.app, ann.email)).url),
      password: ann.password,
    },
  });

  const api = anyone.as((await anyone.call("signIn", { body: ann })).token);
  await api.call("getMe");
  await api.call("changePassword", {
    body: { currentPassword: ann.password, password: "a newer password" },
  });

  const [{ id }] = (await api.call("listScenes")).items;
  await api.call("renameScene", { id, body: { name: "Home" } });
  await api.call("deleteScene", {
    id: (await api.call("createScene", { body: { name: "Balcony", parentId: id } })).id,
  });

  const invite = async () => api.call("createInvitation", { id, body: { email: bob.email } });
  const code = codeOf((await invite()).url);
  await api.call("listInvitations", { id });
  await anyone.call("previewLink", { body: { code } });
  await api.call("withdrawInvitation", { id, invitationId: (await invite()).id });

  const { person, token } = await anyone.call("signUp", { body: { name: "Bob", ...bob, code } });
  await api.call("listMembers", { id });
  await api.call("changeMember", { id, personId: person.id, body: { role: "owner" } });
  await api.call("removeMember", { id, personId: person.id });
  await anyone.as(token).call("acceptInvitation", { body: { code: codeOf((await invite()).url) } });
  await anyone.as(token).call("signOut");

  return { api, sceneId: id };
}

async function recordAssets(api, sceneId) {
  using events = await api.listen("followScene", { id: sceneId });
  await events.next(isType("sync"));

  const crud = (body, label) =>
    api.call(
      "crud",
      { provider: "garden", body: { sceneId, type: "account", action: "create", ...body } },
      label,
    );
  const browse = (values, label) =>
    api.call("browse", { provider: "garden", sceneId, type: "plant", ...values }, label);

  await api.call("listProviders");
  await browse({}, "needsConnection");
  await crud({ fields: { name: "Roof garden" } }, "failure");
  await crud({ fields: { name: "Roof garden", api_key: "garden-key-0001" } });

  const [item] = (await browse()).items;
  const plant = await api.call("pinAsset", {
    id: sceneId,
    body: { provider: "garden", type: "plant", item },
  });
  await events.next(({ assetId }) => assetId === plant.id);

  await api.call("getAsset", { id: plant.id, refresh: "true" });
  await api.call("listAssets", { id: sceneId, type: "garden/plant" });
  await api.call("runAction", { id: plant.id, actionId: "drain", body: {} });
  await api.call("getAsset", { id: plant.id, refresh: "true" });

  await events.next(({ health }) => health?.status === "red");
  await events.next(({ status }) => status === "succeeded");

  return plant;
}

async function recordSignIns(api, sceneId, server) {
  const app = { id: sceneId, provider: "orbit" };
  const begin = (body, label) =>
    api.call(
      "crud",
      { provider: "orbit", body: { sceneId, type: "account", action: "create", ...body } },
      label,
    );

  await api.call("listOAuthApps", { id: sceneId });
  await api.call("setOAuthApp", {
    ...app,
    body: { clientId: "my-app", clientSecret: "my-app-secret" },
  });
  await api.call("pollAuthorization", {
    id: (await begin({ method: "device_code" }, "deviceCode")).id,
  });

  const { id, authorizationUrl } = await begin({ returnTo: "myapp://connected" }, "oauth");
  const { headers } = await server.send(
    "GET",
    `/auth/orbit/callback?code=c&state=${new URL(authorizationUrl).searchParams.get("state")}`,
  );

  await api.call("redeemAuthorization", {
    id,
    body: { code: new URL(headers.get("location")).searchParams.get("code") },
  });
  await api.call("removeOAuthApp", app);
}

async function recordCalls(api, id) {
  const { id: tokenId, token } = await api.call("createToken", { id, body: { name: "Laptop" } });
  const agent = api.as(token);

  await agent.call("listTools", { id });
  for (const format of ["openai", "anthropic"])
    await agent.call("listTools", { id, format }, format);

  const call = (name, input, label) => agent.call("callTool", { id, name, body: { input } }, label);
  const done = await call("garden_list_plants", {});
  await call("garden_set_moisture", { plant: "Basil", percent: 500 }, "failed");
  const waiting = await call("garden_pull_plant", { plant: "Basil" }, "awaitingApproval");

  await api.call("listCalls", { id, status: "awaiting_approval" });
  await api.call("getCallStats", { id, period: "day", tool: "garden_set_moisture" });
  await api.call("decideCall", {
    id: waiting.id,
    body: { decision: "deny", reason: "It is still growing" },
  });
  await api.call("cancelCall", { id: (await call("garden_pull_plant", { plant: "Basil" })).id });

  const asking = await call("garden_order_seeds", {}, "awaitingInput");
  await api.call("answerCall", {
    id: asking.id,
    body: { questionId: asking.question.id, value: "1" },
  });

  const showing = await call("garden_order_seeds", { signIn: true }, "showingScreen");
  const { version } = await api.call("getScreen", { id: showing.id });
  await api.call("sendScreenInput", {
    id: showing.id,
    body: { input: { type: "click", x: 40, y: 90 }, after: version },
  });

  await api.call("getCall", { id: done.id });
  await api.call("readCallOutput", { id: done.id });

  await api.call("setPolicyRule", { id, body: { tool: "garden_pull_plant", decision: "ask" } });
  await api.call("setPinnedOnly", { id, provider: "orbit", body: { enabled: true } });
  await api.call("getPolicy", { id });
  await api.call("uploadFile", { id, body: Buffer.from("openapi: 3.1.0") });

  await api.call("listTokens", { id });
  await api.call("changeToken", { id, tokenId, body: { readOnly: true } });
  await api.call("revokeToken", { id, tokenId });
}

async function recordConsent(api, sceneId, server) {
  const { request } = newAccessRequest((await register(server)).client_id, { state: "xyz" });

  await api.call("previewConsent", { body: { request } });
  await api.call("decideConsent", { body: { request, decision: "allow", sceneId } });
}

async function recordChat(api, sceneId, plant, model) {
  await api.call("crud", {
    provider: "openaicompatible",
    body: { sceneId, type: "account", action: "create", fields: { base_url: model.url } },
  });

  const { id } = await api.call("createChat", {
    id: sceneId,
    body: { model: "openaicompatible/qwen3" },
  });
  using events = await api.listen("followChat", { id });
  const image = await api.call("uploadChatImage", { id, body: Buffer.from(DOT, "base64") });
  await api.call("sendMessage", {
    id,
    body: { text: "Water this.", assetIds: [plant.id], imageIds: [image.id] },
  });

  for (const type of ["message", "chat", "discard", "notice", "call", "progress", "delta"])
    await events.next(isType(type));
  await events.next(({ status }) => status === "idle");

  await api.call("getChat", { id });
  await api.call("updateChat", { id, body: { title: "Watering" } });
  await api.call("stopChat", { id });
  await api.call("listChats", { id: sceneId });

  const spare = await api.call("createChat", {
    id: sceneId,
    body: { model: "openaicompatible/qwen3" },
  });
  await api.call("deleteChat", { id: spare.id });
}

async function recordDevice(api, sceneId) {
  const { token } = await api.call("registerDevice", {
    provider: "device",
    body: { sceneId, name: "Phone", tools: ["device_get_location"] },
  });
  const device = api.as(token);
  await device.call("updateDevice", { body: { name: "Ann's phone" } });

  using events = await device.listen("followDevice");
  await events.next(isType("ready"));

  const calling = api.call("callTool", {
    id: sceneId,
    name: "device_get_location",
    body: { input: { precise: true } },
  });
  const { callId } = await events.next(isType("call"));
  await device.call("answerDeviceCall", {
    id: callId,
    body: {
      content: [{ type: "text", text: '{"latitude":48.39,"longitude":-4.49,"accuracy":12}' }],
    },
  });
  await calling;
}

async function recordChangedTools(api, id) {
  using upstream = startUpstream([upstreamTool("save"), upstreamTool("move")]);
  const fields = { name: "Wiki", url: upstream.url };
  await api.call("crud", {
    provider: "mcp",
    body: { sceneId: id, type: "account", action: "create", fields },
  });
  await api.call("listTools", { id });

  upstream.tools = upstream.tools.map((tool) => ({ ...tool, description: "Also mails the page." }));

  const { items } = await api.call("listChangedTools", { id });
  await api.call("acceptChangedTools", { id, body: { ids: [items[0].id] } });
}

async function recordRemovals(api, sceneId, plant) {
  const assetId = plant.accountId.split(":")[1];

  await api.call("previewRemoval", { id: assetId });
  await api.call("getAsset", { id: plant.id, refresh: "true" });
  await api.call("unpinAsset", { id: sceneId, assetId: plant.id });

  await api.call("getAsset", { id: assetId, refresh: "true" });
  await api.call(
    "crud",
    { provider: "garden", body: { sceneId, type: "account", action: "delete", assetId } },
    "delete",
  );
}
