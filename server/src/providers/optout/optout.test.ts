import { expect, test } from "bun:test";
import { join } from "node:path";
import { answer } from "../../../examples/optout/site";
import { describeWithChromium } from "../../../test/support/browser";
import { chatCalling } from "../../../test/support/browsing";
import { useProvider } from "../../testing/use-provider";
import optout from ".";

const samples = process.env.PATCHBAY_TEST_DATA;

test.skipIf(!samples)("real brokers load, with warnings", async () => {
  const notes = [];
  await optout({ read: () => join(samples, "samples/optout"), note: (text) => notes.push(text) });

  expect(notes.join()).toContain("whitepages.yml:");
});

describeWithChromium("optout", () => {
  const provider = useProvider({
    providerId: "optout",
    env: {
      PATCHBAY_ENABLE: "optout",
      PATCHBAY_OPTOUT_DIR: join(import.meta.dir, "../../../examples/optout/definitions"),
    },
    service: ({ url }) => answer(new URL(url, "http://127.0.0.1")),
  });

  test("a chat sends the example's request, once the person has picked a listing", async () => {
    const scene = await provider.scene();
    expect(await scene.result("optout_scan_broker", { broker: "lantern" })).toMatchObject({
      results: 1,
    });

    using chat = await chatCalling(provider, scene, "optout_submit_request", { broker: "lantern" });
    await scene.answer(chat.call, chat.call.question.options[0].value);
    expect(await chat.told()).toContain("does not show");

    const [{ id }] = await scene.result("optout_list_submissions");
    const { result } = await scene.call("optout_get_submission", { submission: id });
    expect(result.content[1].type).toBe("image");
    expect(
      await scene.result("optout_record_outcome", { submission: id, status: "rejected" }),
    ).toMatchObject({ health: "red" });
  }, 30_000);
});
