import { Verbatim } from "./mutations";

const asText = (value) => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

/** Half of a character has no escape of its own, so it goes as the bytes that it would have. */
function escaped(value) {
  if (value instanceof Verbatim) return value.text;

  return asText(value)
    .split(/\p{Surrogate}/u)
    .map(encodeURIComponent)
    .join("%ED%A0%80");
}

export function formOf(fields) {
  if (!fields || Object.getPrototypeOf(fields) !== Object.prototype) return fields;

  return Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${escaped(name)}=${escaped(value)}`)
    .join("&");
}

/** A header can hold only bytes, and no control characters. */
export function headerOf(value) {
  const text = value instanceof Verbatim ? value.text : asText(value);

  return Buffer.from(text.replace(/\p{Cc}/gu, "")).toString("latin1");
}

function bytesOf(body) {
  if (body instanceof Verbatim) return body.text;

  return body instanceof Uint8Array ? body : JSON.stringify(body);
}

/** Of a stream without end, only the first bytes are read. */
export async function send(url, { method, path, isEndless }, request) {
  const { token, params, query, headers = {}, body } = request;
  const hangUp = new AbortController();

  const given = Object.entries({
    // A cookie counts only where there is no token.
    authorization: token && !headers.cookie ? `Bearer ${token}` : undefined,
    ...headers,
  }).filter(([, value]) => value !== undefined);

  const response = await fetch(
    `${url}${path.replace(/:(\w+)/g, (_, name) => escaped(params[name]))}?${formOf({ ...query })}`,
    {
      method: method.toUpperCase(),
      headers: given.map(([name, value]) => [name, headerOf(value)]),
      body: bytesOf(body),
      redirect: "manual",
      signal: hangUp.signal,
    },
  );

  if (!isEndless || !response.ok) return { status: response.status, text: await response.text() };

  await response.body?.getReader().read();
  hangUp.abort();

  return { status: response.status, text: "" };
}
