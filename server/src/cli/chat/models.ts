import type { AssetView } from "../../assets/asset-view";
import type { BrowsePage } from "../../assets/browse/page";
import { notFound, PatchbayError } from "../../lib/errors";
import type { ProviderView } from "../../tools/catalogue";
import { type Choice, choose } from "./choose";
import type { ChatOptions, Client } from "./context";

export interface ModelChoice {
  model: string;
  accountId?: string;
}

/** Chooses the model and the account that is billed, prompting only for what is ambiguous. */
export async function chooseModel(
  client: Client,
  sceneId: string,
  { model, account }: Pick<ChatOptions, "model" | "account">,
): Promise<ModelChoice> {
  const accounts = await modelAccounts(client, sceneId, model?.split("/")[0]);
  const named = accounts.filter(
    ({ id, accountId, name }) => !account || [id, accountId, name].includes(account),
  );

  if (account && named.length === 0) {
    const names = accounts.map(({ name }) => name).join(", ");

    throw notFound("model account", account, names && `There are: ${names}.`);
  }

  if (!model) return chooseBrowsed(client, sceneId, named);

  // The server knows whether this model needs an account, and says so if it does.
  if (named.length === 0) return { model };

  const choices = named.map(({ name, accountId }) => ({ label: name, value: accountId }));

  return { model, accountId: await choose(client, "account", choices) };
}

async function modelAccounts(
  { api }: Client,
  sceneId: string,
  providerId: string | undefined,
): Promise<AssetView[]> {
  const { items } = await api.send<{ items: ProviderView[] }>("GET", "/api/providers");
  const types = items
    .filter(({ id, hasModels }) => hasModels && id === (providerId ?? id))
    .map(({ id }) => `${id}/account`);

  const lists = await Promise.all(
    types.map((type) => api.list<AssetView>(`/api/scenes/${sceneId}/assets`, { type })),
  );

  return lists.flat();
}

async function chooseBrowsed(
  client: Client,
  sceneId: string,
  accounts: AssetView[],
): Promise<ModelChoice> {
  if (accounts.length === 0) {
    throw new PatchbayError("not_connected", "This scene has no account with models.", {
      suggestion: `Connect one at ${client.api.url}.`,
    });
  }

  const lists = await Promise.all(accounts.map((account) => modelsOf(client, sceneId, account)));
  if (lists.flat().length > 0) return choose(client, "model", lists.flat());

  throw new PatchbayError("not_found", "No account lists a model.", {
    suggestion: "Name one with --model provider/model.",
  });
}

/** If one account fails, the others' models are still listed. */
async function modelsOf(
  { api, screen }: Client,
  sceneId: string,
  { type, name, accountId = "" }: AssetView,
): Promise<Choice<ModelChoice>[]> {
  const [provider] = type.split("/");
  const choices: Choice<ModelChoice>[] = [];
  let cursor: string | undefined;

  do {
    const query = new URLSearchParams({ sceneId, accountId, type: "model" });
    if (cursor) query.set("cursor", cursor);

    const page = await api.send<BrowsePage>("GET", `/api/providers/${provider}/browse?${query}`);
    if (page.error) screen.line(page.error, "yellow");

    for (const { id } of page.items) {
      const model = `${provider}/${id}`;
      choices.push({ label: `${model} (${name})`, value: { model, accountId } });
    }

    cursor = page.nextCursor;
  } while (cursor);

  return choices;
}
