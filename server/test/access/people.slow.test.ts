import { describe, expect, test } from "bun:test";
import { newDataDir, runCommand, spawnPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { until } from "../support/wait";
import { ANN, signIn, signUp, someone, statusOf } from "./people";

const setupCodeOf = (server) => until(() => /\/join#(\S+)/.exec(server.run.stdout)?.[1]);

describe("the first owner", () => {
  test("is made once, by a printed link, and is the person that the admin token acts as", async () => {
    const env = { PATCHBAY_DATA_DIR: await newDataDir() };
    await using first = await spawnPatchbay(env);
    const earlierCode = await setupCodeOf(first);
    const scene = await first.newScene();
    await first.stop();

    await using second = await spawnPatchbay(env);
    const code = await setupCodeOf(second);
    expect((await signUp(second, ANN)).body.error.message).toBe(
      "People join this server by invitation.",
    );
    expect((await signUp(second, { ...ANN, password: "short", code })).body.error.field).toBe(
      "password",
    );

    const replies = await Promise.all(
      [code, code, earlierCode].map((code) => signUp(second, { ...someone(), code })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 404, 404]);

    const { token, person } = replies.find(({ status }) => status === 200).body;
    expect(await second.get("/api/me")).toEqual(person);
    expect((await second.as(token).get("/api/scenes")).items).toMatchObject([
      { id: scene.id, role: "owner" },
    ]);
    await second.stop();

    await using third = await spawnPatchbay(env);
    expect(await third.as(token).get("/api/auth/status")).toEqual({
      needsSetup: false,
      openSignUp: false,
      person,
    });
    expect(await third.as(token).get("/api/me")).toEqual(person);
    expect((await third.stop()).stdout).not.toContain("/join");
  });
});

describe("patchbay reset-password", () => {
  test.each(["running", "killed"])(
    "prints a link that works once and signs every device out, with the server %s",
    async (state) => {
      const env = { PATCHBAY_DATA_DIR: await newDataDir() };
      await using first = await spawnPatchbay(env);
      const { login, token } = await first.invite(await first.newScene());
      if (state === "killed") await first.stop("SIGKILL");

      const { stdout } = await runCommand(["reset-password", login.email.toUpperCase()], env).ended;
      const unknown = await runCommand(["reset-password", "nobody@example.test"], env).ended;
      expect([unknown.code, unknown.stderr]).toEqual([
        1,
        'patchbay: There is no person with the email address "nobody@example.test".\n',
      ]);

      await using restarted = state === "killed" ? await spawnPatchbay(env) : undefined;
      const server = restarted ?? first;
      const reset = () =>
        server.as().send("POST", "/api/auth/reset-password", {
          code: /reset#(\S+)/.exec(stdout)[1],
          password: "a newer password",
        });

      expect([
        (await reset()).status,
        (await reset()).status,
        await statusOf(server.as(token)),
      ]).toEqual([200, 404, 401]);
      expect((await signIn(server, login)).status).toBe(401);
      expect((await signIn(server, { ...login, password: "a newer password" })).status).toBe(200);
    },
  );

  test("does not make a database where there is none", async () => {
    const { stderr } = await runCommand(["reset-password", "a@example.test"], {
      PATCHBAY_DATA_DIR: `${scratchFolder()}/none`,
    }).ended;

    expect(stderr).toContain("There is no data in");
  });
});
