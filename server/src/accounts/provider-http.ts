import type { ClientConfig } from "../job-provider";
import { Http, type OutgoingRequest } from "../lib/http/http";
import { baseUrlOf } from "../providers/addresses";
import { credentialFieldOf } from "../providers/definition";
import type { ProviderApi, UnifiedProvider } from "../providers/unified";
import type { Account } from "./accounts";

/** An OAuth account's current tokens. `renew` returns whether to retry a rejected request. */
export interface RenewableToken {
  value: string;
  further: Record<string, string>;
  renew(): Promise<boolean>;
}

/** The account is copied, since provider code may mutate what it receives. */
export function clientConfigOf(
  provider: UnifiedProvider,
  account: Account | undefined,
  token?: RenewableToken,
): ClientConfig {
  const urls = { baseUrl: baseUrlOf(provider), addresses: { ...provider.addresses } };
  if (!account) return { credential: "", fields: {}, ...urls };

  const asset = structuredClone(account.asset);
  if (token) Object.assign(asset.fields, token.further, { access_token: token.value });

  const credential = token?.value ?? String(asset.fields[credentialFieldOf(provider)] ?? "");

  return { credential, fields: asset.fields, accountId: account.id, account: asset, ...urls };
}

/**
 * An HTTP client for the provider's `api` that sends the account's credential. Without an `api`, it
 * takes absolute URLs and sends no credential.
 */
export function httpFor(
  provider: UnifiedProvider,
  { credential, account }: Pick<ClientConfig, "credential" | "account">,
  token?: RenewableToken,
): Http {
  const { api, addresses } = provider;
  if (!api) return new Http({ addresses });

  return new Http({
    service: provider.name,
    baseUrl:
      typeof api.baseUrl === "function" ? account && api.baseUrl(account.fields) : api.baseUrl,
    addresses,
    headers: api.headers,
    readError: api.readError,
    authorize: (request) =>
      credential ? addKey(request, token?.value ?? credential, api) : undefined,
    renewCredential: token && (() => token.renew()),
  });
}

function addKey({ url, headers }: OutgoingRequest, key: string, api: ProviderApi): void {
  const location = api.sendKeyAs ?? { header: "authorization", prefix: "Bearer " };

  if ("query" in location) url.searchParams.set(location.query, key);
  else headers.set(location.header, (location.prefix ?? "") + key);
}
