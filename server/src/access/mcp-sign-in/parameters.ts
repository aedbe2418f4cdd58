import { storable } from "../../lib/text/text";
import { OAuthError } from "./oauth-error";

const LONGEST = 2_000;

/** An empty parameter counts as absent. */
export function optional(params: URLSearchParams, name: string): string | undefined {
  const [value, ...others] = params.getAll(name).filter(Boolean);

  if (others.some((other) => other !== value))
    throw new OAuthError("invalid_request", `${name} is given more than once.`);
  if (value && (value.length > LONGEST || storable(value) !== value))
    throw new OAuthError("invalid_request", `${name} is too long, or contains a NUL.`);

  return value;
}

export function required(params: URLSearchParams, name: string): string {
  const value = optional(params, name);
  if (!value) throw new OAuthError("invalid_request", `${name} is missing.`);

  return value;
}
