import { z } from "patchbay";
import { startModel } from "../model";
import { testProvider } from "../providers";

/** A provider whose tools do what `work` holds, and a record of what ran. */
export function makeWorkshop() {
  const workshop = { ran: [], work: {} };

  const toolOf = (tool, name, options) =>
    tool({
      name: `shop_${name}`,
      description: "Does what the test says.",
      input: z.looseObject({}),
      ...options,
      run(input, context) {
        workshop.ran.push(name);

        return workshop.work[name]?.(input, context) ?? `${name} done`;
      },
    });

  workshop.provider = testProvider("shop", {
    tools: (tool) => [
      toolOf(tool, "read", { readOnly: true }),
      toolOf(tool, "write"),
      toolOf(tool, "pay", { requiresApproval: true }),
      toolOf(tool, "hasty", { requiresApproval: true, timeoutMs: 400 }),
    ],
  });

  workshop.reset = () => Object.assign(workshop, { ran: [], work: {} });

  workshop.open = async (server, model) => {
    const scene = await server.newScene();
    await scene.connect("shop", { api_key: "shop-secret-key" });
    const chatId = model && (await scene.chat(model));

    return { scene, chatId, path: `/api/chats/${chatId}` };
  };

  return workshop;
}

/** A model that makes these calls for the first message, repeats their results, and then says "Hello". */
export const modelCalling = (...calls) =>
  startModel(({ results, messages, last }) => {
    if (results.length > 0 && last.role === "tool")
      return results.map(({ content }) => content).join(" | ");

    return messages.length === 2 ? { calls: calls.map((name) => [name, {}]) } : "Hello";
  });

export const resultsIn = (chat) =>
  chat.messages
    .flatMap(({ parts }) => parts)
    .filter(({ type }) => type === "tool_result")
    .map(({ result }) => result.content[0].text);

export const errorIn = (chat) => chat.messages.at(-1).parts.at(-1).error;
