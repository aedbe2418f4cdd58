import { PatchbayError } from "../../lib/errors";

type OAuthCode =
  | "invalid_request"
  | "invalid_client"
  | "invalid_grant"
  | "invalid_target"
  | "invalid_redirect_uri"
  | "invalid_client_metadata"
  | "unsupported_grant_type"
  | "unsupported_response_type";

/** An error that also has a name in OAuth, by which a client decides whether to start over. */
export class OAuthError extends PatchbayError {
  constructor(
    readonly oauthCode: OAuthCode,
    message: string,
  ) {
    super("invalid_request", message);
  }

  /** OAuth allows a description only printable ASCII, with no double quote or backslash. */
  toOAuth(): { error: string; error_description: string } {
    return {
      error: this.oauthCode,
      error_description: this.message.replaceAll('"', "'").replace(/[^ -[\]-~]/g, "?"),
    };
  }
}
