import { expect, test } from "bun:test";
import { randomBytes } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Client } from "../support/client";
import { startModel } from "../support/model";
import { ADMIN_TOKEN, newDataDir, runCommand, spawnPatchbay } from "../support/patchbay";
import { EXPIRE_GRANTS, startHub } from "../support/sample-providers/hub";
import { browserOf, CLIENT } from "../support/servers/oidc";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { startService } from "../support/service";
import { until } from "../support/wait";
import { manyAccounts, rotate } from "./key-rotation";

const newKey = () => randomBytes(32).toString("base64");
const KEYS_IN_USE =
  "select split_part(sealed_fields, '.', 2) as id, count(*)::int from assets group by 1 order by 2";

const startEcho = () =>
  startService(({ headers }) => ({
    query: { altered: headers["x-subscription-token"].slice("brave-key-".length) },
  }));

test("a generated key rotates while the server goes on serving, and then the new key alone is enough", async () => {
  using brave = startEcho();
  using hub = await startHub();
  const env = {
    ...hub.env,
    PATCHBAY_DATA_DIR: await newDataDir(),
    PATCHBAY_BRAVE_BASE_URL: brave.url,
  };

  await using server = await spawnPatchbay(env);
  const { scene, accounts, keySentBy } = await manyAccounts(server, 30);
  await server.ok("PUT", `${scene.path}/oauth-apps/hub`, CLIENT);
  await scene.signIn("mail", browserOf({ user: "ann" }));
  await scene.setPolicy({ tool: "mail_whoami", decision: "ask" });
  const waiting = await (await scene.agent()).call("mail_whoami");
  const member = await server.invite(scene);

  const rotation = rotate(env);
  let edits = 0;

  while (Bun.peek.status(rotation) === "pending") {
    await scene.crud("brave", {
      action: "edit",
      assetId: accounts[0].id,
      fields: { api_key: `brave-key-edit${++edits}` },
    });
    expect(await keySentBy(server, 0)).toBe(`edit${edits}`);
  }

  expect(await rotation).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(
      /now encrypts\. Secrets encrypted again: 3[34]\.\nNo stored secret needs \w{12} any more/,
    ),
  });
  await server.stop("SIGKILL");

  const file = join(env.PATCHBAY_DATA_DIR, "secret.key");
  const [newest, ...older] = readFileSync(file, "utf8").trim().split("\n");
  expect([older.length, statSync(file).mode & 0o777]).toEqual([1, 0o600]);

  await using again = await spawnPatchbay({ ...env, PATCHBAY_SECRET_KEYS: newest });
  expect([await keySentBy(again, 0), await keySentBy(again, 29)]).toEqual([`edit${edits}`, "29"]);
  expect(
    (
      await again
        .as(member.token)
        .post(`/api/calls/${waiting.id}/approval`, { decision: "approve" })
    ).status,
  ).toBe("succeeded");
});

