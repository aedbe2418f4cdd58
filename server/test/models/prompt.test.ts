import { expect, test } from "bun:test";
import { toPrompt } from "../../src/chat/prompt/prompt";

const call = (toolCallId) => ({ type: "tool_call", toolCallId, name: "t", input: {} });
const result = (toolCallId) => ({
  type: "tool_result",
  toolCallId,
  name: "t",
  result: { content: [] },
});

test("a damaged history is sent beginning with a user, in whole pairs, and with nothing blank", () => {
  const history = [
    { role: "tool", parts: [result("lost")] },
    { role: "assistant", parts: [call("a"), call("unanswered")] },
    { role: "tool", parts: [result("stray"), result("a")] },
    { role: "user", parts: [{ type: "text", text: " \n" }] },
  ];

  expect(toPrompt({ model: "p/m", context: "", history, images: new Map() })).toMatchObject([
    { role: "system" },
    { role: "user" },
    { role: "assistant", content: [{ toolCallId: "a" }] },
    { role: "tool", content: [{ toolCallId: "a", output: { value: "(No text.)" } }] },
    { role: "user", content: [{ text: "(No text.)" }] },
  ]);
});
