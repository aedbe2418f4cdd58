import { expect, test } from "bun:test";
import { newDataDir, spawnPatchbay, startPatchbay } from "../support/patchbay";
import { EXPIRE_GRANTS, startHub } from "../support/sample-providers/hub";
import { browserOf } from "../support/servers/oidc";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { until } from "../support/wait";

const asAnn = browserOf({ user: "ann" });

test("tokens that rotate twice, with kill -9 between, stay one stored copy for both providers", async () => {
  using hub = await startHub();
  const env = { ...hub.env, PATCHBAY_DATA_DIR: await newDataDir() };

  await using first = await spawnPatchbay(env);
  const scene = await first.newScene();
  await scene.signIn("mail", asAnn);
  await scene.signIn("tables", asAnn);

  await hub.endAccessTokens();
  await scene.result("mail_whoami");
  await first.stop("SIGKILL");

  await using second = await startPatchbay({ env });
  await hub.endAccessTokens();
  for (const tool of ["tables_whoami", "mail_whoami"])
    expect((await second.scene(scene.id).result(tool)).user).toBe("ann");

  expect(hub.grants.slice(2)).toEqual(["refresh_token ok", "refresh_token ok"]);
  expect(await second.query("select id from grants")).toHaveLength(1);
});

test("a grant that nobody has used for a week is refreshed in the background", async () => {
  using hub = await startHub();
  const first = await startPatchbay({ env: hub.env });
  await (await first.newScene()).signIn("mail", asAnn);
  await first.query("update grants set refreshed_at = now() - interval '8 days'");
  await first.stop();

  await using second = await startPatchbay({
    env: { ...hub.env, PATCHBAY_DATA_DIR: first.dataDir },
  });
  await until(async () => (await second.query("select version from grants"))[0].version === 2);

  expect(hub.grants).toEqual(["authorization_code ok", "refresh_token ok"]);
});

describeWithPostgres("two server processes on PostgreSQL", () => {
  const postgres = usePostgres();

  test("50 calls at once, with single-use refresh tokens, give one refresh and 50 successes", async () => {
    using hub = await startHub();
    const env = { ...hub.env, ...(await postgres.newDatabase()) };
    await using one = await spawnPatchbay(env);
    await using two = await spawnPatchbay({ ...env, PORT: "0" });

    // Begun and redeemed on one server, with the callback on the other.
    const scene = await two.newScene();
    await scene.signIn("mail", asAnn);
    await scene.signIn("tables", asAnn);
    const scenes = [one.scene(scene.id), scene];

    for (const isKnownToHaveExpired of [true, false, true]) {
      await hub.endAccessTokens();
      if (isKnownToHaveExpired) await postgres.query(env.DATABASE_URL, EXPIRE_GRANTS);
      hub.grants.length = 0;

      const calls = await Promise.all(
        Array.from({ length: 50 }, (_, index) =>
          scenes[index % 2].call(index % 4 < 2 ? "mail_whoami" : "tables_whoami"),
        ),
      );

      expect(calls.map(({ status }) => status)).toEqual(Array(50).fill("succeeded"));
      expect(hub.grants).toEqual(["refresh_token ok"]);
    }
  });

  test("a refresh that a dead server had claimed is taken over", async () => {
    using hub = await startHub();
    const env = { ...hub.env, ...(await postgres.newDatabase()) };
    await using server = await spawnPatchbay(env);
    const scene = await server.newScene();
    await scene.signIn("mail", asAnn);

    await postgres.query(
      env.DATABASE_URL,
      `${EXPIRE_GRANTS}, lease_server_id = 'srv_gone', lease_until = now() + interval '1 hour'`,
    );

    expect((await scene.result("mail_whoami")).user).toBe("ann");
  });
});
