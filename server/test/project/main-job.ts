import { expect } from "bun:test";
import { startModel } from "../support/model";
import { startS3 } from "../support/servers/s3";

/**
 * Two S3 accounts are browsed, a model reads from the right one, and all outlives kill -9. Then an
 * object is pinned, and the model deletes it once that is approved.
 * `start` is called twice, and gives a server's process on the same data.
 */
export async function expectMainJob(start) {
  // The same bucket and key in both, so only the account decides the answer.
  await using work = await startS3({ docs: { "2026/q1/total.txt": "Work total: 41" } });
  await using home = await startS3({
    docs: { "2026/index.txt": "", "2026/q1/total.txt": "Home total: 7" },
  });

  using model = startModel(({ tools, results, last }) => {
    if (results[0]?.content.includes('"deleted":true')) return "It is deleted.";
    if (results.length > 0) return `It says "${JSON.parse(results[0].content).text}".`;

    const { accountId } = tools.find((tool) => tool.function.name === "s3_get_object").function
      .parameters.properties;
    const [, homeId] = /"Home" \((.+?)\)/.exec(accountId.description);

    const tool = last.content.includes("Delete") ? "s3_delete_object" : "s3_get_object";

    return { calls: [[tool, { bucket: "docs", key: "2026/q1/total.txt", accountId: homeId }]] };
  });

  await using first = await start();
  const scene = await first.newScene();
  await scene.connect("s3", { ...work.fields, name: "Work" });
  const { accountId } = await scene.connect("s3", { ...home.fields, name: "Home" });

  const buckets = await scene.browse("s3", { type: "bucket" });
  expect(buckets.items.map(({ id }) => id)).toEqual(["docs", "docs"]);
  expect(buckets.accounts.map(({ name }) => name)).toEqual(["Work", "Home"]);

  const open = async (type, parent) =>
    (await scene.browse("s3", { type, accountId, parentId: parent.id })).items[0];
  const quarter = await open("prefix", await open("prefix", buckets.items[1]));
  const object = await open("object", quarter);
  expect(object).toMatchObject({
    id: "docs/2026/q1/total.txt",
    name: "total.txt",
    accountId,
  });

  const chatId = await scene.chat(model);
  const chat = await first.say(chatId, "What is the total in my home account?");
  expect(chat.messages.map(({ role }) => role)).toEqual(["user", "assistant", "tool", "assistant"]);
  expect(chat.messages.at(-1).text).toBe('It says "Home total: 7".');

  const before = { assets: await scene.assets(), calls: await scene.calls() };
  expect(before.calls).toMatchObject([
    { tool: "s3_get_object", status: "succeeded", accountId, caller: { kind: "chat" } },
  ]);

  await first.stop("SIGKILL");
  await using second = await start();
  const again = second.scene(scene.id);

  expect({ assets: await again.assets(), calls: await again.calls() }).toEqual(before);
  expect(await second.get(`/api/chats/${chatId}`)).toEqual(chat);

  const next = await second.say(chatId, "And now?");
  expect(next.messages).toHaveLength(8);
  expect(next.messages.at(-1).text).toBe('It says "Home total: 7".');

  const pinned = await again.pin("s3", "object", object);
  expect(await again.assets()).toContainEqual(
    expect.objectContaining({ id: pinned.id, name: "total.txt", accountId }),
  );

  const isStored = ({ bucket }) => bucket("docs").exists("2026/q1/total.txt");
  await second.say(chatId, "Delete it.", "waiting");
  const waiting = (await again.calls()).find(({ tool }) => tool === "s3_delete_object");
  expect([waiting.status, await isStored(home)]).toEqual(["awaiting_approval", true]);

  await second.post(`/api/calls/${waiting.id}/approval`, { decision: "approve" });
  expect((await second.chatWhen(chatId, "idle")).messages.at(-1).text).toBe("It is deleted.");
  expect([await isStored(home), await isStored(work)]).toEqual([false, true]);
}
