/** A request as it is being filled in, and the same request as a `curl` command. */
import { type Endpoint, JSON_TYPE, type Parameter } from "./description";

export interface Draft {
  /** By `keyOf`. */
  values: Record<string, string>;
  body: string;
  file?: File;
}

export const keyOf = (parameter: Parameter): string => `${parameter.in} ${parameter.name}`;

function given(endpoint: Endpoint, { values }: Draft, where: Parameter["in"]): [string, string][] {
  return endpoint.parameters
    .filter((parameter) => parameter.in === where && values[keyOf(parameter)])
    .map((parameter) => [parameter.name, values[keyOf(parameter)]]);
}

/** A path parameter with no value yet is shown in capitals. */
export function addressOf(endpoint: Endpoint, draft: Draft): string {
  const path = endpoint.path.replace(/\{(\w+)\}/g, (_whole, name: string) =>
    encodeURIComponent(draft.values[`path ${name}`] || name.toUpperCase()),
  );
  const search = new URLSearchParams(given(endpoint, draft, "query"));

  return search.size > 0 ? `${path}?${search}` : path;
}

export function headersOf(endpoint: Endpoint, draft: Draft): [string, string][] {
  const headers = given(endpoint, draft, "header");
  const mediaType = draft.file?.type || endpoint.body?.mediaType;

  return mediaType && !mediaType.includes("*")
    ? [...headers, ["Content-Type", mediaType]]
    : headers;
}

/** The token is written as a shell variable, so that a copied command does not leak it. */
export function curlOf(endpoint: Endpoint, draft: Draft, origin: string): string {
  const { method, body, isStream, needsToken } = endpoint;

  const start = [
    "curl",
    isStream && "-N",
    method !== "GET" && `-X ${method}`,
    quoted(origin + addressOf(endpoint, draft)),
  ];
  const data =
    body?.mediaType === JSON_TYPE
      ? `--data-raw ${quoted(draft.body.replace(/\n\s*/g, " "))}`
      : `--data-binary ${quoted(`@${draft.file?.name ?? "FILE"}`)}`;

  return [
    start.filter(Boolean).join(" "),
    needsToken && '-H "Authorization: Bearer $TOKEN"',
    ...headersOf(endpoint, draft).map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`),
    body && data,
  ]
    .filter(Boolean)
    .join(" \\\n  ");
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
