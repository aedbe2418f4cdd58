import { eq } from "drizzle-orm";
import { redirectUriOf } from "../../accounts/oauth/apps";
import { allowedReturn, withParameters } from "../../accounts/oauth/return-address";
import { oauthErrorIn } from "../../accounts/oauth/token-reply";
import type { Caller } from "../../identity/callers";
import { invalidField, PatchbayError } from "../../lib/errors";
import { type AuthorizationRow, authorizations } from "../../platform/db/schema/oauth";
import { digest, newSecret } from "../../platform/ids";
import type { OAuthProvider } from "../../providers/oauth-definition";
import type { AssetsContext } from "../context";
import { finishAttempt } from "./connect";
import {
  type AuthorizationView,
  type CodeFlow,
  expiredError,
  explainOAuthError,
  fail,
  IS_PENDING,
  openAttempt,
  ownerOf,
  toAuthorizationView,
  updateAuthorization,
} from "./store";

/**
 * Handles the service's OAuth callback, and returns the URL to redirect the browser to.
 *
 * The browser is not authenticated: a phone's has no session, and a link can be forwarded. So no
 * tokens are fetched here. It gets a one-time code that only the person who started can redeem.
 */
export async function receiveCallback(
  app: AssetsContext,
  providerId: string,
  params: Record<string, string>,
): Promise<string> {
  const code = newSecret("pbc");

  const hasState = eq(authorizations.stateHash, digest(params.state ?? ""));
  const row = await updateAuthorization(app.db, { stateHash: null }, hasState, IS_PENDING);

  if (!row?.returnTo || !row.sealedFlow)
    return withParameters(allowedReturn(app), { error: "authorization_expired" });

  const error = callbackError(row, ownerOf(app, row), providerId, params);

  if (error) {
    await fail(app.db, row, error);

    return withParameters(row.returnTo, { authorization: row.id, error: error.code });
  }

  const flow: CodeFlow = { ...app.keyring.open<CodeFlow>(row.id, row.sealedFlow), params };
  const columns = { codeHash: digest(code), sealedFlow: app.keyring.seal(row.id, flow) };
  await updateAuthorization(app.db, columns, eq(authorizations.id, row.id));

  return withParameters(row.returnTo, { authorization: row.id, code });
}

function callbackError(
  row: AuthorizationRow,
  owner: OAuthProvider,
  providerId: string,
  params: Record<string, string>,
): PatchbayError | undefined {
  const { issuer, exchange } = owner.oauth;
  if (row.expiresAt <= new Date()) return expiredError();

  const isIssuerKnown = issuer && (params.iss || owner.discovered?.sendsIssuer);

  // Prevents a mix-up attack, in which one service's code is sent to another's token endpoint.
  if (providerId !== owner.id || (isIssuerKnown && params.iss !== issuer)) {
    return new PatchbayError("authorization_failed", `The answer did not come from ${owner.name}.`);
  }

  const refusal =
    oauthErrorIn(params) ??
    (params.code || exchange ? undefined : { error: "the answer had no code" });

  return refusal && explainOAuthError(owner, refusal);
}

export async function redeemCode(
  app: AssetsContext,
  caller: Caller,
  id: string,
  code: string,
): Promise<AuthorizationView> {
  const attempt = await openAttempt(app, caller, id);
  const { row, scene, owner } = attempt;

  // A client that retries after a lost response gets the same result.
  if (row.status !== "pending") return toAuthorizationView(app, scene, row);

  const hasCode = eq(authorizations.codeHash, digest(code));
  const claimed = await updateAuthorization(
    app.db,
    { codeHash: null },
    eq(authorizations.id, id),
    hasCode,
  );

  if (!claimed?.sealedFlow) {
    throw invalidField(
      "code",
      "This code is not the one that the sign-in returned, or it is being redeemed.",
    );
  }

  const { codeVerifier, params = {} } = app.keyring.open<CodeFlow>(id, claimed.sealedFlow);

  return finishAttempt(app, attempt, (client) =>
    client.exchange({ params, codeVerifier, redirectUri: redirectUriOf(app, owner) }),
  );
}
