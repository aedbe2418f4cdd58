import { OPENAI_BASICS } from "./responses";
import { halves, hasRepeats, toolRefusals } from "./vendor";

function* refusals({ model, messages, tools = [] }) {
  const isMistral = model.includes("mistral");

  yield* toolRefusals(tools.map(({ function: { name, parameters } }) => [name, parameters]));

  const ids = messages.flatMap(({ tool_calls = [] }) => tool_calls.map(({ id }) => id));
  if (hasRepeats(ids)) yield "two calls share an id";
  if (ids.some((id) => id.length > 40)) yield "a call id is too long";
  if (isMistral && ids.some((id) => !/^[a-zA-Z0-9]{9}$/.test(id)))
    yield "a call id must be 9 letters or digits";

  let unanswered = [];

  for (const [index, message] of messages.entries()) {
    const { role, content, tool_calls, reasoning_content } = message;

    if (role === "tool") {
      if (message.tool_call_id !== unanswered.shift()) yield "calls and results do not pair";
      if (typeof content !== "string") yield "a result must be text";
      continue;
    }

    if (unanswered.length > 0) yield "calls and results do not pair";
    unanswered = tool_calls?.map(({ id }) => id) ?? [];

    if (isMistral && role === "user" && messages[index - 1]?.role === "tool")
      yield "a user cannot follow a tool";
    if (isMistral && reasoning_content !== undefined) yield "reasoning_content is not a field";
    if (model.includes("deepseek") && tool_calls && reasoning_content === undefined)
      yield "reasoning_content must be passed back";
  }

  if (unanswered.length > 0) yield "calls and results do not pair";
}

function* events({ thinking, text, calls, error }, _sign, { model, stream_options }) {
  const chunk = (members) => ({ id: "c", created: 1, model, ...members });
  const choice = (delta, finish_reason) => chunk({ choices: [{ index: 0, delta, finish_reason }] });

  if (thinking) yield choice({ reasoning_content: thinking });
  for (const content of text ? halves(text) : []) yield choice({ content });
  if (error) return yield error;

  for (const [index, { id, name, input }] of calls.entries()) {
    const call = { index, id, function: { name, arguments: JSON.stringify(input) } };
    yield choice({ tool_calls: [call] });
  }

  yield choice({}, calls.length > 0 ? "tool_calls" : "stop");

  if (stream_options?.include_usage) {
    const prompt_tokens_details = { cached_tokens: 40 };
    yield chunk({
      choices: [],
      usage: { prompt_tokens: 100, completion_tokens: 7, prompt_tokens_details },
    });
  }

  yield "[DONE]";
}

/** Chat Completions. A model with "mistral" or "deepseek" in its name adds that vendor's rules. */
export const completions = {
  ...OPENAI_BASICS,
  provider: "openaicompatible",
  model: "deepseek-reasoner",
  models: () => ({ data: [{ id: "first" }, { id: "second" }] }),
  refusals,
  events,
};
