/** Where in a request the credential goes. */
import {
  type Asset,
  isObject,
  type JsonObject,
  type OutgoingRequest,
  PatchbayError,
} from "patchbay";
import type { CredentialLocation, RequestPlan } from "./operation";
import { listOf, objectOf, resolvePart, textOf } from "./read-document";

/** Undefined when the account leaves it to the description. */
export function chosenLocation({
  send_as,
  key_name,
}: Asset["fields"]): CredentialLocation | undefined {
  if (send_as === "bearer" || send_as === "basic") return { in: send_as };
  if (send_as !== "header" && send_as !== "query") return undefined;

  if (!/^[\w.$-]+$/.test(key_name ?? "")) {
    throw new PatchbayError(
      "not_configured",
      `The credential goes in the ${send_as}, so give its name alone, such as api-key, in Header or Parameter Name.`,
      { field: "key_name" },
    );
  }

  return { in: send_as, name: key_name };
}

/** The first scheme that the operation asks for and that one secret can meet. Without one, a bearer token. */
export function describedLocation(document: JsonObject, operation: JsonObject): CredentialLocation {
  const schemes = objectOf(objectOf(document.components).securitySchemes);
  const asked = [...listOf(operation.security), ...listOf(document.security), schemes];

  for (const id of asked.flatMap((requirement) => Object.keys(objectOf(requirement)))) {
    const place = placeOf(resolvePart(document, schemes[id]));
    if (place) return place;
  }

  return { in: "bearer" };
}

function placeOf(scheme: JsonObject): CredentialLocation | undefined {
  const name = textOf(scheme.name);
  const place = (["header", "query", "cookie"] as const).find((each) => each === scheme.in);
  const httpScheme = textOf(scheme.scheme)?.toLowerCase();

  if (scheme.type === "apiKey") return name && place ? { in: place, name } : undefined;
  if (httpScheme === "basic" || httpScheme === "bearer") return { in: httpScheme };

  return scheme.type === "oauth2" || scheme.type === "openIdConnect" ? { in: "bearer" } : undefined;
}

/** Returns the arguments with the credential in each form field that requires it. */
export function withFormCredential(
  input: JsonObject,
  { credentialFields }: RequestPlan,
  credential: string | undefined,
): JsonObject {
  const fields = credentialFields.filter((field) => field.in === "form");
  const body = input.body ?? {};
  if (!credential || fields.length === 0 || !isObject(body)) return input;

  const filled = fields.map(({ name }) => [name, withoutScheme(credential)]);

  return { ...input, body: { ...body, ...Object.fromEntries(filled) } };
}

export function addCredential(
  request: OutgoingRequest,
  plan: RequestPlan,
  credential: string,
): void {
  putCredential(request, plan.credential, credential);

  for (const { in: place, name } of plan.credentialFields)
    if (place !== "form") putCredential(request, { in: place, name }, withoutScheme(credential));
}

function withoutScheme(credential: string): string {
  return credential.replace(/^Bearer +/i, "");
}

function putCredential(
  { url, headers }: OutgoingRequest,
  place: CredentialLocation,
  credential: string,
): void {
  switch (place.in) {
    case "bearer":
      headers.set("authorization", `Bearer ${withoutScheme(credential)}`);
      break;
    case "basic": {
      const pair = credential.includes(":") ? credential : `${credential}:`;
      headers.set("authorization", `Basic ${Buffer.from(pair).toString("base64")}`);
      break;
    }
    case "header":
      headers.set(place.name, credential);
      break;
    case "cookie":
      headers.set(
        "cookie",
        [`${place.name}=${credential}`, headers.get("cookie")].filter(Boolean).join("; "),
      );
      break;
    case "query":
      // searchParams would write the whole query again, and escape the delimiters of its styles.
      url.search += `${url.search ? "&" : ""}${new URLSearchParams({ [place.name]: credential })}`;
  }
}
