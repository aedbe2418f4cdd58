import { halves, hasRepeats, toolRefusals } from "./vendor";

const failure = (type, message) => ({ type: "error", error: { type, message } });
const invalid = (message) => failure("invalid_request_error", message);

const blocksOf = (message) =>
  typeof message?.content === "string"
    ? [{ type: "text", text: message.content }]
    : (message?.content ?? []);

const idsIn = (message, type, key) =>
  blocksOf(message)
    .filter((block) => block.type === type)
    .map((block) => block[key]);

function* refusals(body, { headers, signed }) {
  const { messages, tools = [] } = body;

  if (headers["anthropic-version"] !== "2023-06-01") yield "anthropic-version is required";
  if (!(body.max_tokens > 0)) yield "max_tokens is required";
  if (messages[0]?.role !== "user") yield "the first message must be a user's";
  if (JSON.stringify(body).split('"cache_control"').length > 5) yield "more than 4 cache marks";

  yield* toolRefusals(tools.map(({ name, input_schema }) => [name, input_schema]));

  const ids = messages.flatMap((message) => idsIn(message, "tool_use", "id"));
  if (hasRepeats(ids)) yield "tool_use ids must be unique";
  if (ids.some((id) => !/^[\w-]+$/.test(id))) yield "illegal tool_use id";

  for (const [index, message] of [...messages, undefined].entries()) {
    const calls = idsIn(messages[index - 1], "tool_use", "id");
    const results = idsIn(message, "tool_result", "tool_use_id");
    if (String(calls.sort()) !== String(results.sort())) yield "calls and results do not pair";
    if (message && blocksOf(message).length === 0) yield "a message is empty";

    for (const block of blocksOf(message)) {
      if (block.type === "text" && !block.text.trim()) yield "a text block is blank";
      if (block.type === "thinking" && signed.get(block.signature) !== block.thinking)
        yield "invalid signature in a thinking block";
    }
  }
}

function* events({ thinking, text, calls, error, breaksOff }, sign, { model }) {
  let count = 0;

  function* block(content_block, deltas) {
    const index = count++;

    yield { type: "content_block_start", index, content_block };
    for (const delta of deltas) yield { type: "content_block_delta", index, delta };
    yield { type: "content_block_stop", index };
  }

  const usage = { input_tokens: 60, cache_read_input_tokens: 40, output_tokens: 1 };
  yield { type: "message_start", message: { id: "msg_1", role: "assistant", model, usage } };
  yield { type: "ping" };

  if (thinking) {
    yield* block({ type: "thinking", thinking: "" }, [
      ...halves(thinking).map((thinking) => ({ type: "thinking_delta", thinking })),
      { type: "signature_delta", signature: sign(thinking) },
    ]);
  }

  if (text) {
    const deltas = halves(text).map((text) => ({ type: "text_delta", text }));
    yield* block({ type: "text", text: "" }, deltas);
  }

  if (error) return yield error;
  if (breaksOff) return;

  for (const { id, name, input } of calls) {
    const deltas = halves(JSON.stringify(input)).map((partial_json) => ({
      type: "input_json_delta",
      partial_json,
    }));
    yield* block({ type: "tool_use", id, name, input: {} }, deltas);
  }

  const stop_reason = calls.length > 0 ? "tool_use" : "end_turn";
  yield { type: "message_delta", delta: { stop_reason }, usage: { output_tokens: 7 } };
  yield { type: "message_stop" };
}

export const anthropic = {
  provider: "anthropic",
  model: "claude-sonnet-4-5",
  spec: "anthropic",
  basePath: "/v1",
  keyOf: (headers) => headers["x-api-key"],
  models: ({ after_id }) => {
    const id = after_id === "first" ? "second" : "first";

    return { data: [{ id, display_name: `The ${id}` }], has_more: id === "first", last_id: id };
  },
  failures: {
    badKey: [401, failure("authentication_error", "invalid x-api-key")],
    noCredit: [400, invalid("Your credit balance is too low to access the API.")],
    tooLong: [400, invalid("prompt is too long: 250000 tokens > 200000 maximum")],
    noModel: [404, failure("not_found_error", "model: nothing")],
    overloaded: [529, failure("overloaded_error", "Overloaded")],
    rateLimited: [429, failure("rate_limit_error", "Slow down"), { "retry-after": "2" }],
  },
  invalid,
  refusals,
  events,
};
