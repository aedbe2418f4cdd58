import { z } from "zod";
import { formatPath } from "../../lib/json";
import { shorten, storable } from "../../lib/text/text";
import { OAuthError } from "./oauth-error";
import { checkRedirectUri } from "./redirects";

/** Only what is used. Clients list grants and scopes that this server lacks, and that is no fault. */
const Description = z.object({
  client_id: z.string().nullish(),
  client_name: z.string().nullish(),
  redirect_uris: z.array(z.string().max(500)).min(1).max(10),
  token_endpoint_auth_method: z.string().nullish(),
  token_endpoint_auth_methods_supported: z.array(z.string()).nullish(),
});

export type ClientDescription = z.output<typeof Description> & { client_name: string };

/** What a client says of itself, in a registration or in a metadata document. */
export function readClientDescription(value: unknown): ClientDescription {
  const { data, error } = Description.safeParse(value);

  if (error) {
    const [{ path, message }] = error.issues;

    throw new OAuthError(
      path[0] === "redirect_uris" ? "invalid_redirect_uri" : "invalid_client_metadata",
      `The client's ${formatPath(path) || "description"} is wrong: ${message.replace(/^Invalid input: /, "")}.`,
    );
  }

  data.redirect_uris.forEach(checkRedirectUri);

  return { ...data, client_name: showable(data.client_name ?? "") || "Unnamed MCP client" };
}

/** Invisible characters could reorder the words around the name on the consent page. */
function showable(name: string): string {
  return shorten(storable(name.replace(/[\p{Cc}\p{Cf}\s]+/gu, " ").trim()), 100);
}
