import { accountHealthy, browseAccounts, defineAssetType, defineUnifiedProvider } from "patchbay";
import { defineModelType } from "patchbay/models";
import { z } from "zod";
import { serversInEnvironment } from "./environment";
import { apiRoot, createModel } from "./model";

const Models = z.object({
  data: z.array(z.object({ id: z.string(), owned_by: z.string().nullish() })),
});

const account = defineAssetType({
  id: "account",
  name: "Model Server",
  namePlural: "Model Servers",
  icon: "server.rack",
  scope: "org",
  crud: {
    create: {
      method: "form",
      buttonLabel: "Add Server",
      fields: [
        {
          id: "base_url",
          label: "Base URL",
          description: "The address before /chat/completions",
          type: { kind: "url", placeholder: "http://localhost:11434/v1" },
          required: true,
        },
        {
          id: "api_key",
          label: "API Key",
          description: "Leave it empty if the server needs none",
          type: { kind: "secret" },
        },
        { id: "name", label: "Display Name", type: { kind: "text" } },
      ],
    },
    edit: true,
    delete: { confirm: "Remove this model server? Chats that use it will stop working." },
  },
  widget: {
    check: ({ http }) => http.get("/models", { schema: Models }).then(() => accountHealthy()),
  },
});

export default defineUnifiedProvider({
  id: "openaicompatible",
  name: "OpenAI-compatible",
  icon: "brain",
  color: "475569",
  website: {
    tagline: "Chat with any model behind a Chat Completions API",
    description: "Connect Ollama, vLLM, OpenRouter or any other server that speaks this format.",
    category: "models",
    useCases: ["Run chats on a local model", "Reach many vendors through one gateway"],
    public: true,
  },
  checks: { against: "A scripted server, and OpenAI's OpenAPI description" },
  auth: { type: "custom" },
  instructionText: "Enter the server's base URL, and its key if it has one.",
  assetTypes: [account, defineModelType()],
  environment: serversInEnvironment,
  api: { baseUrl: (fields) => apiRoot(fields.base_url) },

  async browse({ type, sceneId }, { account, http }) {
    if (type === "account" || !account) return browseAccounts(sceneId, "openaicompatible");

    const { data } = await http.get("/models", { schema: Models });

    return {
      items: data.map(({ id, owned_by }) => ({ id, name: id, description: owned_by ?? undefined })),
    };
  },

  createModel,
});
