import { expect, test } from "bun:test";
import { startModel } from "../support/model";
import { never, until } from "../support/wait";
import { figure, usePondServer } from "./pond";

const { patchbay, pond, pondScene, scrape } = usePondServer();

test("while one organisation's service and model hang under a flood, another's call and chat finish", async () => {
  using stuck = startModel(never);
  using quick = startModel(({ results }) =>
    results.length > 0 ? "Done" : { calls: [["pond_get", { path: "chat" }]] },
  );
  const [flooded, other] = [await pondScene(), await pondScene()];

  const first = await flooded.chat(stuck);
  const { model, accountId } = await patchbay.get(`/api/chats/${first}`);

  // With the calls, they are more than the 256 requests that Bun would send at once.
  for (let count = 0; count < 130; count++) {
    const { id } = await patchbay.post(`${flooded.path}/chats`, { model, accountId });
    await patchbay.post(`/api/chats/${id}/messages`, { text: "Hi" });
  }

  const refused = [];
  for (let count = 0; count < 140; count++)
    patchbay
      .send("POST", `${flooded.path}/tools/pond_get`, { input: { path: "hang" } })
      .then(({ status, body }) => status === 429 && refused.push(body.error))
      .catch(() => {});

  const hanging = () => pond.requests.filter(({ path }) => path === "/hang").length;
  await until(() => hanging() >= 128 && stuck.requests.length >= 128);

  expect(await other.result("pond_get", { path: "call" })).toEqual({ path: "/call" });
  expect((await patchbay.say(await other.chat(quick), "Hi")).messages.at(-1).text).toBe("Done");

  await until(() => refused.length === 12);
  expect(refused[0]).toMatchObject({
    message: expect.stringContaining("PATCHBAY_MAX_ACCOUNT_CALLS"),
    retryable: true,
  });
  expect([hanging(), stuck.requests.length]).toEqual([128, 128]);
  expect(figure(await scrape(), "patchbay_runs_waiting")).toBe(2);
});
