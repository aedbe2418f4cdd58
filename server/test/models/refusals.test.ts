/** The scripted vendors prove something only if they do refuse. */
import { describe, expect, test } from "bun:test";
import { FORMATS } from "../support/models/formats";
import { startVendor, VENDOR_KEY } from "../support/models/vendor";
import { testWithData } from "../support/needs";

const HEADERS = {
  authorization: `Bearer ${VENDOR_KEY}`,
  "x-api-key": VENDOR_KEY,
  "x-goog-api-key": VENDOR_KEY,
  "anthropic-version": "2023-06-01",
};

const user = { role: "user", content: "Hi" };
const withArgument = (schema) => ({ type: "object", properties: { x: schema } });

const blocks = (role, ...content) => ({ role, content });
const use = (id) => blocks("assistant", { type: "tool_use", id, name: "t", input: {} });
const used = (id) => [use(id), blocks("user", { type: "tool_result", tool_use_id: id })];
const marked = { type: "text", text: "Hi", cache_control: { type: "ephemeral" } };

const call = (call_id) => ({ type: "function_call", call_id, name: "t", arguments: "{}" });
const called = (call_id) => [call(call_id), { type: "function_call_output", call_id, output: "" }];

const asks = (id) => ({
  role: "assistant",
  tool_calls: [{ id, type: "function", function: { name: "t", arguments: "{}" } }],
});
const asked = (id, content = "") => [asks(id), { role: "tool", tool_call_id: id, content }];

const turn = (role, ...parts) => ({ role, parts });
const exchange = (thoughtSignature, response = {}) => [
  turn("model", { functionCall: { name: "t" }, thoughtSignature }),
  turn("user", { functionResponse: { name: "t", response } }),
];
const declaring = (schema) => ({
  tools: [{ functionDeclarations: [{ name: "t", parameters: withArgument(schema) }] }],
});

const VENDORS = {
  anthropic: {
    path: "/messages",
    good: { model: "m", max_tokens: 1, messages: [user, ...used("a")] },
    offSpec: { top_k: "many" },
    bad: [
      ["max_tokens", { max_tokens: undefined }],
      ["first message", { messages: used("a") }],
      ["illegal tool_use id", { messages: [user, ...used("fn.search:0")] }],
      ["unique", { messages: [user, ...used("a"), ...used("a")] }],
      ["do not pair", { messages: [user, use("a"), user] }],
      ["blank", { messages: [{ role: "user", content: " " }] }],
      ["empty", { messages: [user, blocks("assistant"), user] }],
      ["cache marks", { messages: [blocks("user", ...Array(5).fill(marked))] }],
      ["signature", { messages: [user, blocks("assistant", { type: "thinking", thinking: "x" })] }],
      ["illegal tool name", { tools: [{ name: "a.b", input_schema: { type: "object" } }] }],
      ["root", { tools: [{ name: "t", input_schema: { oneOf: [] } }] }],
    ],
  },
  openai: {
    path: "/responses",
    good: { model: "m", store: false, input: [user, ...called("a")] },
    offSpec: { input: [{ role: "narrator", content: "Hi" }] },
    bad: [
      ["do not pair", { input: [call("a")] }],
      ["too long", { input: called("a".repeat(65)) }],
      ["share an id", { input: [...called("a"), ...called("a")] }],
      ["not stored", { input: [{ type: "item_reference", id: "rs_1" }] }],
      ["encrypted", { input: [{ type: "reasoning", id: "rs_1", encrypted_content: "x" }] }],
      ["strict", { tools: [{ name: "t", parameters: withArgument({}) }] }],
      ["without items", { tools: [{ name: "t", parameters: withArgument({ type: "array" }) }] }],
    ],
  },
  openaicompatible: {
    path: "/chat/completions",
    good: { model: "m", messages: [user, ...asked("a")] },
    offSpec: { stream: "yes" },
    bad: [
      ["do not pair", { messages: [asks("a"), user] }],
      ["too long", { messages: asked("a".repeat(41)) }],
      ["must be text", { messages: asked("a", [{ type: "image_url" }]) }],
      ["9 letters", { model: "mistral" }],
      ["follow a tool", { model: "mistral", messages: [...asked("abcdefghi"), user] }],
      ["passed back", { model: "deepseek" }],
    ],
  },
  gemini: {
    path: "/models/gemini-3:streamGenerateContent",
    good: { contents: exchange("skip_thought_signature_validator"), ...declaring({}) },
    bad: [
      ["lacks its thought_signature", { contents: exchange() }],
      ["corrupted", { contents: exchange("made up") }],
      ["do not pair", { contents: exchange("skip_thought_signature_validator").slice(0, 1) }],
      ["has a $ref", { contents: exchange("skip_thought_signature_validator", { $ref: "x" }) }],
      ["unknown name const", declaring({ const: 1 })],
      ["cannot be a list", declaring({ type: ["string", "null"] })],
      ["enum", declaring({ enum: [1] })],
    ],
  },
};

describe.each(Object.keys(VENDORS))("the scripted %s server", (provider) => {
  const { path, good, bad, offSpec } = VENDORS[provider];

  async function send(change) {
    using vendor = startVendor(FORMATS[provider]);
    const body = JSON.stringify({ ...good, ...change });
    const { status } = await fetch(vendor.url + path, { method: "POST", headers: HEADERS, body });

    return [status, ...vendor.refusals];
  }

  test("takes a good request", async () => {
    expect(await send({})).toEqual([200]);
  });

  test.each(bad)("refuses with %p", async (words, change) => {
    expect(await send(change)).toEqual([400, expect.stringContaining(words)]);
  });

  if (offSpec) {
    testWithData("checks every request against the API description", async () => {
      expect(await send(offSpec)).toEqual([400, expect.stringContaining("the description")]);
    });
  }
});
