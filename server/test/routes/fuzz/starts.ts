/** Valid requests, for the routes that need more than their schemas and a scene can give. */
import { createResetLink } from "../../../src/identity/passwords";
import { DOT } from "../../support/images";
import { allow, CALLBACK, newAccessRequest, register, signIn } from "../../support/mcp/sign-in";
import { Verbatim } from "./mutations";
import { formOf } from "./send";

export const IMAGE = Buffer.from(DOT, "base64");

const PASSWORD = "a fine password";
const RETURN_TO = "myapp://connected";

const codeOf = ({ url }) => new URL(url).hash.slice(1);
const newEmail = () => `${crypto.randomUUID()}@example.test`;
const invite = (w) => w.patchbay.post(`${w.scene.path}/invitations`);
const newToken = (w) => w.patchbay.post(`${w.scene.path}/tokens`, { name: "Token" });
const newAccount = (w) =>
  w.scene.connect("garden", { api_key: `garden-key-${crypto.randomUUID()}` });
const newPin = (w) => w.scene.pin("garden", "plant", { id: "p3", name: "Sage" });
const screenCall = async (w) => {
  w.screenCall ??= await w.agent.call("garden_order_seeds", { signIn: true });

  return { params: { id: w.screenCall.id } };
};
const waitingCall = (w) => w.agent.call("garden_pull_plant", { plant: "Basil" });
const newChat = (w) => w.patchbay.post(`${w.scene.path}/chats`, { model: "openaicompatible/m" });

async function member(w) {
  w.member ??= await w.patchbay.invite(w.scene);

  return w.member;
}

async function device(w) {
  w.device ??= await w.patchbay.post("/api/providers/device/devices", {
    sceneId: w.scene.id,
    name: "Phone",
    tools: ["device_get_location"],
  });

  return w.device.token;
}

async function callback(w) {
  const { id, authorizationUrl } = await w.scene.authorize("gate", { returnTo: RETURN_TO });

  return { id, query: { code: "c", state: new URL(authorizationUrl).searchParams.get("state") } };
}

const crud = (provider, bodyOf) => async (w) => ({
  params: { provider },
  body: { sceneId: w.scene.id, type: "account", action: "create", ...(await bodyOf(w)) },
});

const form = (fields) => ({
  body: fields,
  encode(request) {
    const text = formOf(request.body);

    return { ...request, body: typeof text === "string" ? new Verbatim(text) : text };
  },
});

/** The client's request is a query inside a string, and its fields are changed one by one too. */
const consent = (restOf) => async (w) => {
  const { request } = newAccessRequest((await register(w.patchbay)).client_id, {
    resource: `${w.patchbay.url}/mcp`,
    scope: "mcp",
  });

  return {
    body: { request: Object.fromEntries(new URLSearchParams(request)), ...restOf(w) },
    encode: ({ body, ...rest }) => ({
      ...rest,
      body: body?.request ? { ...body, request: formOf(body.request) } : body,
    }),
  };
};

/**
 * By the route's name: one function of the world, or several. Each gives what differs from the
 * request that the schemas suggest. It is asked again after a success, which may use things up.
 */
