import { afterAll, expect, test } from "bun:test";
import { accountBrowse, defineOAuthAccount, z } from "patchbay";
import { OWN_CALLBACKS } from "../../src/index";
import { createRouter } from "../../src/routes/router";
import { DOT } from "../support/images";
import { CALLBACK, newAccessRequest, register } from "../support/mcp/sign-in";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { askOnScreen } from "../support/sample-providers/easel";

const WHO = ["stranger", "outsider", "member", "agent", "readOnlyAgent", "owner"];

// The status that each of those gets, in that order. The outsider owns another organisation.
const all = (status) => WHO.map(() => status);
const ANY_CALLER = [401, 200, 200, 200, 200, 200];
const ANY_PERSON = [401, 200, 200, 403, 403, 200];
const IN_SCENE = [401, 404, 200, 200, 200, 200];
const MEMBERS = [401, 404, 200, 403, 403, 200];
const OWNERS = [401, 404, 403, 403, 403, 200];
const OWN_CALL = [401, 404, 200, 200, 404, 200];
const PEOPLE_OF_CALL = [401, 404, 200, 404, 404, 200];
const WHO_BEGAN = [401, 404, 404, 404, 404, 200];

const model = startModel(() => "Hello.");
afterAll(model.stop);

const desk = testProvider("desk", {
  browse: accountBrowse("desk"),
  assetTypes: [
    assetType("drawer", { actions: [{ id: "tidy", label: "Tidy", tool: "desk_tidy" }] }),
  ],
  tools: (tool) => [
    tool({ name: "desk_read", description: "Reads.", readOnly: true, run: () => 1 }),
    tool({ name: "desk_write", description: "Writes.", run: () => 2 }),
    tool({
      name: "desk_tidy",
      description: "Tidies.",
      input: z.object({ drawer: z.string() }),
      run: () => 4,
    }),
    tool({ name: "desk_ask", description: "Wonders.", run: (_, { ask }) => ask.confirm("Sure?") }),
    tool({ name: "desk_show", description: "Shows a screen.", run: askOnScreen }),
    tool({ name: "desk_shred", description: "Asks.", requiresApproval: true, run: () => 3 }),
  ],
});

const gate = {
  ...testProvider("gate", {
    auth: { type: "oauth" },
    oauth: { authorizeUrl: `${model.url}/authorize`, tokenUrl: `${model.url}/token` },
  }),
  assetTypes: [defineOAuthAccount({ provider: "Gate" })],
};

const patchbay = usePatchbay({
  providers: [desk, gate],
  env: { PATCHBAY_GATE_CLIENT_ID: "gate-app", PATCHBAY_SIGN_IN_LIMIT: "1000" },
});

const IMAGE = Buffer.from(DOT, "base64");

const login = { email: "nobody@example.test", password: "a fine password" };
const crud = (provider, request) => async (w) => ({
  provider,
  body: { sceneId: w.scene.id, type: "account", ...(await request(w)) },
});
const newAccount = async (w) =>
  (await (await w.owner.newScene(w.org.id)).connect("brave", { api_key: "k" })).id;
const newPin = async (w) =>
  (await w.scene.pin("desk", "drawer", { id: crypto.randomUUID(), name: "Drawer" })).id;
const newToken = async (w) => ({
  tokenId: (await w.owner.post(`${w.scene.path}/tokens`, { name: "T" })).id,
  body: {},
});
const ownCall = async (w) => ({ id: (await w.agent.scene(w.scene.id).call("desk_read")).id });
const screenCall = async (w) => ({
  id: (await w.member.scene(w.scene.id).call("desk_show")).id,
  body: { input: { type: "back" } },
});
const accessRequest = async () => newAccessRequest((await register(patchbay)).client_id).request;
const chat = (w) => ({ id: w.chatId, body: { text: "Hi" } });

/**
 * For each route, one or more rules: the statuses, and what to send. That is made anew for each
 * caller, and gives the path's parameters (`id` is the workspace unless it says otherwise), `query` and `body`.
 */