describeWithPostgres("on PostgreSQL", () => {
  const postgres = usePostgres();

  test("rotation waits for every server to have the key, and one that is killed half-way loses nothing", async () => {
    using brave = startEcho();
    const old = { ...(await postgres.newDatabase()), PATCHBAY_BRAVE_BASE_URL: brave.url };
    const fresh = { ...old, PATCHBAY_SECRET_KEYS: newKey() };
    const both = {
      ...old,
      PATCHBAY_SECRET_KEYS: `${fresh.PATCHBAY_SECRET_KEYS},${old.PATCHBAY_SECRET_KEYS}`,
    };
    const query = (text) => postgres.query(old.DATABASE_URL, text);

    await using before = await spawnPatchbay(old);
    const { accounts, keySentBy } = await manyAccounts(before, 20);

    expect(await rotate(both)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("A running server does not encrypt with the key"),
    });
    expect(await query(KEYS_IN_USE)).toHaveLength(1);
    await before.stop();

    // A lock on one row holds the rotation exactly there.
    await using during = await spawnPatchbay(both);
    const unlock = await postgres.holdLocks(
      old.DATABASE_URL,
      `select from assets where id = '${accounts[8].id}' for update`,
    );
    const interrupted = runCommand(["keys", "rotate"], both);
    await until(
      async () =>
        (await query("select from pg_stat_activity where wait_event_type = 'Lock'")).length > 0,
    );
    interrupted.child.kill("SIGKILL");

    expect((await query(KEYS_IN_USE)).map(({ count }) => count)).toEqual([8, 12]);
    for (const index of accounts.keys()) expect(await keySentBy(during, index)).toBe(String(index));
    await unlock();

    expect((await runCommand(["serve"], fresh).ended).stderr).toContain(
      "PATCHBAY_SECRET_KEYS does not have it",
    );
    expect((await rotate(both)).code).toBe(0);

    await using after = await spawnPatchbay(fresh);
    for (const index of accounts.keys()) expect(await keySentBy(after, index)).toBe(String(index));
  });

  test("after a full run, no secret is in a dump of the database, in the log, in a response or in a model's request", async () => {
    using hub = await startHub();
    using brave = startService(({ headers }) =>
      Response.json({ error: { code: "X", detail: JSON.stringify(headers) } }, { status: 400 }),
    );
    using model = startModel(
      ({ results }) =>
        results[0]?.content ?? {
          calls: [
            ["mail_whoami", {}],
            ["brave_search_web", { query: "x" }],
          ],
        },
    );

    const env = {
      ...hub.env,
      ...(await postgres.newDatabase()),
      PATCHBAY_BRAVE_BASE_URL: brave.url,
      PATCHBAY_LOG_LEVEL: "debug",
    };
    await using server = await spawnPatchbay(env);

    const replies = [];
    class Recording extends Client {
      async send(...request) {
        const reply = await super.send(...request);
        replies.push(JSON.stringify([...reply.headers]) + reply.text);

        return reply;
      }
    }

    // These are each shown once, by design, so the answers that hand them over are not recorded.
    const scene = await server.newScene();
    const member = await server.invite(scene, "owner");
    const agentToken = (await scene.agent()).client.token;
    const invitation = new URL((await server.post(`${scene.path}/invitations`)).url).hash.slice(1);

    const person = new Recording(server.url, member.token).scene(scene.id);
    const agent = new Recording(server.url, agentToken).scene(scene.id);
    const keys = [
      "marked/first+key=1",
      "marked-second-key-2",
      "marked-model-key-3",
      "marked-refused\nkey-4",
      "marked wrong password",
    ];

    const account = await person.connect("brave", { api_key: keys[0] });
    await agent.call("brave_search_web", { query: keys[0] });
    await person.crud("brave", {
      action: "edit",
      assetId: account.id,
      fields: { api_key: keys[1] },
    });
    await person.crud("brave", {
      action: "edit",
      assetId: account.id,
      fields: { api_key: keys[3] },
    });
    await person.client.send("POST", "/api/auth/sign-in", {
      email: member.login.email,
      password: keys[4],
    });
    await person.client.ok("PUT", `${scene.path}/oauth-apps/hub`, CLIENT);

    await person.signIn("mail", browserOf({ user: "ann" }));
    await person.signIn("tables", browserOf({ user: "ann" }));
    const unfinished = new URL(
      (await browserOf({ user: "bob" })((await person.authorize("mail")).authorizationUrl))
        .callback,
    );

    await hub.endAccessTokens();
    await agent.call("tables_whoami");
    await postgres.query(env.DATABASE_URL, EXPIRE_GRANTS);
    const chat = await person.client.say(
      await person.chat(model, { api_key: keys[2] }),
      `My key is ${keys[1]}`,
    );

    await person.setPolicy({ provider: "brave", decision: "ask" });
    await agent.call("brave_search_web", { query: keys[1] });
    await hub.revokeAll();
    await agent.call("mail_whoami");
    await rotate(env);

    for (const path of [
      "assets",
      "calls",
      "tools",
      "tokens",
      "members",
      "invitations",
      "oauth-apps",
    ])
      await person.client.get(`${scene.path}/${path}`);
    for (const { id } of await person.assets()) await person.client.get(`/api/assets/${id}`);
    const events = await person.client.events(
      `/api/chats/${chat.id}/events`,
      ({ status }) => status === "idle",
    );

    const { stdout, stderr } = await server.stop();
    const places = {
      dump: postgres.dump(env.DATABASE_URL),
      log: stdout + stderr,
      responses: replies.join() + JSON.stringify(events),
      model: JSON.stringify(model.requests.map(({ messages, tools }) => ({ messages, tools }))),
    };

    const secrets = [
      ...[...keys, ...hub.issued, CLIENT.clientSecret, unfinished.searchParams.get("code")],
      ...[
        member.login.password,
        member.token,
        agentToken,
        invitation,
        ADMIN_TOKEN,
        env.PATCHBAY_SECRET_KEYS,
      ],
    ];
    const spellings = secrets.flatMap((secret) => [
      secret,
      encodeURIComponent(secret),
      btoa(secret).slice(0, -4),
      Buffer.from(secret).toString("hex"),
    ]);

    // The run did reach every place where a secret could have been left.
    expect(hub.issued).toHaveLength(8);
    for (const name of ["dump", "responses", "model"]) expect(places[name]).toContain("[redacted]");
    expect(places.log).toContain("needs reconnecting");

    for (const [name, text] of Object.entries(places)) {
      expect([
        name,
        ["marked", ...spellings].filter((spelling) => text.includes(spelling)),
      ]).toEqual([name, []]);
    }
  });
});
