import { describe, expect, test } from "bun:test";
import { z } from "patchbay";
import { startModel } from "../support/model";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";
import { until } from "../support/wait";
import { ANN, signIn, signUp, someone, statusOf } from "./people";

const desk = testProvider("desk", {
  tools: (tool) => [
    tool({ name: "desk_read", description: "Reads.", readOnly: true, run: () => 1 }),
    tool({ name: "desk_write", description: "Writes.", input: z.object({}), run: () => 2 }),
    tool({ name: "desk_shred", description: "Asks.", requiresApproval: true, run: () => 3 }),
  ],
});

const patchbay = usePatchbay({ providers: [desk] });

const codeOf = (link) => new URL(link).hash.slice(1);
describe("the first owner", () => {
  test("is not whoever signs up first when sign-up is open, who gets an organisation of their own", async () => {
    await using server = await startPatchbay({ env: { PATCHBAY_OPEN_SIGN_UP: "true" } });
    const theirs = await server.newScene();

    const ann = server.as(
      (await signUp(server, { ...ANN, email: " Ann@Example.TEST " })).body.token,
    );

    expect((await ann.get("/api/scenes")).items).toMatchObject([{ name: "Ann", role: "owner" }]);
    expect(await statusOf(ann, `${theirs.path}/assets`)).toBe(404);
    expect(await ann.get("/api/auth/status")).toEqual({
      needsSetup: true,
      openSignUp: true,
      person: expect.objectContaining({ name: "Ann" }),
    });

    for (const email of [ANN.email, "owner@patchbay.invalid"])
      expect((await signUp(server, { ...ANN, email })).status).toBe(409);
  });
});

describe("sessions", () => {
  test("an app gets a bearer token and no cookie; a page gets a cookie that scripts cannot read, and no token", async () => {
    const { login, person } = await patchbay.invite(await patchbay.newScene());

    const forApp = await signIn(patchbay, login);
    const forPage = await signIn(patchbay, { ...login, session: "cookie" });
    const [setCookie] = forPage.headers.getSetCookie();
    const withCookie = (method, path) =>
      patchbay.as().send(method, path, undefined, { cookie: setCookie.split(";")[0] });

    expect([forApp.headers.getSetCookie(), forPage.body]).toEqual([[], { person }]);
    expect(setCookie).toMatch(/; HttpOnly; SameSite=Lax/);
    expect((await withCookie("GET", "/api/me")).body).toEqual(person);

    expect((await withCookie("POST", "/api/auth/sign-out")).headers.getSetCookie()[0]).toContain(
      "Max-Age=0",
    );
    expect((await withCookie("GET", "/api/me")).status).toBe(401);
    expect((await withCookie("GET", "/api/auth/status")).body).toEqual({
      needsSetup: true,
      openSignUp: false,
    });

    const app = patchbay.as(forApp.body.token);
    await app.post("/api/auth/sign-out");
    expect(await statusOf(app)).toBe(401);
  });

  test("a wrong password and an unknown address get the same answer", async () => {
    const { login } = await patchbay.invite(await patchbay.newScene());
    const replies = [
      await signIn(patchbay, { ...login, password: "wrong" }),
      await signIn(patchbay, { ...login, email: "nobody@example.test" }),
    ];

    expect(replies.map(({ status, text }) => [status, text])).toEqual(
      Array(2).fill([401, replies[0].text]),
    );
  });

  test("what the database holds of a session does not sign anyone in, and an expired one ends", async () => {
    const member = await patchbay.invite(await patchbay.newScene());
    const [{ token }] = await patchbay.query(
      `select token from sessions where user_id = '${member.person.id}'`,
    );
    expect(await statusOf(patchbay.as(token))).toBe(401);

    await patchbay.query(
      `update sessions set expires_at = now() - interval '1 second' where user_id = '${member.person.id}'`,
    );
    expect(await statusOf(member)).toBe(401);
  });

  test("changing a password needs the old one, and signs out every other device", async () => {
    const member = await patchbay.invite(await patchbay.newScene());
    const otherDevice = patchbay.as((await signIn(patchbay, member.login)).body.token);
    const change = (currentPassword) =>
      member.send("PUT", "/api/me/password", { currentPassword, password: "a newer password" });

    expect((await change("guess")).body.error.field).toBe("currentPassword");
    await change(member.login.password);

    expect([await statusOf(member), await statusOf(otherDevice)]).toEqual([200, 401]);
    expect((await signIn(patchbay, member.login)).status).toBe(401);
  });
});

