import * as oauth from "oauth4webapi";
import { z } from "zod";
import { messageOf, PatchbayError } from "../../lib/errors";
import { replyError } from "../../lib/http/errors";
import type { JsonObject } from "../../lib/json";
import type { DeviceCode, OAuthApp, OAuthContext, OAuthIdentity, TokenPair } from "../../lib/oauth";
import { addressesOf } from "../../providers/addresses";
import type { OAuthProvider } from "../../providers/oauth-definition";
import type { AccountsContext } from "../context";
import { Redactor } from "../secrets/redactor";
import { requireApp } from "./apps";
import { identify } from "./identify";
import {
  describeOAuthError,
  type OAuthError,
  oauthErrorIn,
  readOAuthBody,
  type StoredTokens,
  secretsIn,
  type Tokens,
  toTokens,
} from "./token-reply";

const DEVICE_GRANT = "urn:ietf:params:oauth:grant-type:device_code";

const WebUrl = z.url({ protocol: /^https?$/ });

const DeviceCodeSchema = z.object({
  deviceCode: z.string().min(1),
  userCode: z.string().min(1),
  verificationUrl: WebUrl,
  verificationUrlComplete: WebUrl.optional().catch(undefined),
  expiresInSeconds: z.coerce.number().positive().optional().catch(undefined),
  intervalSeconds: z.coerce.number().positive().optional().catch(undefined),
});

/** Safe because registration and discovery allow plain HTTP only for endpoints on loopback. */
const TRANSPORT = { [oauth.allowInsecureRequests]: true };

/** A client for a new sign-in, or with `clientId` for the OAuth app that an earlier one used. */
export async function createOAuthClient(
  app: AccountsContext,
  orgId: string,
  owner: OAuthProvider,
  clientId?: string,
): Promise<OAuthClient> {
  return new OAuthClient(app, orgId, owner, await requireApp(app, orgId, owner, clientId));
}

/** An OAuth client for one service and app. Each step is standard unless the provider overrides it. */
export class OAuthClient {
  /** The first three arguments of every oauth4webapi request. */
  private readonly parties: [oauth.AuthorizationServer, oauth.Client, oauth.ClientAuth];
  private readonly context: OAuthContext;
  private readonly service: string;

  constructor(
    private readonly app: Pick<AccountsContext, "log" | "confine">,
    private readonly orgId: string,
    private readonly owner: OAuthProvider,
    readonly oauthApp: OAuthApp,
  ) {
    const { tokenUrl, deviceUrl, revokeUrl, issuer = tokenUrl, clientAuth } = owner.oauth;
    const { clientId, clientSecret } = oauthApp;
    const withSecret = clientAuth === "basic" ? oauth.ClientSecretBasic : oauth.ClientSecretPost;
    const auth = clientSecret ? withSecret(clientSecret) : oauth.None();
    const server = {
      issuer,
      token_endpoint: tokenUrl,
      device_authorization_endpoint: deviceUrl,
      revocation_endpoint: revokeUrl,
    };

    this.service = `${owner.name}'s sign-in server`;
    this.parties = [server, { client_id: clientId }, auth];
    this.context = {
      app: oauthApp,
      addresses: addressesOf(owner),
      requestTokens: (grantType, parameters) => this.requestTokens(grantType, parameters),
    };
  }

