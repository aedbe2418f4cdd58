import { halves, hasRepeats, toolRefusals } from "./vendor";

const failure = (code, message, type = "invalid_request_error") => ({
  error: { message, type, param: null, code },
});

export const OPENAI_BASICS = {
  spec: "openai",
  basePath: "/v1",
  keyOf: (headers) => headers.authorization?.replace("Bearer ", ""),
  invalid: (message) => failure("invalid_value", message),
  failures: {
    badKey: [401, failure("invalid_api_key", "Incorrect API key provided.")],
    noCredit: [
      429,
      failure("insufficient_quota", "You exceeded your quota.", "insufficient_quota"),
    ],
    tooLong: [400, failure("context_length_exceeded", "Your input is more than the model takes.")],
    noModel: [400, failure("model_not_found", "The requested model does not exist.")],
    overloaded: [503, failure("server_is_overloaded", "Try later.", "server_error")],
    rateLimited: [
      429,
      failure("rate_limit_exceeded", "Rate limit reached.", "tokens"),
      { "retry-after-ms": "2000", "retry-after": "3" },
    ],
  },
};

function* refusals({ input, tools = [], store }, { signed }) {
  yield* toolRefusals(tools.map(({ name, parameters }) => [name, parameters]));

  for (const { name, strict, parameters } of tools) {
    const isAllRequired = Object.keys(parameters.properties).length === parameters.required?.length;
    if (strict !== false && !isAllRequired) yield `${name} does not suit strict mode`;
  }

  const idsOf = (type) => input.filter((item) => item.type === type).map(({ call_id }) => call_id);
  const calls = idsOf("function_call");

  if (hasRepeats(calls)) yield "two calls share an id";
  if (calls.some((id) => id.length > 64)) yield "a call_id is too long";
  if (String(calls.sort()) !== String(idsOf("function_call_output").sort()))
    yield "calls and results do not pair";

  for (const [index, item] of input.entries()) {
    if (item.type === "item_reference" && store === false) yield "that item was not stored";
    if (item.type !== "reasoning") continue;

    if (signed.get(item.encrypted_content) !== item.id) yield "the encrypted content is not valid";
    if ((input[index + 1]?.role ?? "") === "user" || index === input.length - 1)
      yield "reasoning lacks its following item";
  }
}

function* events({ thinking, text, calls, error }, sign, { model, include }) {
  let count = 0;

  function* output(item, steps, done) {
    const output_index = count++;

    yield { type: "response.output_item.added", output_index, item };
    for (const step of steps) yield { ...step, item_id: item.id, output_index };
    yield { type: "response.output_item.done", output_index, item: { ...item, ...done } };
  }

  const response = { id: "resp_1", created_at: 1, model };
  yield { type: "response.created", response };

  if (thinking) {
    const id = `rs_${crypto.randomUUID()}`;
    const steps = [
      { type: "response.reasoning_summary_part.added", summary_index: 0 },
      { type: "response.reasoning_summary_text.delta", summary_index: 0, delta: thinking },
      { type: "response.reasoning_summary_part.done", summary_index: 0 },
    ];
    const encrypted_content = include?.includes("reasoning.encrypted_content") ? sign(id) : null;

    yield* output({ type: "reasoning", id, summary: [] }, steps, { encrypted_content });
  }

  if (text) {
    const steps = halves(text).map((delta) => ({ type: "response.output_text.delta", delta }));
    yield* output({ type: "message", id: "msg_1", role: "assistant", content: [] }, steps);
  }

  if (error) return yield { type: "error", sequence_number: 9, ...error };

  for (const { id, name, input } of calls) {
    const delta = JSON.stringify(input);

    yield* output(
      { type: "function_call", id: `fc_${count}`, call_id: id, name, arguments: "" },
      [{ type: "response.function_call_arguments.delta", delta }],
      { arguments: delta, status: "completed" },
    );
  }

  const usage = {
    input_tokens: 100,
    input_tokens_details: { cached_tokens: 40 },
    output_tokens: 7,
  };
  yield { type: "response.completed", response: { ...response, usage } };
}

export const responses = {
  ...OPENAI_BASICS,
  provider: "openai",
  model: "gpt-5",
  models: () => ({
    data: ["second", "text-embedding-3-small", "first"].map((id, created) => ({ id, created })),
  }),
  refusals,
  events,
};
