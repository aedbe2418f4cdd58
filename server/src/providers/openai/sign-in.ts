/** Codex's sign-in with ChatGPT. It is not RFC 8628, and OpenAI neither documents nor promises it. */

import {
  type Asset,
  type DeviceCode,
  type ErrorReading,
  Http,
  HttpError,
  hideSecret,
  type JsonObject,
  type OAuthContext,
  type OAuthDefinition,
  PatchbayError,
  type Reply,
} from "patchbay";
import { z } from "zod";
import { claimsOf } from "./claims";

export const AUTH_URL = "https://auth.openai.com";

/** It is only compared, never requested, so an operator's URL override does not change it. */
const REDIRECT_URI = `${AUTH_URL}/deviceauth/callback`;

const CODE_SECONDS = 15 * 60;
const NOT_YET = [403, 404];
const SPENT = ["refresh_token_expired", "refresh_token_reused", "refresh_token_invalidated"];

const UserCode = z.object({
  device_auth_id: z.string(),
  user_code: z.string().optional(),
  usercode: z.string().optional(),
  interval: z.coerce.number().optional().catch(undefined),
});

const Approval = z.object({ authorization_code: z.string(), code_verifier: z.string() });

const Renewal = z.object({
  access_token: z.string().nullish(),
  refresh_token: z.string().nullish(),
  expires_in: z.unknown().optional(),
});

const Code = z.object({ code: z.string() }).transform(({ code }) => code);
const FailureCode = z.union([
  z.object({ error: z.union([z.string(), Code]) }).transform(({ error }) => error),
  Code,
]);

/** Such an account's token is for the Codex backend alone, even if the account once had a key. */
export function isSignedIn({ fields }: Pick<Asset, "fields">): boolean {
  return Boolean(fields.access_token);
}

export const signIn: OAuthDefinition = {
  tokenUrl: `${AUTH_URL}/oauth/token`,
  optIn: true,
  overlapRefreshes: false,
  setupHint:
    "This sign-in is unofficial. It needs a client id that OpenAI allows Codex's device sign-in, and no secret.",

  device: { start, poll },
  refresh,

  // A reply need not say when its access token expires, but the token does.
  readTokens(reply) {
    const { expiresAt } = claimsOf(reply.access_token);
    const secondsLeft = expiresAt && Math.max(1, expiresAt - Date.now() / 1000);

    return { ...reply, expires_in: reply.expires_in ?? secondsLeft };
  },

  identify({ accessToken, reply }) {
    const [person, access] = [claimsOf(reply.id_token), claimsOf(accessToken)];
    const userId = person.userId ?? access.userId;
    const accountId = person.accountId ?? access.accountId;

    if (!userId || !accountId)
      throw new PatchbayError("bad_reply", "OpenAI did not say which ChatGPT account this is.");

    return {
      id: `${userId}/${accountId}`,
      name: person.email ?? "ChatGPT",
      fields: { chatgpt_account_id: accountId },
    };
  },

  async revoke({ accessToken, refreshToken }, context) {
    await authServer(context).request("POST", "/oauth/revoke", {
      json: {
        client_id: context.app.clientId,
        token: refreshToken ?? accessToken,
        token_type_hint: refreshToken ? "refresh_token" : "access_token",
      },
    });
  },
};

function authServer(
  { addresses }: OAuthContext,
  readError?: (reply: Reply) => ErrorReading | undefined,
): Http {
  return new Http({ service: "OpenAI's sign-in server", baseUrl: addresses.auth, readError });
}

async function start(_scopes: string[], context: OAuthContext): Promise<DeviceCode> {
  const http = authServer(context, ({ status }) =>
    status === 404
      ? { code: "authorization_failed", message: "device sign-in is not enabled. Use an API key." }
      : undefined,
  );

  const reply = await http.post("/api/accounts/deviceauth/usercode", {
    json: { client_id: context.app.clientId },
    schema: UserCode,
  });

  return {
    deviceCode: reply.device_auth_id,
    userCode: reply.user_code ?? reply.usercode ?? "",
    verificationUrl: `${context.addresses.auth}/codex/device`,
    expiresInSeconds: CODE_SECONDS,
    intervalSeconds: reply.interval,
  };
}

async function poll(code: DeviceCode, context: OAuthContext): Promise<JsonObject> {
  let approval: z.infer<typeof Approval>;

  try {
    approval = await authServer(context).post("/api/accounts/deviceauth/token", {
      json: { device_auth_id: code.deviceCode, user_code: code.userCode },
      schema: Approval,
    });
  } catch (thrown) {
    if (!(thrown instanceof HttpError)) throw thrown;

    return NOT_YET.includes(thrown.status)
      ? { error: "authorization_pending" }
      : { error: "device_sign_in_failed", error_description: thrown.message };
  }

  hideSecret(approval.authorization_code);
  hideSecret(approval.code_verifier);

  // The server made the PKCE pair itself.
  return context.requestTokens("authorization_code", {
    code: approval.authorization_code,
    code_verifier: approval.code_verifier,
    redirect_uri: REDIRECT_URI,
  });
}

/** Unlike the exchange, this takes JSON. A token that is missing from the reply keeps its old value. */
async function refresh(
  refreshToken: string,
  context: OAuthContext & { accessToken: string },
): Promise<JsonObject> {
  try {
    const reply = await authServer(context, readRefreshError).post("/oauth/token", {
      json: {
        grant_type: "refresh_token",
        client_id: context.app.clientId,
        refresh_token: refreshToken,
      },
      schema: Renewal,
    });

    return { ...reply, access_token: reply.access_token ?? context.accessToken };
  } catch (thrown) {
    if (!(thrown instanceof HttpError && thrown.code === "credential_rejected")) throw thrown;

    return { error: "invalid_grant", error_description: thrown.message };
  }
}

/** A 401 is final already. */
function readRefreshError({ status, json }: Reply): ErrorReading | undefined {
  const code = FailureCode.safeParse(json).data ?? "";
  const isFinal = SPENT.includes(code) || (status === 400 && code === "invalid_grant");

  return isFinal ? { code: "credential_rejected", message: code } : undefined;
}