describe("invitations", () => {
  const invite = async (scene, body = {}) => patchbay.post(`${scene.path}/invitations`, body);

  test("a link says what it is for, lets one person join, and gives access to the whole organisation", async () => {
    const org = await patchbay.newScene();
    const workspace = await patchbay.newScene(org.id);
    const code = codeOf((await invite(workspace)).url);

    expect(await patchbay.as().post("/api/auth/link", { code })).toEqual({
      kind: "invitation",
      organisation: "Test",
      role: "member",
    });

    const replies = await Promise.all(
      [1, 2, 3].map(() => signUp(patchbay, { ...someone(), code })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 404, 404]);

    const member = patchbay.as(replies.find(({ status }) => status === 200).body.token);
    expect((await member.get("/api/scenes")).items.map(({ id, role }) => [id, role])).toEqual([
      [org.id, "member"],
      [workspace.id, "member"],
    ]);
  });

  test("one for an address works only for that address, and a failed try does not use it up", async () => {
    const scene = await patchbay.newScene();
    const [meant, other] = [await patchbay.invite(await patchbay.newScene()), someone()];
    const code = codeOf(
      (await invite(scene, { email: meant.login.email.toUpperCase(), role: "owner" })).url,
    );

    expect((await signUp(patchbay, { ...other, code })).status).toBe(403);
    expect((await signIn(patchbay, { email: other.email, password: other.password })).status).toBe(
      401,
    );
    expect(
      (await signUp(patchbay, { ...ANN, ...meant.login, code })).body.error.suggestion,
    ).toContain("Sign in");

    expect(await meant.post("/api/invitations/accept", { code })).toMatchObject({
      id: scene.id,
      role: "owner",
    });
  });

  test("one that was withdrawn or has expired lets nobody join", async () => {
    const scene = await patchbay.newScene();
    const [withdrawn, expired] = [await invite(scene), await invite(scene)];

    await patchbay.ok("DELETE", `${scene.path}/invitations/${withdrawn.id}`);
    await patchbay.query(`update links set expires_at = now() where id = '${expired.id}'`);

    for (const { url } of [withdrawn, expired])
      expect((await signUp(patchbay, { ...someone(), code: codeOf(url) })).status).toBe(404);
    expect((await patchbay.get(`${scene.path}/invitations`)).items).toEqual([]);
  });

  test("an invitation's code does not reset its maker's password", async () => {
    const scene = await patchbay.newScene();
    const owner = await patchbay.invite(scene, "owner");
    const code = codeOf((await owner.post(`${scene.path}/invitations`)).url);

    expect(
      (
        await patchbay
          .as()
          .send("POST", "/api/auth/reset-password", { code, password: "taken over now" })
      ).status,
    ).toBe(404);
    expect((await signIn(patchbay, owner.login)).status).toBe(200);
  });
});