  authorizationUrl(request: {
    redirectUri: string;
    scopes: string[];
    state: string;
    codeVerifier: string;
  }): Promise<string> {
    const { authorizeUrl = "", authorizeParams, pkce, authorize } = this.owner.oauth;

    return this.run([], async () => {
      const url = new URL(authorizeUrl);
      const challenge = await oauth.calculatePKCECodeChallenge(request.codeVerifier);

      const parameters = {
        response_type: "code",
        ...authorizeParams,
        client_id: this.oauthApp.clientId,
        redirect_uri: request.redirectUri,
        state: request.state,
        ...this.scopeParameter(request.scopes),
        ...(pkce !== false && { code_challenge: challenge, code_challenge_method: "S256" }),
      };
      for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);

      return WebUrl.parse(String(authorize ? authorize(url) : url));
    });
  }

  exchange(callback: {
    params: Record<string, string>;
    redirectUri: string;
    codeVerifier: string;
  }): Promise<Tokens | OAuthError> {
    const { params, redirectUri, codeVerifier } = callback;
    const { exchange, pkce } = this.owner.oauth;

    return this.getTokens([params.code, codeVerifier], () =>
      exchange
        ? exchange(callback, this.context)
        : this.requestTokens("authorization_code", {
            code: params.code ?? "",
            redirect_uri: redirectUri,
            ...(pkce !== false && { code_verifier: codeVerifier }),
          }),
    );
  }

  get mayOverlapRefreshes(): boolean {
    return this.owner.oauth.overlapRefreshes !== false;
  }

  refresh({ accessToken, refreshToken }: Required<TokenPair>): Promise<Tokens | OAuthError> {
    return this.getTokens(
      [accessToken, refreshToken],
      () =>
        this.owner.oauth.refresh?.(refreshToken, { ...this.context, accessToken }) ??
        this.requestTokens("refresh_token", { refresh_token: refreshToken }),
    );
  }

  startDevice(scopes: string[]): Promise<DeviceCode> {
    return this.run([], async () => {
      const parsed = DeviceCodeSchema.safeParse(
        await (this.owner.oauth.device?.start(scopes, this.context) ??
          this.requestDeviceCode(scopes)),
      );
      if (parsed.success) return parsed.data;

      throw new PatchbayError(
        "bad_reply",
        `${this.service} sent no usable ${String(parsed.error.issues[0].path[0])}.`,
      );
    });
  }

  pollDevice(code: DeviceCode): Promise<Tokens | OAuthError> {
    return this.getTokens(
      [code.deviceCode],
      () =>
        this.owner.oauth.device?.poll(code, this.context) ??
        this.requestTokens(DEVICE_GRANT, { device_code: code.deviceCode }),
    );
  }

  async identify(tokens: Tokens): Promise<OAuthIdentity | undefined> {
    // A discovered server can claim any id, and so could take over another server's grant.
    if (this.owner.discovered) return undefined;

    return this.run(secretsIn(tokens), () => identify(this.owner, tokens));
  }

  /** Does nothing if the service does not support revocation. */
  revoke({ accessToken, refreshToken, further }: StoredTokens): Promise<void> {
    const { revoke, revokeUrl } = this.owner.oauth;
    const tokens = { accessToken, refreshToken, further };

    return this.run(secretsIn(tokens), async () => {
      if (revoke) return revoke(tokens, this.context);
      if (!revokeUrl) return;

      await Promise.all(
        [tokens, ...Object.values(further ?? {})].map((pair) => this.requestRevocation(pair)),
      );
    });
  }

  private async requestRevocation({ accessToken, refreshToken }: TokenPair): Promise<void> {
    // Revoking the refresh token also invalidates its access tokens.
    const token = refreshToken ?? accessToken;
    const { ok, status, headers } = await oauth.revocationRequest(
      ...this.parties,
      token,
      TRANSPORT,
    );

    if (!ok) throw replyError(this.service, { status, headers, text: "", json: undefined });
  }

  private scopeParameter(scopes: string[]): Record<string, string> {
    return scopes.length > 0 ? { scope: scopes.join(this.owner.oauth.scopeSeparator ?? " ") } : {};
  }

  private async requestTokens(
    grantType: string,
    parameters: Record<string, string>,
  ): Promise<JsonObject> {
    const response = await oauth.genericTokenEndpointRequest(
      ...this.parties,
      grantType,
      parameters,
      TRANSPORT,
    );

    return readOAuthBody(this.service, response);
  }

  private async requestDeviceCode(scopes: string[]): Promise<unknown> {
    const response = await oauth.deviceAuthorizationRequest(
      ...this.parties,
      this.scopeParameter(scopes),
      TRANSPORT,
    );
    const reply = await readOAuthBody(this.service, response);

    const refusal = oauthErrorIn(reply);
    if (refusal)
      throw new PatchbayError(
        "authorization_failed",
        `${this.service} gave no device code: ${describeOAuthError(refusal)}.`,
      );

    return {
      deviceCode: reply.device_code,
      userCode: reply.user_code,
      // Some services kept the name from a draft of the standard.
      verificationUrl: reply.verification_uri ?? reply.verification_url,
      verificationUrlComplete: reply.verification_uri_complete,
      expiresInSeconds: reply.expires_in,
      intervalSeconds: reply.interval,
    };
  }

  private getTokens(
    secrets: (string | undefined)[],
    request: () => Promise<JsonObject>,
  ): Promise<Tokens | OAuthError> {
    return this.run(secrets, async (redactor) => {
      const reply = await request();
      const outcome = toTokens(this.service, this.owner.oauth.readTokens?.(reply) ?? reply);

      return "error" in outcome
        ? { error: redactor.text(outcome.error), description: redactor.json(outcome.description) }
        : { ...outcome, reply };
    });
  }

  /** Continues during shutdown, since a dropped response may have the only copy of a new token. */
  private async run<T>(
    secrets: (string | undefined)[],
    work: (redactor: Redactor) => Promise<T>,
  ): Promise<T> {
    const redactor = new Redactor(
      [this.oauthApp.clientSecret, ...secrets].flatMap((secret) => secret ?? []),
    );
    const bounds = {
      activity: this.service,
      limit: "oauthTimeoutMs",
      mustFinish: true,
      onWrite(): void {},
    } as const;

    // Declared endpoints are trusted. Discovered ones must pass the outbound guard.
    const provider = this.owner.discovered
      ? { ...this.owner, oauth: undefined, trustedOrigins: [] }
      : this.owner;

    try {
      return await this.app.confine({ provider, sceneId: this.orgId, redactor }, bounds, () =>
        work(redactor),
      );
    } catch (thrown) {
      this.app.log.warn({ provider: this.owner.id }, messageOf(thrown));
      throw thrown;
    }
  }
}
