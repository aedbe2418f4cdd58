import { z } from "zod";
import { formatPath } from "../../lib/json";
import { shorten, storable } from "../../lib/text/text";
import { OAuthError } from "./oauth-error";
import { checkRedirectUri } from "./redirects";

/** Only the fields that are used. Clients list grant types and scopes that this server lacks, which is fine. */
const Description = z.object({
  client_id: z.string().nullish(),
  client_name: z.string().nullish(),
  redirect_uris: z.array(z.string().max(500)).min(1).max(10),
  token_endpoint_auth_method: z.string().nullish(),
  token_endpoint_auth_methods_supported: z.array(z.string()).nullish(),
});

export type ClientDescription = z.output<typeof Description> & { client_name: string };

/** Validates a client's metadata, from a registration or a metadata document. */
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

  return { ...data, client_name: displayName(data.client_name ?? "") || "Unnamed MCP client" };
}

/** Invisible characters could reorder the words around the name on the consent page. */
function displayName(name: string): string {
  return shorten(storable(name.replace(/[\p{Cc}\p{Cf}\s]+/gu, " ").trim()), 100);
}
