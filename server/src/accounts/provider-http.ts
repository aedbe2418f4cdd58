import type { ClientConfig } from "../job-provider";
import { Http, type OutgoingRequest } from "../lib/http/http";
import { baseUrlOf } from "../providers/addresses";
import { credentialFieldOf } from "../providers/definition";
import type { ProviderApi, UnifiedProvider } from "../providers/unified";
import type { Account } from "./accounts";

/** An OAuth account's current tokens. `renew` says whether a refused request is worth repeating. */
export interface RenewableToken {
  value: string;
  further: Record<string, string>;
  renew(): Promise<boolean>;
}

/** A copy of the account for provider code, which is free to change what it is given. */
export function clientConfigOf(
  provider: UnifiedProvider,
  account: Account | undefined,
  token?: RenewableToken,
): ClientConfig {
  const places = { baseUrl: baseUrlOf(provider), addresses: { ...provider.addresses } };
  if (!account) return { credential: "", fields: {}, ...places };

  const asset = structuredClone(account.asset);
  if (token) Object.assign(asset.fields, token.further, { access_token: token.value });

  const credential = token?.value ?? String(asset.fields[credentialFieldOf(provider)] ?? "");

  return { credential, fields: asset.fields, accountId: account.id, account: asset, ...places };
}

/** The provider's `api` with one account's credential. With no `api`, it takes whole URLs and adds nothing. */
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
  const place = api.sendKeyAs ?? { header: "authorization", prefix: "Bearer " };

  if ("query" in place) url.searchParams.set(place.query, key);
  else headers.set(place.header, (place.prefix ?? "") + key);
}
