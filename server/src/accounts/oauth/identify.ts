import { z } from "zod";
import { PatchbayError } from "../../lib/errors";
import { Http } from "../../lib/http/http";
import { isObject, parseJson } from "../../lib/json";
import type { OAuthIdentity } from "../../lib/oauth";
import { shorten, storable } from "../../lib/text/text";
import type { OAuthProvider } from "../../providers/oauth-definition";
import { httpFor } from "../provider-http";
import { Redactor } from "../secrets/redactor";
import { secretsIn, type Tokens } from "./token-reply";

const text = z.union([z.string().min(1), z.number()]).transform((value) => storable(String(value)));

const Identity = z.object({
  id: text.pipe(z.string().max(500)),
  name: text.transform((name) => shorten(name, 200)),
  fields: z.record(z.string(), z.unknown()).optional(),
});

/** Identifies the user of these tokens. Returns undefined if the provider has no way to. */
export async function identify(
  owner: OAuthProvider,
  tokens: Tokens,
): Promise<OAuthIdentity | undefined> {
  const found = await ask(owner, tokens);
  if (found === undefined && !owner.oauth.identify) return undefined;

  const parsed = Identity.safeParse(found);
  if (!parsed.success)
    throw new PatchbayError("bad_reply", `${owner.name} did not say whose account this is.`);

  // All of this is stored as plain text, and a hook may have copied a token into it.
  const redactor = new Redactor(secretsIn(tokens));
  const { id, name, fields } = parsed.data;

  return { id: redactor.text(id), name: redactor.text(name), fields: redactor.json(fields) };
}

async function ask(owner: OAuthProvider, { accessToken, reply }: Tokens): Promise<unknown> {
  const { identify: hook, userinfoUrl } = owner.oauth;
  const withToken = new Http({
    service: owner.name,
    headers: { authorization: `Bearer ${accessToken}` },
  });

  if (hook) {
    const hasFixedApi = typeof owner.api?.baseUrl === "string";
    const http = hasFixedApi ? httpFor(owner, { credential: accessToken }) : withToken;

    return hook({ accessToken, reply, http });
  }

  if (userinfoUrl) return fromClaims(await withToken.get(userinfoUrl));

  // The ID token came directly from the token endpoint, so its signature need not be verified.
  const payload = typeof reply.id_token === "string" ? reply.id_token.split(".").at(1) : undefined;

  return payload && fromClaims(parseJson(Buffer.from(payload, "base64url").toString()));
}

function fromClaims(claims: unknown): unknown {
  if (!isObject(claims)) return null;

  const id = claims.sub ?? claims.id;

  return {
    id,
    name: claims.email || claims.preferred_username || claims.login || claims.name || id,
  };
}