const RULES = {
  "GET /health": [all(200)],
  "GET /metrics": [all(404)],
  "GET /*": [all(200), () => ({ path: "/people" })],
  "GET /auth/:provider/callback": [all(303), () => ({ provider: "gate" })],

  "ALL /mcp": [
    [401, 403, 403, 200, 200, 403],
    () => ({
      headers: {
        "content-type": "application/json",
        accept: "application/json, text/event-stream",
      },
      body: { jsonrpc: "2.0", id: 1, method: "tools/list" },
    }),
  ],

  "GET /api/openapi.json": [all(200)],
  "GET /api/providers/:provider/logo": [all(200), () => ({ provider: "brave" })],

  "POST /api/providers/:provider/devices": [
    MEMBERS,
    (w) => ({ provider: "device", body: { sceneId: w.scene.id, name: "Phone", tools: [] } }),
  ],
  "PATCH /api/device": [all(401)],
  "GET /api/device/events": [all(401)],
  "POST /api/device/calls/:id/result": [all(401)],

  "GET /api/auth/status": [all(200)],
  "POST /api/auth/link": [all(404), () => ({ body: { code: "guess" } })],
  "POST /api/auth/sign-up": [all(403), () => ({ body: { name: "N", ...login } })],
  "POST /api/auth/sign-in": [all(401), () => ({ body: login })],
  "POST /api/auth/reset-password": [
    all(404),
    () => ({ body: { code: "guess", password: login.password } }),
  ],
  "GET /api/me": [ANY_PERSON],
  "PUT /api/me/password": [
    ANY_PERSON,
    () => ({ body: { currentPassword: login.password, password: login.password } }),
  ],
  "POST /api/invitations/accept": [
    ANY_PERSON,
    async () => ({
      body: {
        code: new URL(
          (await patchbay.post(`${(await patchbay.newScene()).path}/invitations`)).url,
        ).hash.slice(1),
      },
    }),
  ],

  "POST /api/operator/rotate-keys": [all(401)],
  "POST /api/operator/copy-database": [all(401)],
  "POST /api/operator/inspect": [all(401)],
  "POST /api/operator/reset-link": [all(401), (w) => ({ body: { email: w.owner.login.email } })],

  "GET /api/scenes": [ANY_CALLER],
  "POST /api/scenes": [
    ANY_PERSON,
    () => ({ body: { name: "New" } }),
    MEMBERS.with(3, 404).with(4, 404),
    (w) => ({ body: { name: "New", parentId: w.org.id } }),
  ],
  "PATCH /api/scenes/:id": [OWNERS, () => ({ body: { name: "Renamed" } })],

  "GET /api/scenes/:id/members": [MEMBERS],
  "PATCH /api/scenes/:id/members/:personId": [
    OWNERS,
    (w) => ({ personId: w.bystander.person.id, body: { role: "member" } }),
  ],
  "DELETE /api/scenes/:id/members/:personId": [
    OWNERS,
    (w) => ({ personId: w.bystander.person.id }),
  ],
  "GET /api/scenes/:id/invitations": [OWNERS],
  "POST /api/scenes/:id/invitations": [OWNERS, () => ({ body: {} })],
  "DELETE /api/scenes/:id/invitations/:invitationId": [
    OWNERS,
    async (w) => ({ invitationId: (await w.owner.post(`${w.scene.path}/invitations`)).id }),
  ],

  "GET /api/scenes/:id/tokens": [MEMBERS],
  "POST /api/scenes/:id/tokens": [MEMBERS, () => ({ body: { name: "T" } })],
  "PATCH /api/scenes/:id/tokens/:tokenId": [OWNERS, newToken],
  "DELETE /api/scenes/:id/tokens/:tokenId": [OWNERS, newToken],

  "GET /.well-known/oauth-protected-resource": [all(200)],
  "GET /.well-known/oauth-protected-resource/mcp": [all(200)],
  "GET /.well-known/oauth-authorization-server": [all(200)],
  "POST /oauth/register": [all(201), () => ({ body: { redirect_uris: [CALLBACK] } })],
  "POST /oauth/token": [all(400)],
  "POST /oauth/revoke": [all(400)],
  "POST /api/consents/preview": [
    ANY_PERSON,
    async () => ({ body: { request: await accessRequest() } }),
  ],
  "POST /api/consents": [
    MEMBERS,
    async (w) => ({
      body: { request: await accessRequest(), decision: "allow", sceneId: w.scene.id },
    }),
  ],

  "GET /api/providers": [ANY_CALLER],
  "GET /api/providers/:provider/browse": [
    IN_SCENE,
    (w) => ({ provider: "desk", query: `?sceneId=${w.scene.id}` }),
  ],
  "POST /api/providers/:provider/crud": [
    ...[MEMBERS, crud("brave", () => ({ action: "create", fields: { api_key: "k" } }))],
    ...[MEMBERS, crud("gate", () => ({ action: "create" }))],
    ...[
      MEMBERS,
      crud("brave", async (w) => ({
        action: "edit",
        assetId: await newAccount(w),
        fields: { name: "N" },
      })),
    ],
    ...[MEMBERS, crud("brave", async (w) => ({ action: "delete", assetId: await newAccount(w) }))],
    ...[
      [401, 404, 404, 403, 403, 404],
      crud("gate", () => ({ action: "reconnect", assetId: "ast_none" })),
    ],
  ],

  "POST /api/authorizations/:id/poll": [
    WHO_BEGAN,
    async (w) => ({ id: (await w.scene.authorize("gate")).id }),
  ],
  "POST /api/authorizations/:id/redeem": [
    WHO_BEGAN.with(5, 400),
    async (w) => ({ id: (await w.scene.authorize("gate")).id, body: { code: "guess" } }),
  ],
  "GET /api/scenes/:id/oauth-apps": [MEMBERS],
  "PUT /api/scenes/:id/oauth-apps/:provider": [
    OWNERS,
    () => ({ provider: "gate", body: { clientId: "own" } }),
  ],
  "DELETE /api/scenes/:id/oauth-apps/:provider": [OWNERS, () => ({ provider: "gate" })],

  "POST /api/scenes/:id/files": [MEMBERS, () => ({ body: IMAGE })],
  "GET /api/scenes/:id/assets": [IN_SCENE],
  "POST /api/scenes/:id/assets": [
    MEMBERS,
    () => ({ body: { provider: "desk", type: "drawer", item: { id: "d", name: "D" } } }),
  ],
  "DELETE /api/scenes/:id/assets/:assetId": [MEMBERS, async (w) => ({ assetId: await newPin(w) })],
  "GET /api/assets/:id": [IN_SCENE, async (w) => ({ id: await newPin(w) })],

  "GET /api/assets/:id/removal": [MEMBERS, async (w) => ({ id: await newPin(w) })],
  "POST /api/assets/:id/actions/:actionId": [
    IN_SCENE.with(4, 403),
    async (w) => ({ id: await newPin(w), actionId: "tidy" }),
  ],
  "GET /api/scenes/:id/events": [IN_SCENE],
  "PUT /api/scenes/:id/pinned-only/:provider": [
    OWNERS,
    () => ({ provider: "brave", body: { enabled: true } }),
  ],

  "GET /api/scenes/:id/tools": [
    IN_SCENE,
    undefined,
    MEMBERS.with(3, 404).with(4, 404),
    (w) => ({ id: w.org.id }),
  ],
  "POST /api/scenes/:id/tools/:name": [
    ...[IN_SCENE, () => ({ name: "desk_read" })],
    ...[[401, 404, 200, 200, 403, 200], () => ({ name: "desk_write" })],
    ...[[401, 404, 200, 202, 403, 200], () => ({ name: "desk_shred" })],
  ],
  "GET /api/scenes/:id/changed-tools": [MEMBERS],
  "POST /api/scenes/:id/changed-tools/accept": [OWNERS, () => ({ body: { ids: [] } })],
  "GET /api/scenes/:id/policy": [MEMBERS],
  "PUT /api/scenes/:id/policy": [OWNERS, () => ({ body: { decision: "allow" } })],

  "GET /api/scenes/:id/calls": [IN_SCENE],
  "GET /api/scenes/:id/call-stats": [IN_SCENE],
  "GET /api/calls/:id": [OWN_CALL, ownCall],
  "GET /api/calls/:id/output": [OWN_CALL, ownCall],
  "POST /api/calls/:id/approval": [
    OWN_CALL.with(3, 403),
    async (w) => ({
      id: (await w.agent.scene(w.scene.id).call("desk_shred")).id,
      body: { decision: "approve" },
    }),
  ],

  "GET /api/calls/:id/screen": [PEOPLE_OF_CALL, screenCall],
  "POST /api/calls/:id/screen": [PEOPLE_OF_CALL, screenCall],
  "GET /api/calls/:id/screenshot": [PEOPLE_OF_CALL, screenCall],
  "POST /api/calls/:id/cancel": [OWN_CALL, ownCall],
  "POST /api/calls/:id/answer": [
    OWN_CALL.with(3, 403),
    async (w) => {
      const { id, question } = await w.agent.scene(w.scene.id).call("desk_ask");

      return { id, body: { questionId: question.id, value: true } };
    },
  ],

  "GET /api/scenes/:id/chats": [MEMBERS],
  "PATCH /api/chats/:id": [MEMBERS, (w) => ({ id: w.chatId, body: { title: "Named" } })],
  "DELETE /api/chats/:id": [
    OWNERS,
    async (w) => w.owner.post(`${w.scene.path}/chats`, { model: "openaicompatible/m" }),
  ],
  "POST /api/chats/:id/stop": [MEMBERS, chat],
  "POST /api/chats/:id/images": [MEMBERS, (w) => ({ id: w.chatId, body: IMAGE })],
  "GET /api/chats/:id/images/:imageId": [
    MEMBERS,
    async (w) => ({
      id: w.chatId,
      imageId: (await w.owner.post(`/api/chats/${w.chatId}/images`, IMAGE)).id,
    }),
  ],
  "POST /api/scenes/:id/chats": [MEMBERS, () => ({ body: { model: "openaicompatible/m" } })],
  "GET /api/chats/:id": [MEMBERS, chat],
  "GET /api/chats/:id/events": [MEMBERS, chat],
  "POST /api/chats/:id/messages": [[401, 404, 202, 403, 403, 202], chat],

  // These two come last, since they take away what the others need.
  "DELETE /api/scenes/:id": [OWNERS],
  "POST /api/auth/sign-out": [[401, 200, 200, 401, 401, 200]],
};

