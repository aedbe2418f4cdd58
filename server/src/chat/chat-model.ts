import { accountsOf, chooseAccount, type OrgAccounts } from "../accounts/accounts";
import type { Binding } from "../accounts/binding";
import { invalidField, quote } from "../lib/errors";
import { needsAccount, requireActive } from "../providers/definition";
import type { ProviderRegistry } from "../providers/registry";

export interface ChatModel {
  binding: Binding;
  /** The vendor's id for the model, which may contain slashes. */
  modelId: string;
}

/** Finds the provider behind `provider/model`, and the account that is billed. */
export function resolveModel(
  registry: ProviderRegistry,
  org: OrgAccounts,
  { sceneId, model, accountId }: { sceneId: string; model: string; accountId?: string | null },
): ChatModel {
  const [providerId, ...rest] = model.split("/");
  const modelId = rest.join("/");
  const provider = registry.find(providerId);

  if (!provider?.createModel || !modelId) {
    const sources = registry.list().filter(({ createModel }) => createModel);

    throw invalidField(
      "model",
      `${quote(model)} does not name a model.`,
      `Write provider/model, with one of these providers: ${sources.map(({ id }) => id).join(", ")}.`,
    );
  }

  requireActive(provider);

  const accounts = accountsOf(org, provider);
  const isAccountless = accounts.length === 0 && !accountId && !needsAccount(provider);
  const account = isAccountless ? undefined : chooseAccount(provider, accounts, accountId);

  return {
    modelId,
    binding: { provider, sceneId, account, redactor: account?.redactor ?? org.redactor },
  };
}
