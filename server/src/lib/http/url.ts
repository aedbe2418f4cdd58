import { PatchbayError, quote } from "../errors";

type QueryValue = string | number | boolean | null | undefined;

/** Absent values are left out, and an array repeats its key. */
export type Query = Record<string, QueryValue | readonly QueryValue[]>;

export type PathParams = Record<string, string | number>;

const PLACEHOLDER = /\{(\+?)(\w+)\}/g;
const DOT_SEGMENT = /(^|[/\\])(\.|%2e){1,2}([/\\]|$)/i;
const ABSOLUTE = /^https?:\/\//i;

/**
 * Joins a base URL, a path template and a query. `{name}` is one path segment whatever it holds;
 * `{+name}` keeps its slashes. Nothing can climb out of the path or leave the base's origin.
 */
export function buildUrl(
  baseUrl: string | undefined,
  template: string,
  params: PathParams = {},
  query?: Query,
): URL {
  const path = template.replace(PLACEHOLDER, (_match, keepsSlashes: string, name: string) =>
    encodeParam(name, params[name], keepsSlashes !== ""),
  );

  if (DOT_SEGMENT.test(path.split(/[?#]/)[0].replace(/[\t\r\n]/g, ""))) {
    throw new PatchbayError("invalid_input", `The path ${quote(path)} has a "." or ".." segment.`);
  }

  const url = resolve(baseUrl, path);
  if (!query) return url;

  const added = toSearchParams(query);

  for (const key of added.keys()) url.searchParams.delete(key);
  for (const [key, value] of added) url.searchParams.append(key, value);

  return url;
}

export function toSearchParams(query: Query): URLSearchParams {
  return new URLSearchParams(
    Object.entries(query).flatMap(([key, values]) =>
      [values]
        .flat()
        .filter((value) => value !== undefined && value !== null)
        .map((value) => [key, String(value)]),
    ),
  );
}

function encodeParam(
  name: string,
  value: string | number | undefined,
  keepsSlashes: boolean,
): string {
  if (value === undefined || value === "") {
    throw new PatchbayError("invalid_input", `${quote(name)} must not be empty.`, { field: name });
  }

  const text = String(value).toWellFormed();
  const segments = keepsSlashes ? text.split("/") : [text];

  // URL parsers collapse these however they are escaped.
  if (segments.some((segment) => segment === "." || segment === "..")) {
    throw new PatchbayError(
      "invalid_input",
      `${quote(name)} must not have "." or ".." as a segment.`,
      {
        field: name,
      },
    );
  }

  return segments.map(encodeURIComponent).join("/");
}

function resolve(baseUrl: string | undefined, path: string): URL {
  if (baseUrl === undefined) {
    if (ABSOLUTE.test(path) && URL.canParse(path)) return new URL(path);

    throw new PatchbayError(
      "provider_error",
      `${quote(path)} is not a URL, and there is no base URL.`,
    );
  }

  const base = new URL(baseUrl);

  if (!ABSOLUTE.test(path)) {
    const folder = base.pathname.replace(/\/$/, "");
    const url = new URL(`${base.origin}${folder}/${path.replace(/^\//, "")}`);
    if (base.search)
      for (const [key, value] of base.searchParams) url.searchParams.append(key, value);

    return url;
  }

  const url = new URL(path);
  if (url.origin !== base.origin) {
    throw new PatchbayError(
      "provider_error",
      `Refused to send the credential for ${base.origin} to ${url.origin}.`,
    );
  }

  return url;
}
