import type { Platform } from "../../platform/platform";
import { authenticateClient } from "./clients";
import { checkResource, GRANT_TYPES } from "./metadata";
import { OAuthError } from "./oauth-error";
import { required } from "./parameters";
import { redeemCode } from "./redeem";
import { refreshGrant } from "./refresh";
import type { TokenReply } from "./secrets";

/** The token endpoint. */
export async function exchange(
  app: Pick<Platform, "publicUrl" | "db" | "log">,
  params: URLSearchParams,
): Promise<TokenReply> {
  const type = required(params, "grant_type");
  if (!GRANT_TYPES.includes(type))
    throw new OAuthError(
      "unsupported_grant_type",
      `grant_type must be ${GRANT_TYPES.join(" or ")}.`,
    );

  const clientId = await authenticateClient(app.db, params);
  checkResource(app, params);

  return type === "refresh_token"
    ? refreshGrant(app, clientId, required(params, "refresh_token"))
    : redeemCode(app, clientId, params);
}
