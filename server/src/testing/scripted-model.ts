/** A model server in the Chat Completions format that makes one given call, and then says so. */
import { z } from "zod";
import type { JsonObject } from "../lib/json";
import { SEARCH_TOOL_NAME } from "../tools/search/search";

const ChatRequest = z.object({
  tools: z.array(z.object({ function: z.object({ name: z.string() }) })).default([]),
  messages: z.array(z.object({ tool_call_id: z.string().optional() })),
});

export interface ScriptedModel extends Disposable {
  baseUrl: string;
}

export function startScriptedModel(tool: string, input: JsonObject): ScriptedModel {
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(request): Promise<Response> {
      const { tools, messages } = ChatRequest.parse(await request.json());
      const answered = messages.map((message) => message.tool_call_id);
      const isOffered = tools.some((offered) => offered.function.name === tool);

      if (answered.includes("call")) return stream({ content: "Done." }, "stop");

      // A large toolset has to be searched first.
      return isOffered || answered.includes("search")
        ? callOf("call", tool, input)
        : callOf("search", SEARCH_TOOL_NAME, { query: tool });
    },
  });

  return { baseUrl: `${server.url.origin}/v1`, [Symbol.dispose]: () => void server.stop(true) };
}

function callOf(id: string, name: string, input: JsonObject): Response {
  const call = { index: 0, id, function: { name, arguments: JSON.stringify(input) } };

  return stream({ tool_calls: [call] }, "tool_calls");
}

function stream(delta: JsonObject, finishReason: string): Response {
  const chunk = JSON.stringify({ choices: [{ index: 0, delta, finish_reason: finishReason }] });

  return new Response(`data: ${chunk}\n\ndata: [DONE]\n\n`, {
    headers: { "content-type": "text/event-stream" },
  });
}
