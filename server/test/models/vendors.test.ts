import { describe, expect, test } from "bun:test";
import { PROVIDERS, useMockVendors } from "./mock-vendors";

const { patchbay, modelOf, lastBody, lastSignature, search, connect, chatWith, answerTo } =
  useMockVendors();

describe.each(PROVIDERS)("%s", (provider) => {
  const model = modelOf(provider);
  test("checks a key at the vendor, and lists the models that can chat", async () => {
    const scene = await patchbay.newScene();
    const { id, accountId } = await connect(scene, provider);
    const bad = await connect(scene, provider, "a-wrong-key");
    const healthOf = async (id) => (await patchbay.get(`/api/assets/${id}?refresh=true`)).health;

    const ids = [];
    let cursor = "";
    do {
      const page = await scene.browse(provider, {
        type: "model",
        accountId,
        ...(cursor && { cursor }),
      });
      ids.push(...page.items.map(({ id }) => id));
      cursor = page.nextCursor;
    } while (cursor);

    expect(ids).toEqual(["first", "second"]);
    expect([(await healthOf(id)).status, (await healthOf(bad.id)).status]).toEqual([
      "green",
      "red",
    ]);
  });

  test("makes parallel calls, gets its own reasoning back, and counts tokens", async () => {
    const { id } = await chatWith(model, [
      { thinking: "Two searches.", text: "Looking.", calls: [search(), search()] },
    ]);

    expect(await answerTo(id, "Find it")).toBe("Fine.");

    const sent = JSON.stringify(lastBody(model));
    expect(sent.match(/#\/found/g)).toHaveLength(2);
    expect(sent).toContain("Two searches.");
    if (provider !== "openaicompatible") expect(sent).toContain(lastSignature(provider));

    expect((await patchbay.get(`/api/chats/${id}`)).usage).toMatchObject({
      inputTokens: 200,
      outputTokens: 14,
      cacheReadTokens: 80,
    });
  });
});