describe("removal", () => {
  test("ends a person's access at once, with their tokens, invitations and open streams, and keeps the accounts", async () => {
    using model = startModel(() => "Private words.");
    const org = await patchbay.newScene();
    const workspace = await patchbay.newScene(org.id);
    const leaver = await patchbay.invite(org, "owner");

    const agent = await leaver.scene(workspace.id).agent();
    const ownAgent = await (await leaver.newScene()).agent();
    const { url } = await leaver.post(`${org.path}/invitations`);
    const chatId = await leaver.scene(org.id).chat(model);

    await patchbay.say(chatId, "Before");
    using stream = await leaver.listen(`/api/chats/${chatId}/events`);
    await stream.next(({ status }) => status === "idle");

    await patchbay.ok("DELETE", `${org.path}/members/${leaver.person.id}`);
    await Bun.sleep(550);
    await patchbay.say(chatId, "After");

    expect([
      await statusOf(leaver, `${workspace.path}/tools`),
      await statusOf(agent.client),
      await statusOf(ownAgent.client),
    ]).toEqual([404, 401, 200]);
    expect(
      (await leaver.send("POST", "/api/invitations/accept", { code: codeOf(url) })).status,
    ).toBe(404);
    await until(() => stream.hasEnded);
    expect(JSON.stringify(stream.events)).not.toContain("After");
    expect(await org.assets()).toHaveLength(1);
  });

  test("never leaves an organisation without an owner, even when two remove each other at once", async () => {
    const scene = await patchbay.newScene();
    const me = await patchbay.get("/api/me");
    expect(
      (await patchbay.send("PATCH", `${scene.path}/members/${me.id}`, { role: "member" })).status,
    ).toBe(409);

    const other = await patchbay.invite(scene, "owner");
    await Promise.all([
      patchbay.send("DELETE", `${scene.path}/members/${other.person.id}`),
      other.send("DELETE", `${scene.path}/members/${me.id}`),
    ]);

    expect(await patchbay.query(`select role from members where org_id = '${scene.id}'`)).toEqual([
      { role: "owner" },
    ]);
  });

  test("a member can leave, and be made an owner", async () => {
    const scene = await patchbay.newScene();
    const [leaver, riser] = [await patchbay.invite(scene), await patchbay.invite(scene)];

    await leaver.ok("DELETE", `${scene.path}/members/${leaver.person.id}`);
    await patchbay.ok("PATCH", `${scene.path}/members/${riser.person.id}`, { role: "owner" });

    expect((await riser.get(`${scene.path}/members`)).items.map(({ role }) => role)).toEqual([
      "owner",
      "owner",
    ]);
  });

  test("an organisation is deleted only once its accounts and workspaces are gone", async () => {
    const org = await patchbay.newScene();
    const workspace = await patchbay.newScene(org.id);
    const account = await org.connect("desk", { api_key: "k" });
    const agent = await workspace.agent();
    await agent.call("desk_shred");

    expect((await patchbay.send("DELETE", org.path)).body.error.message).toContain(
      "1 workspaces and 1 accounts",
    );
    await patchbay.ok("DELETE", workspace.path);
    await org.crud("desk", { action: "delete", assetId: account.id });
    await patchbay.ok("DELETE", org.path);

    expect([await statusOf(agent.client), await statusOf(patchbay, `${org.path}/tools`)]).toEqual([
      401, 404,
    ]);
  });
});

describe("scene tokens", () => {
  async function withToken(options) {
    const scene = await patchbay.newScene();
    await scene.connect("desk", { api_key: "k" });
    const agent = await scene.agent(options);
    const [{ id }] = (await patchbay.get(`${scene.path}/tokens`)).items;

    return { scene, agent, path: `${scene.path}/tokens/${id}` };
  }

  test("are listed with their state and last use, and never with their value", async () => {
    const { scene, agent } = await withToken({ expiresAt: "2999-01-01T01:00:00+01:00" });
    await agent.tools();

    const { body, text } = await patchbay.send("GET", `${scene.path}/tokens`);

    expect(body.items).toMatchObject([
      {
        status: "active",
        readOnly: false,
        expiresAt: "2999-01-01T00:00:00.000Z",
        lastUsedAt: expect.any(String),
      },
    ]);
    expect(text).not.toContain(agent.client.token);
  });

  test("say so when they have expired or were revoked", async () => {
    const { scene, agent, path } = await withToken();
    const messageOf = async () =>
      (await agent.client.send("GET", "/api/scenes")).body.error?.message;

    await patchbay.ok("PATCH", path, { expiresAt: new Date().toISOString() });
    expect(await messageOf()).toBe("This token has expired.");

    await patchbay.ok("PATCH", path, { expiresAt: null });
    expect(await messageOf()).toBeUndefined();

    await patchbay.ok("DELETE", path);
    expect([await messageOf(), (await patchbay.send("PATCH", path, {})).status]).toEqual([
      "This token was revoked.",
      409,
    ]);
    await expect(scene.agent({ expiresAt: "2001-01-01T00:00:00Z" })).rejects.toThrow(
      "has already passed",
    );
  });

  test("a read-only one sees and calls only what reads", async () => {
    const { agent, path } = await withToken();
    await patchbay.ok("PATCH", path, { readOnly: true });

    expect((await agent.tools("openai")).items.map((tool) => tool.function.name)).toEqual([
      "desk_read",
    ]);
    expect(await agent.result("desk_read")).toBe(1);
    for (const name of ["desk_write", "desk_shred"])
      await expect(agent.call(name)).rejects.toThrow("403");
  });

  test.each([["DELETE"], ["PATCH", { readOnly: true }]])(
    "a waiting call does not run once its token has had %s",
    async (method, body = {}) => {
      const { agent, path } = await withToken();
      const call = await agent.call("desk_shred");
      await patchbay.ok(method, path, body);

      expect(
        (await patchbay.post(`/api/calls/${call.id}/approval`, { decision: "approve" })).status,
      ).toBe("denied");
    },
  );
});
