import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import { z } from "zod";
import { browseAccounts } from "../../lib/account-assets";
import { accountHealthy, defineAssetType } from "../base";
import { defineUnifiedProvider } from "../unified";

const Models = z.object({
  data: z.array(z.object({ id: z.string(), owned_by: z.string().nullish() })),
});

/** People often paste the address of the endpoint rather than of the API. */
function apiRoot(baseUrl: string): string {
  return baseUrl.replace(/(\/chat\/completions)?\/*$/, "");
}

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

const model = defineAssetType({
  id: "model",
  name: "Model",
  namePlural: "Models",
  icon: "brain",
  parent: "account",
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
  auth: { type: "custom" },
  instructionText: "Enter the server's base URL, and its key if it has one.",
  assetTypes: [account, model],
  api: { baseUrl: (fields) => apiRoot(fields.base_url) },

  async browse({ type, sceneId }, { account, http }) {
    if (type === "account" || !account) return browseAccounts(sceneId, "openaicompatible");

    const { data } = await http.get("/models", { schema: Models });

    return {
      items: data.map(({ id, owned_by }) => ({ id, name: id, description: owned_by ?? undefined })),
    };
  },

  createModel: (modelId, { credential, fields }) =>
    createOpenAICompatible({
      name: "openaicompatible",
      baseURL: apiRoot(fields.base_url),
      apiKey: credential || undefined,
    }).chatModel(modelId),
});
