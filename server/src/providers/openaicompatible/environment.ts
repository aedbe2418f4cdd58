import type { EnvironmentAccount, EnvironmentContext } from "patchbay";

const OLLAMA_PORT = "11434";

/** One account for each server that the environment names. Each gets its own key alone. */
export function serversInEnvironment({ read }: EnvironmentContext): EnvironmentAccount[] {
  const gateway = read("OPENAI_BASE_URL");
  const routerKey = read("OPENROUTER_API_KEY");
  const ollama = read("OLLAMA_HOST");
  const accounts: EnvironmentAccount[] = [];

  // OpenAI's own address is the `openai` provider's.
  if (gateway && URL.parse(gateway)?.origin !== "https://api.openai.com") {
    accounts.push({
      variable: "OPENAI_BASE_URL",
      fields: { base_url: gateway, api_key: read("OPENAI_API_KEY") },
    });
  }

  if (routerKey) {
    accounts.push({
      variable: "OPENROUTER_API_KEY",
      fields: { base_url: "https://openrouter.ai/api/v1", api_key: routerKey },
    });
  }

  if (ollama) accounts.push({ variable: "OLLAMA_HOST", fields: { base_url: ollamaUrl(ollama) } });

  return accounts;
}

/** The variable may lack a scheme and a port, and often holds the address that Ollama listens on. */
function ollamaUrl(host: string): string {
  const hasScheme = host.includes("://");
  const url = URL.parse(hasScheme ? host : `http://${host.replace(/^:/, "127.0.0.1:")}`);
  if (!url) return host;

  if (!hasScheme && !/:\d+(\/|$)/.test(host)) url.port = OLLAMA_PORT;
  if (["0.0.0.0", "[::]"].includes(url.hostname)) url.hostname = "127.0.0.1";

  return url.href.replace(/(\/v1)?\/*$/, "/v1");
}
