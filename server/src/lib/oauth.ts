/** How a provider describes its service's OAuth. Most need only the two URLs and a way to name the account. */
import type { Http } from "./http/http";
import type { JsonObject } from "./json";

/** Patchbay's registration with the service. */
export interface OAuthApp {
  clientId: string;
  clientSecret?: string;
}

export interface TokenPair {
  accessToken: string;
  refreshToken?: string;
}

export interface GrantTokens extends TokenPair {
  /** Additional tokens from the sign-in, keyed by the account field in which provider code finds each. */
  further?: Record<string, TokenPair>;
}

/** Whose account a token belongs to. */
export interface OAuthIdentity {
  /** The service's own id, which must not change. It tells a reconnection from another account. */
  id: string;
  /** What the service calls the account, such as its email address. */
  name: string;
  /** Plain values to keep on the account, such as a workspace's address. */
  fields?: JsonObject;
}

/**
 * Where one account signs in, and Patchbay's registration there. The outbound guard checks all of
 * these URLs.
 */
export interface DiscoveredOAuth {
  app: OAuthApp;
  endpoints: Pick<
    OAuthDefinition,
    "issuer" | "authorizeUrl" | "tokenUrl" | "revokeUrl" | "clientAuth"
  >;
  /** The service promises `iss` in its callbacks, so one without it is refused. */
  sendsIssuer: boolean;
  scopes: string[];
  /** What the tokens are for, by RFC 8707. */
  resource: string;
  /** Plain values to keep on the account once it has signed in. */
  fields?: JsonObject;
}

export interface OAuthContext {
  app: OAuthApp;
  /** The provider's `addresses`, and that of its `api` as `base`, wherever the operator has put them. */
  addresses: Record<string, string>;
  /** Posts a form to `tokenUrl` as this app, and returns the reply. It is what each hook does by default. */
  requestTokens(grantType: string, parameters: Record<string, string>): Promise<JsonObject>;
}

export interface DeviceCode {
  /** Kept encrypted, and handed back to `poll`. */
  deviceCode: string;
  userCode: string;
  verificationUrl: string;
  /** The same page with the code filled in. */
  verificationUrlComplete?: string;
  expiresInSeconds?: number;
  intervalSeconds?: number;
}

/**
 * A hook that gets tokens returns a standard OAuth token response: `access_token`, and optionally
 * `refresh_token`, `expires_in` and `scope`; or else `error`, such as `invalid_grant`. Any other
 * tokens to keep go in `further_tokens`, as `{ name: { access_token, refresh_token? } }`.
 */
export interface OAuthDefinition {
  tokenUrl: string;
  /** Offers the code flow. */
  authorizeUrl?: string;
  /** Offers the device flow of RFC 8628. */
  deviceUrl?: string;
  /** Where a removed account's grant is revoked, by RFC 7009. */
  revokeUrl?: string;
  /** Names the account by OpenID's claims, or by `id` and `login`. */
  userinfoUrl?: string;
  /** When given, a callback's `iss` must be this. */
  issuer?: string;

  /** Where an operator registers an app, and anything that they must know there. */
  setupUrl?: string;
  setupHint?: string;

  /** Further scopes, by the `service` that an account type names. */
  services?: Record<string, string[]>;
  /** The default is a space. */
  scopeSeparator?: string;
  authorizeParams?: Record<string, string>;
  /** Where the app's secret goes. The default is the body. */
  clientAuth?: "body" | "basic";
  /** Only for a service that refuses PKCE's parameters. */
  pkce?: false;
  /**
   * Set it to false for a service that revokes the grant when a refresh token is used twice: a slow
   * refresh is then awaited, and not retried in parallel.
   */
  overlapRefreshes?: false;
  /** The sign-in exists only on a server whose operator has set `PATCHBAY_<ID>_CLIENT_ID`. The account needs a form too. */
  optIn?: boolean;

  /** Converts a non-standard token response to the standard form. */
  readTokens?(reply: JsonObject): JsonObject;
  /** The default reads `userinfoUrl`, or else the ID token. `http` carries the new token. */
  identify?(context: {
    accessToken: string;
    reply: JsonObject;
    http: Http;
  }): OAuthIdentity | Promise<OAuthIdentity>;

  /** Changes the address that the person is sent to. It must keep `state` somewhere in it. */
  authorize?(url: URL): URL;
  exchange?(
    callback: { params: Record<string, string>; redirectUri: string; codeVerifier: string },
    context: OAuthContext,
  ): Promise<JsonObject>;

  /** `accessToken` is the one in use, for a service that may answer without a new one. */
  refresh?(
    refreshToken: string,
    context: OAuthContext & { accessToken: string },
  ): Promise<JsonObject>;
  revoke?(tokens: GrantTokens, context: OAuthContext): Promise<void>;

  /** Offers a device flow that is not RFC 8628's. While it waits, `poll` gives `{ error: "authorization_pending" }`. */
  device?: {
    start(scopes: string[], context: OAuthContext): Promise<DeviceCode>;
    poll(code: DeviceCode, context: OAuthContext): Promise<JsonObject>;
  };
}
