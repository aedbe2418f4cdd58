import { expect, test } from "bun:test";
import { usePatchbay } from "../support/patchbay";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";

// The embedded database runs one statement at a time, and hides these races.
describeWithPostgres("requests that race the end of their sender's access", () => {
  const postgres = usePostgres();
  const patchbay = usePatchbay(async () => ({ env: await postgres.newDatabase() }));

  /** Sends `request` again and again from three loops, for as long as `event` takes. */
  async function during(event, request) {
    // One goes first, so that a busy machine cannot leave the event with nothing to undo.
    const replies = [await request()];
    const happening = Bun.sleep(30).then(event);

    const loop = async () => {
      while (Bun.peek.status(happening) === "pending") replies.push(await request());
    };
    await Promise.all([happening, loop(), loop(), loop()]);

    return replies.filter(({ status }) => status === 200).map(({ body }) => body);
  }

  test("leave no token and no invitation of a removed owner", async () => {
    const scene = await patchbay.newScene();

    for (let round = 0; round < 8; round++) {
      const leaver = await patchbay.invite(scene, "owner");
      const [path, body] = round % 2 ? ["tokens", { name: "T" }] : ["invitations", {}];

      const made = await during(
        () => patchbay.ok("DELETE", `${scene.path}/members/${leaver.person.id}`),
        () => leaver.send("POST", `${scene.path}/${path}`, body),
      );
      expect(made.length).toBeGreaterThan(0);
    }

    expect(
      await patchbay.query(
        "select id from links union select id from scene_tokens where revoked_at is null",
      ),
    ).toEqual([]);
  });

  test("leave no session that was begun with the old password", async () => {
    const member = await patchbay.invite(await patchbay.newScene());

    const sessions = await during(
      () =>
        member.ok("PUT", "/api/me/password", {
          currentPassword: member.login.password,
          password: "a newer password",
        }),
      () => patchbay.as().send("POST", "/api/auth/sign-in", member.login),
    );

    expect(sessions.length).toBeGreaterThan(0);
    expect(
      await patchbay.query(`select id from sessions where user_id = '${member.person.id}'`),
    ).toHaveLength(1);
  });
});
