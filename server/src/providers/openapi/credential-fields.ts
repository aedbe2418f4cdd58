/** Finds the parameters and form fields that only ask for the credential again. */
import type { JsonObject } from "patchbay";
import type { CredentialField, CredentialLocation } from "./operation";
import { listOf, objectOf, resolvePart, textOf } from "./read-document";

export interface Field extends CredentialField {
  description?: string;
  isRequired: boolean;
}

const USUAL_NAME = /^(x[-_])?((access|api|auth)[-_]?token|token|(api|auth)[-_]?key)$/i;

const AUTHENTICATES =
  /\b(auth|authentication|authori[sz]ation) (token|key)\b|\b(for|to) authenticat|\bauthenticates\b|\byour (api|access) (key|token)\b/i;

/** A token with such a name is the subject of the request, not its credential. */
const OTHER_USE =
  /\b(pag(e|es|ing|ination)|cursor|next|continuation|refresh|reset|device|webhook|another|third)\b|\bto (revoke|delete|check|verify|validate|inspect|exchange|store)\b/i;

/** In doubt a field is left to the caller, since a `token` may as well name a page or a resource. */
export function findCredentialFields(
  document: JsonObject,
  operation: JsonObject,
  place: CredentialLocation,
  fields: Field[],
): Field[] {
  const schemes = objectOf(objectOf(document.components).securitySchemes);
  const requirements = listOf(operation.security ?? document.security)
    .map((each) => Object.keys(objectOf(each)).map((id) => resolvePart(document, schemes[id])))
    .filter(({ length }) => length > 0);

  // Schemes that are required together are several secrets, and the account has one.
  const own = [{ ...place }, ...requirements.filter(({ length }) => length === 1).flat()];
  const others = requirements.filter(({ length }) => length > 1).flat();

  const named = fields.filter((field) =>
    own.some((key) => hasName(key, field) && key.in === (field.in === "form" ? "query" : field.in)),
  );
  if (requirements.length === 0 || place.in === "basic") return named;

  const described = fields.filter(
    (field) =>
      (own.some((key) => hasName(key, field)) ||
        (USUAL_NAME.test(field.name) && !others.some((key) => hasName(key, field)))) &&
      saysItAuthenticates(field),
  );

  const found = [...new Set([...named, ...described])];
  const isOneSecret = new Set(found.map(({ name }) => name.toLowerCase())).size === 1;

  return isOneSecret ? found : named;
}

function hasName(key: JsonObject, { name }: Field): boolean {
  return textOf(key.name)?.toLowerCase() === name.toLowerCase();
}

function saysItAuthenticates({ description = "" }: Field): boolean {
  const [firstSentence] = description.split(/\.\s|\n/, 1);

  return AUTHENTICATES.test(firstSentence) && !OTHER_USE.test(firstSentence);
}
