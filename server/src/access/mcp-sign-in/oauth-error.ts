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

/** An error with an OAuth error code, by which a client decides whether to start over. */
export class OAuthError extends PatchbayError {
  constructor(
    readonly oauthCode: OAuthCode,
    message: string,
  ) {
    super("invalid_request", message);
  }

  /** OAuth restricts a description to printable ASCII, with no double quote or backslash. */
  toOAuth(): { error: string; error_description: string } {
    return {
      error: this.oauthCode,
      error_description: this.message.replaceAll('"', "'").replace(/[^ -[\]-~]/g, "?"),
    };
  }
}
