import { defineApiKeyAccount, defineUnifiedProvider, type ToolDeclaration } from "patchbay";

const noArguments = { type: "object", properties: {} };

const tools: ToolDeclaration[] = [
  { name: "kiln_fire", description: "Heat the kiln, step by step.", inputSchema: noArguments },
  {
    name: "kiln_get_heat",
    description: "The kiln's heat.",
    inputSchema: noArguments,
    readOnly: true,
  },
];

export default defineUnifiedProvider({
  id: "kiln",
  name: "Kiln",
  icon: "flame",
  color: "DC2626",
  auth: { type: "api_key" },
  assetTypes: [defineApiKeyAccount({ provider: "Kiln", keyDescription: "On the door" })],

  async initialize({ account }) {
    if (!account) return null;

    let degrees = 20;

    return {
      tools,
      contextMessage: "The kiln keeps its heat for the length of this chat.",
      streamingToolNames: ["kiln_fire"],
      client: {
        executeTool: async () => ({ content: [{ type: "text", text: `${degrees} °C` }] }),
        async *executeToolStreaming() {
          while (degrees < 900) {
            degrees += 220;
            yield `${degrees} °C\n`;
          }
        },
      },
      cleanup() {
        degrees = 20;
      },
    };
  },
});
