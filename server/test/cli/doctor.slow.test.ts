import { expect, test } from "bun:test";
import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { startService } from "../support/service";
import { freePort } from "../support/wait";
import { doctor } from "./run-doctor";

const newKey = () => crypto.getRandomValues(new Uint8Array(32)).toBase64();

function snapshot(folder) {
  return readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => `${name} ${statSync(join(folder, name)).mtimeMs}`);
}

test("it asks a running server, reads a stopped one's data untouched, and finds a lost key", async () => {
  await using server = await startPatchbay();
  const env = { PATCHBAY_DATA_DIR: server.dataDir };
  const keyFile = join(server.dataDir, "secret.key");
  chmodSync(server.dataDir, 0o700);

  const running = await doctor({ ...env, PATCHBAY_PUBLIC_URL: server.url });
  expect(running).toMatchObject({ code: 0, troubles: [] });
  expect(running.stdout).toContain("Every migration has been applied");
  expect(running.stdout).toContain(`serving on ${server.url}`);

  const scene = await server.newScene();
  await server.query(
    `insert into oauth_apps (id, org_id, provider, client_id) values ('app_1', '${scene.id}', 'slack', 'id')`,
  );
  await server.stop();

  writeFileSync(keyFile, newKey());
  chmodSync(keyFile, 0o644);
  const before = snapshot(server.dataDir);
  const stopped = await doctor(env);

  expect(stopped).toMatchObject({
    code: 1,
    troubles: ["warning Data folder", "fault Keys", "warning OAuth apps"],
  });
  expect(stopped.stdout).not.toContain(readFileSync(keyFile, "utf8"));
  expect(snapshot(server.dataDir)).toEqual(before);
});

test("it goes on after a failed check, and prints no secret", async () => {
  using stranger = startService();

  const { code, stdout, troubles } = await doctor({
    BUN_CONFIG_MAX_HTTP_REQUESTS: "",
    DATABASE_URL: `postgres://me:hush-1@127.0.0.1:${freePort()}/patchbay`,
    REDIS_URL: `redis://:hush-2@127.0.0.1:${freePort()}`,
    PORT: new URL(stranger.url).port,
    PATCHBAY_SECRET_KEYS: newKey(),
    PATCHBAY_METRICS_TOKEN: "hush-3",
    PATCHBAY_PUBLIC_URL: "http://patchbay.test",
    PATCHBAY_PROVIDERS: scratchFolder({ "broken.ts": "export const nothing = 1;" }),
  });

  expect([code, troubles]).toEqual([
    1,
    [
      "warning Settings",
      "warning Settings",
      "fault Database",
      "fault Redis",
      "fault Server",
      "warning Public URL",
      "fault Providers",
    ],
  ]);
  expect(stdout).not.toContain("hush");
});

describeWithPostgres("with PostgreSQL", () => {
  const postgres = usePostgres();

  test("it leaves an empty database empty, and knows data from a later version", async () => {
    const env = await postgres.newDatabase();
    const query = (text) => postgres.query(env.DATABASE_URL, text);

    expect(await doctor(env)).toMatchObject({ code: 0, troubles: [] });
    expect(await query("select from pg_stat_user_tables")).toHaveLength(0);

    await (await startPatchbay({ env })).stop();
    await query("insert into drizzle.__drizzle_migrations (hash, created_at) values ('x', 9e12)");

    const later = await doctor({
      ...env,
      PATCHBAY_SECRET_KEYS: `${newKey()},${env.PATCHBAY_SECRET_KEYS}`,
      PATCHBAY_SLACK_CLIENT_ID: "an-id",
    });

    expect(later.troubles).toEqual(["fault Database", "warning Keys", "warning OAuth apps"]);
    expect(later.stdout).toContain("Its clock agrees");
  });
});