async function newWorld() {
  const org = await patchbay.newScene();
  const owner = await patchbay.invite(org, "owner");
  const scene = await owner.newScene(org.id);
  await scene.connect("desk", { api_key: "k" });

  return {
    org,
    scene,
    owner,
    chatId: await scene.chat(model),
    stranger: patchbay.as(),
    outsider: await patchbay.invite(await patchbay.newScene(), "owner"),
    member: await patchbay.invite(org),
    bystander: await patchbay.invite(org),
    agent: (await scene.agent()).client,
    readOnlyAgent: (await scene.agent({ readOnly: true })).client,
  };
}

/** Only the status is read, since a stream has no end. */
async function statusOf(client, route, { query = "", body, headers, path, ...params }) {
  const [method, pattern] = route.replace(/^ALL/, "POST").split(" ");
  const hangUp = new AbortController();

  const { status } = await fetch(
    client.url + (path ?? pattern.replace(/:(\w+)/g, (_, name) => params[name])) + query,
    {
      method,
      headers: { ...headers, ...(client.token && { authorization: `Bearer ${client.token}` }) },
      body: method === "GET" ? undefined : body === IMAGE ? body : JSON.stringify(body),
      redirect: "manual",
      signal: hangUp.signal,
    },
  );
  hangUp.abort();

  return status;
}

test("every route that the server has has a rule here, and every rule a route", () => {
  const served = createRouter(patchbay.app, OWN_CALLBACKS).routes.filter(
    // Middleware is what takes `next`.
    ({ method, handler }) => method !== "ALL" || handler.length < 2,
  );

  expect(served.map(({ method, path }) => `${method} ${path}`).sort()).toEqual(
    Object.keys(RULES).sort(),
  );
});

test("every route answers a stranger, an outsider, a member, both agents and an owner as its rule says", async () => {
  const world = await newWorld();
  const [expected, seen] = [[], []];

  for (const [route, rules] of Object.entries(RULES)) {
    for (let index = 0; index < rules.length; index += 2) {
      const statuses = [];

      for (const who of WHO) {
        statuses.push(
          await statusOf(world[who], route, {
            id: world.scene.id,
            ...(await rules[index + 1]?.(world)),
          }),
        );
      }

      expected.push(`${route} #${index / 2}: ${rules[index]}`);
      seen.push(`${route} #${index / 2}: ${statuses}`);
    }
  }

  expect(seen).toEqual(expected);
});
