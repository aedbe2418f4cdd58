import { beforeEach, describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { sizeOf, trimHistory } from "../../src/chat/store/history";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { makeWorkshop } from "../support/sample-providers/workshop";

const shop = makeWorkshop();
beforeEach(shop.reset);

const read = { calls: [["shop_read", {}]] };

describe("a long history", () => {
  const small = usePatchbay({
    providers: [shop.provider],
    env: { PATCHBAY_MAX_HISTORY_CHARS: "20000" },
  });

  test("loses its oldest turns, seldom, so that most requests begin as the one before did", async () => {
    using model = startModel(({ last }) => (last.role === "tool" ? "Done" : read));
    shop.work.read = () => "x".repeat(2_000);
    const { chatId } = await shop.open(small, model);

    for (let turn = 1; turn < 20; turn++) await small.say(chatId, `Turn ${turn}`);
    const chat = await small.say(chatId, "Turn 20");

    const beginnings = new Set(model.requests.map(({ messages }) => messages[1].content));

    expect(chat.messages.filter(({ text }) => text === "Done")).toHaveLength(20);
    expect([...beginnings]).toEqual(["Turn 1", "Turn 7", "Turn 13"]);
    expect(model.requests.at(-1).messages[0].content).toContain("left out for length");
  });

  test("whatever its shape, is cut only before a person's message or a step", async () => {
    const size = fc.integer({ min: 1, max: 900 });
    const turn = fc.tuple(size, fc.array(size, { maxLength: 6 }));
    const text = (length) => ({ type: "text", text: "x".repeat(length) });

    const step = (length) => [
      { role: "assistant", parts: [{ type: "tool_call", name: "a", input: {} }] },
      { role: "tool", parts: [{ type: "tool_result", result: { content: [text(length)] } }] },
    ];

    await fc.assert(
      fc.asyncProperty(fc.array(turn, { minLength: 1 }), async (turns) => {
        const history = turns
          .flatMap(([said, steps]) => [
            { role: "user", parts: [text(said)] },
            ...steps.flatMap(step),
          ])
          .map((message, index) => ({ ...message, position: index + 1 }));

        const { kept } = trimHistory(history, 1_500);
        const positions = kept.map(({ position }) => position);

        expect(kept.map(({ role }) => role[0]).join("")).toMatch(/^(u(at)*)+$/);
        expect(positions).toContainValues([
          history.length,
          history.findLast(({ role }) => role === "user").position,
        ]);
        expect(sizeOf(kept)).toBeLessThanOrEqual(1_500);
      }),
    );
  });
});
