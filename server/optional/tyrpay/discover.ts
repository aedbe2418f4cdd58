import { Http, HttpError, PatchbayError, quote } from "patchbay";
import { z } from "zod";
import type { ModelService, ZeroG } from "./zero-g";

export const DiscoverInput = z.object({
  model: z.string().min(1).describe("Its name, with or without its maker's prefix"),
  limit: z.int().min(1).max(50).default(10),
});

export const NO_TEE_EXECUTION =
  'Execution through "0g-teetls" is not configured: Patchbay proves calls with its zkTLS prover alone.';

const PROBE_MS = 3_000;

export async function discoverEndpoints(
  zeroG: ZeroG,
  { model, limit }: z.output<typeof DiscoverInput>,
): Promise<object> {
  const serves = (name: string): boolean =>
    `/${name}`.toLowerCase().endsWith(`/${model.toLowerCase()}`);

  const offered = (await zeroG.listServices()).filter(
    (service) =>
      serves(service.model) &&
      /^Tee(ML|TLS)$/i.test(service.verifiability) &&
      URL.canParse(service.url),
  );
  const reachable = await Promise.all(offered.map(({ url }) => answers(url)));

  const endpoints = offered
    .filter((_service, index) => reachable[index])
    .slice(0, limit)
    .map(toEndpoint);
  const [recommended = null] = endpoints;

  return {
    endpoints,
    recommended,
    ...recommended,
    userStatus: recommended ? "ENDPOINT_READY" : "NO_ENDPOINT_FOUND",
    userMessage: recommended
      ? `Commit to this host, path, method and model exactly. ${NO_TEE_EXECUTION}`
      : `0G lists ${offered.length} endpoints for ${quote(model)}, and none answers.`,
  };
}

function toEndpoint({ url, model, provider, verifiability }: ModelService): object {
  const { host, pathname } = new URL(url);

  return {
    host,
    path: `${pathname.replace(/\/+$/, "")}/v1/proxy/chat/completions`,
    method: "POST",
    model,
    verifiability,
    providerOptions: { providerAddress: provider },
  };
}

/** A live endpoint refuses an unpaid request, and that is enough to show that it is up. */
async function answers(url: string): Promise<boolean> {
  try {
    await new Http().request("HEAD", url, { timeoutMs: PROBE_MS });

    return true;
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return thrown instanceof HttpError && thrown.status < 500;
  }
}