export const STARTS = {
  page: () => ({ params: { provider: "openaicompatible" } }),

  previewLink: async (w) => ({ body: { code: codeOf(await invite(w)) } }),
  signUp: async (w) => ({
    body: { name: "Ann", email: newEmail(), password: PASSWORD, code: codeOf(await invite(w)) },
  }),
  signIn: async (w) => ({ body: (await member(w)).login }),
  signOut: async (w) => ({ token: (await w.patchbay.invite(w.scene)).token }),
  resetPassword: async (w) => ({
    body: {
      code: codeOf(await createResetLink(w.patchbay.app, (await member(w)).login.email)),
      password: PASSWORD,
    },
  }),
  changePassword: async (w) => ({
    token: (await member(w)).token,
    body: { currentPassword: PASSWORD, password: PASSWORD },
  }),
  createResetLink: async (w) => ({ body: { email: (await member(w)).login.email } }),

  deleteScene: async (w) => ({ params: { id: (await w.patchbay.newScene()).id } }),
  changeMember: async (w) => ({ params: { personId: (await member(w)).person.id } }),
  async removeMember(w) {
    if (w.member)
      await w.member.send("POST", "/api/invitations/accept", { code: codeOf(await invite(w)) });

    return { params: { personId: (await member(w)).person.id } };
  },
  createInvitation: () => ({ body: { email: newEmail() } }),
  withdrawInvitation: async (w) => ({ params: { invitationId: (await invite(w)).id } }),
  acceptInvitation: async (w) => ({
    token: (await member(w)).token,
    body: { code: codeOf(await invite({ ...w, scene: await w.patchbay.newScene() })) },
  }),
  changeToken: async (w) => ({ params: { tokenId: (await newToken(w)).id } }),
  revokeToken: async (w) => ({ params: { tokenId: (await newToken(w)).id } }),

  registerMcpClient: () => ({
    body: { client_name: "Editor", redirect_uris: [CALLBACK], token_endpoint_auth_method: "none" },
  }),
  exchangeMcpToken: [
    async (w) => {
      const { request, formFor } = newAccessRequest((await register(w.patchbay)).client_id);

      return form(formFor(await allow(w.scene, request)));
    },
    async (w) => {
      const { client_id, refresh_token } = await signIn(w.scene);

      return form({ grant_type: "refresh_token", client_id, refresh_token });
    },
  ],
  async revokeMcpToken(w) {
    const { client_id, refresh_token } = await signIn(w.scene);

    return form({ client_id, token: refresh_token });
  },
  previewConsent: consent(() => ({})),
  decideConsent: consent((w) => ({ decision: "allow", sceneId: w.scene.id })),

  crud: [
    crud("garden", () => ({ fields: { name: "Roof", api_key: "garden-key-0002" } })),
    crud("openaicompatible", (w) => ({ fields: { base_url: w.model.url, api_key: "model-key" } })),
    crud("gate", () => ({ returnTo: RETURN_TO })),
    crud("garden", (w) => ({ type: "reminder", fields: { name: "Water", plant: w.plant.id } })),
    crud("garden", (w) => ({
      type: "plant",
      action: "edit",
      assetId: w.plant.id,
      fields: { dryBelow: 10, notes: "Shade" },
    })),
    crud("garden", async (w) => ({ action: "delete", assetId: (await newAccount(w)).id })),
  ],
  browse: () => ({ query: { type: "plant" } }),

  receiveCallback: async (w) => ({
    params: { provider: "gate" },
    query: { ...(await callback(w)).query, error: undefined, iss: undefined },
  }),
  async redeemAuthorization(w) {
    const { id, query } = await callback(w);
    const { headers } = await w.patchbay.send("GET", `/auth/gate/callback?${formOf(query)}`);

    return {
      params: { id },
      body: { code: new URL(headers.get("location")).searchParams.get("code") },
    };
  },
  pollAuthorization: async (w) => ({ params: { id: (await callback(w)).id } }),
  setOAuthApp: () => ({ params: { provider: "gate" }, body: { clientId: "own" } }),
  removeOAuthApp: () => ({ params: { provider: "gate" } }),

  pinAsset: () => ({
    body: {
      provider: "garden",
      type: "plant",
      item: { id: "p2", name: "Mint", metadata: { grower: { name: "Bob" } } },
    },
  }),
  unpinAsset: async (w) => ({ params: { assetId: (await newPin(w)).id } }),
  runAction: () => ({ params: { actionId: "drain" } }),

  registerDevice: () => ({
    params: { provider: "device" },
    body: { tools: ["device_get_location"] },
  }),
  updateDevice: async (w) => ({ token: await device(w) }),
  followDevice: async (w) => ({ token: await device(w) }),
  async answerDeviceCall(w) {
    const token = await device(w);
    w.inbox ??= w.cleanup.use(await w.patchbay.as(token).listen("/api/device/events"));

    // It ends when the call is answered, or else with the server.
    w.scene.call("device_get_location").catch(() => {});
    const call = await w.inbox.next(({ type, isTaken }) => type === "call" && !isTaken);
    call.isTaken = true;

    return {
      token,
      params: { id: call.callId },
      body: { content: [{ type: "text", text: "Here" }] },
    };
  },

  callTool: [
    (w) => ({
      params: { name: "garden_set_moisture" },
      body: { input: { plant: "Basil", percent: 50, accountId: w.plant.accountId } },
    }),
    (w) => ({
      token: w.agent.client.token,
      params: { name: "garden_pull_plant" },
      body: { input: { plant: "Basil" } },
    }),
    () => ({ params: { name: "garden_list_plants" }, body: { input: {} } }),
  ],
  acceptChangedTools: () => ({ body: { ids: [] } }),
  decideCall: async (w) => ({
    params: { id: (await waitingCall(w)).id },
    body: { decision: "deny" },
  }),
  cancelCall: async (w) => ({ params: { id: (await waitingCall(w)).id } }),
  getScreen: screenCall,
  getScreenshot: screenCall,
  sendScreenInput: async (w) => ({
    ...(await screenCall(w)),
    body: { input: { type: "click", x: 1, y: 1 } },
  }),
  async answerCall(w) {
    const { id, question } = await w.agent.call("garden_order_seeds");

    return { params: { id }, body: { questionId: question.id, value: "1" } };
  },

  createChat: () => ({ body: { model: "openaicompatible/m" } }),
  deleteChat: async (w) => ({ params: { id: (await newChat(w)).id } }),
  getChatImage: async (w) => ({
    params: { imageId: (await w.patchbay.post(`/api/chats/${w.chatId}/images`, IMAGE)).id },
  }),
};
