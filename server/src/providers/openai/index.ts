import { accountHealthy, apiKeyProvider, keyFromEnvironment } from "patchbay";
import { defineModelType } from "patchbay/models";
import { z } from "zod";
import { BASE_URL, CODEX_URL, createModel, readError } from "./model";
import { AUTH_URL, isSignedIn, signIn } from "./sign-in";

const Models = z.object({ data: z.array(z.object({ id: z.string(), created: z.number() })) });

/** The list does not say what a model can do, so its name has to. */
const NOT_FOR_CHAT =
  /embedding|moderation|whisper|tts|transcribe|audio|realtime|dall-e|image|sora|^(babbage|davinci)/;

export default apiKeyProvider({
  id: "openai",
  name: "OpenAI",
  icon: "brain",
  color: "10A37F",
  logo: { type: "svgLogos", slug: "openai-icon" },
  website: {
    tagline: "Chat with GPT models",
    description: "Run chats on OpenAI's models, through the Responses API.",
    category: "models",
    useCases: ["Run chats on GPT models"],
    public: true,
    notes: [
      "Signing in with ChatGPT is unofficial. It follows the device sign-in of OpenAI's Codex, which may change without notice, and OpenAI does not say that other products may use it.",
      "It is offered only when the operator sets `PATCHBAY_OPENAI_CLIENT_ID`. Patchbay ships no client id.",
      "A signed-in account's chats go to the Codex backend. It lists no models, so name one yourself, and its health shows only that the sign-in has not ended.",
    ],
  },
  checks: {
    against:
      "A scripted server, and OpenAI's OpenAPI description. The sign-in has only a scripted server, written from Codex's source",
  },
  dashboardUrl: "https://platform.openai.com/api-keys",
  instructionText: "Enter an API key from the OpenAI platform.",
  baseUrl: BASE_URL,
  addresses: { auth: AUTH_URL, codex: CODEX_URL },
  oauth: signIn,
  readError,
  environment: keyFromEnvironment(["OPENAI_API_KEY"], { addressIn: "OPENAI_BASE_URL" }),
  account: {
    widget: {
      async check({ account, http }) {
        // Reaching this point means that an expired token was refreshed. That token must not be
        // sent to the API.
        if (isSignedIn(account)) return accountHealthy("Signed in with ChatGPT");

        await http.get("/models", { schema: Models });

        return accountHealthy();
      },
    },
  },
  assetTypes: [defineModelType()],

  async browse(_params, { account, http }) {
    if (account && isSignedIn(account)) {
      return {
        items: [],
        message:
          "A ChatGPT sign-in lists no models. Name one that Codex offers, as openai/<model>.",
      };
    }

    // The API gives the whole list at once.
    const { data } = await http.get("/models", { schema: Models });

    return {
      items: data
        .filter(({ id }) => !NOT_FOR_CHAT.test(id))
        .sort((a, b) => b.created - a.created)
        .map(({ id }) => ({ id, name: id })),
    };
  },

  createModel,
});
