import { startService } from "./service";

const LEGAL_NAME = /^[a-zA-Z][a-zA-Z0-9_]{0,63}$/;

/**
 * A model server in the Chat Completions wire format. `script(request)` gives the answer: text,
 * `{ calls: [[name, input]] }`, `{ chunks }` for an async iterable of deltas, or a Response.
 * An object may also have `usage`, or an `error` that breaks the stream off. It refuses what vendors refuse.
 */
export function startModel(script) {
  const requests = [];
  let callCount = 0;

  const service = startService(async ({ path, text, headers }) => {
    if (path === "/v1/models") return { data: [{ id: "scripted", owned_by: "tests" }] };
    if (path !== "/v1/chat/completions") return new Response("Not found", { status: 404 });

    const body = JSON.parse(text);
    const turn = body.messages.slice(
      body.messages.findLastIndex(({ role }) => role === "assistant") + 1,
    );
    const request = {
      ...body,
      headers,
      last: body.messages.at(-1),
      results: turn.filter(({ role }) => role === "tool"),
    };
    requests.push(request);

    const refusal = refusalOf(body);
    if (refusal) return Response.json({ error: { message: refusal } }, { status: 400 });

    const answer = await script(request);
    if (answer instanceof Response) return answer;

    const toolCalls = answer.calls?.flatMap(([name, input, id = `call_${++callCount}`], index) => {
      const json = typeof input === "string" ? input : JSON.stringify(input);

      return [
        {
          tool_calls: [
            { index, id, type: "function", function: { name, arguments: json.slice(0, 1) } },
          ],
        },
        { tool_calls: [{ index, function: { arguments: json.slice(1) } }] },
      ];
    });

    const deltas =
      toolCalls ??
      answer.chunks ??
      answer.match(/.{1,3}/gsu)?.map((content) => ({ content })) ??
      [];

    return new Response(stream(deltas, toolCalls ? "tool_calls" : "stop", answer), {
      headers: { "content-type": "text/event-stream" },
    });
  });

  return { ...service, url: `${service.url}/v1`, requests };
}

async function* stream(deltas, finish, { usage, error }) {
  const event = (delta, finish_reason) =>
    `data: ${JSON.stringify({ id: "c", object: "chat.completion.chunk", created: 1, model: "scripted", choices: [{ index: 0, delta, finish_reason }] })}\n\n`;

  for await (const delta of deltas) yield event(delta, null);

  if (error) return yield `data: ${JSON.stringify({ error: { message: error } })}\n\n`;

  yield event({}, finish);
  if (usage) yield `data: ${JSON.stringify({ choices: [], usage })}\n\n`;
  yield "data: [DONE]\n\n";
}

function refusalOf({ tools, messages }) {
  if (tools?.length === 0 || tools?.length > 128) return "tools must have 1 to 128 entries";

  for (const { function: tool } of tools ?? []) {
    if (!LEGAL_NAME.test(tool.name)) return `illegal tool name ${tool.name}`;
    if (tool.parameters.type !== "object") return `${tool.name} has no object at its root`;
    if (JSON.stringify(tool.parameters).includes('"assetType":"'))
      return "unknown keyword assetType";
  }

  let unanswered = [];

  for (const message of [...messages, { role: "user" }]) {
    if (message.role === "tool") {
      if (message.tool_call_id !== unanswered.shift()) return "a tool message answers no call";
    } else {
      if (unanswered.length > 0) return "a tool call has no result";
      unanswered = message.tool_calls?.map(({ id }) => id) ?? [];
      if (new Set(unanswered).size < unanswered.length) return "two tool calls share an id";
    }
  }
}
