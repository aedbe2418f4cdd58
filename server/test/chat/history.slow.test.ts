import { beforeEach, describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { errorIn, makeWorkshop, modelCalling } from "../support/sample-providers/workshop";

const shop = makeWorkshop();
beforeEach(shop.reset);

const patchbay = usePatchbay({ providers: [shop.provider] });

const lengthOf = ({ messages }) => JSON.stringify(messages.slice(1)).length;
const read = { calls: [["shop_read", {}]] };

describe("a long history", () => {
  const small = usePatchbay({
    providers: [shop.provider],
    env: { PATCHBAY_MAX_HISTORY_CHARS: "20000" },
  });

  test("within one turn keeps the person's message and the newest steps, and the step limit still counts them all", async () => {
    using model = startModel(() => read);
    shop.work.read = () => "x".repeat(3_000);
    const { chatId } = await shop.open(small, model);

    expect(errorIn(await small.say(chatId, "The task")).code).toBe("limit_reached");
    expect(model.requests).toHaveLength(50);
    expect(model.requests.filter(({ messages }) => messages[1].content !== "The task")).toEqual([]);
    expect(Math.max(...model.requests.map(lengthOf))).toBeLessThan(22_000);
  });

  test("of one step with more results than fit gives each a share", async () => {
    using model = modelCalling("shop_read", "shop_read", "shop_read");
    shop.work.read = () => "x".repeat(25_000);
    await small.say((await shop.open(small, model)).chatId, "Go");

    expect(lengthOf(model.requests[1])).toBeLessThan(21_000);
    expect(model.requests[1].results.map(({ content }) => content)).toEqual(
      Array(3).fill(expect.stringMatching(/^x{6000}.*\n\n\[Cut: .* call_/)),
    );
  });

  test("that a model refuses is cut until it fits, and comes back whole for another model", async () => {
    const tooLong = () =>
      Response.json(
        { error: { message: "Too many tokens.", code: "context_length_exceeded" } },
        { status: 400 },
      );
    using model = startModel((request) =>
      request.model === "scripted" && lengthOf(request) > 5_000 ? tooLong() : "Noted",
    );
    const { chatId, path } = await shop.open(patchbay, model);
    const say = (turn, length = 1_000) => patchbay.say(chatId, `${turn} ${"x".repeat(length)}`);

    for (let turn = 1; turn <= 8; turn++)
      expect((await say(turn)).messages.at(-1).text).toBe("Noted");
    expect(errorIn(await say(9, 6_000)).code).toBe("context_too_long");
    expect((await say(10)).messages.at(-1).text).toBe("Noted");

    await patchbay.ok("PATCH", path, { model: "openaicompatible/larger" });
    await say(11);
    expect(model.requests.at(-1).messages[1].content).toStartWith("1 x");
  });
});
