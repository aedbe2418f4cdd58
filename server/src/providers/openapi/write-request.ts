import { isObject, type JsonObject, PatchbayError, quote, type RequestOptions } from "patchbay";
import { toJson } from "./long-integers";
import {
  type Body,
  isFormType,
  isJsonType,
  isMultipartType,
  isTextType,
  type Parameter,
  type RequestPlan,
} from "./operation";
import { escapeUrl, toText, writeInline, writePairs, writeParts } from "./styles";

const DATA_URL = /^data:([^,]*);base64,/;

/** `target` is the path and the query, escaped, to go after the base URL. */
export function writeRequest(
  plan: RequestPlan,
  input: JsonObject,
): { target: string; options: RequestOptions } {
  const argumentOf = ({ argument }: Parameter): unknown =>
    Object.hasOwn(input, argument) ? (input[argument] ?? undefined) : undefined;
  const givenIn = (place: Parameter["in"]): Parameter[] =>
    plan.parameters.filter((each) => each.in === place && argumentOf(each) !== undefined);
  const pairsIn = (place: Parameter["in"]): string[] =>
    givenIn(place).flatMap((each) => writePairs(each.name, argumentOf(each), each));

  // Some descriptions tell operations on one path apart by a fragment, or by a fixed query.
  const path = plan.path.split("#")[0].replace(/\{([^{}]+)\}/g, (_placeholder, name: string) => {
    const parameter = givenIn("path").find((each) => each.name === name);
    const text = parameter && writeInline(name, argumentOf(parameter), parameter, escapeUrl);
    if (!text || /^\.\.?$/.test(text)) throw invalid(name, 'must not be empty, "." or ".."');

    return text;
  });

  const query = pairsIn("query").join("&");
  refuseForgedKeys(plan, query);

  const cookie = pairsIn("cookie").join("; ");

  const headers = Object.fromEntries(
    givenIn("header").map((each) => [each.name, writeHeader(each, argumentOf(each))]),
  );
  if (cookie) headers.cookie = cookie;

  const body = plan.body && input.body !== undefined ? writeBody(plan.body, input.body) : undefined;

  // Bun gives a multipart body its type, which holds the boundary.
  if (plan.body && body !== undefined && !(body instanceof FormData)) {
    headers["content-type"] = plan.body.contentType;
  }

  return {
    target: query ? `${path}${path.includes("?") ? "&" : "?"}${query}` : path,
    options: { headers, body },
  };
}

/** An object's keys become parameters, and could pass for the credential or turn a read into a write. */
function refuseForgedKeys({ credential, credentialFields }: RequestPlan, query: string): void {
  const places = [credential, ...credentialFields];

  for (const name of new URLSearchParams(query).keys()) {
    if (/^_method$/i.test(name) || places.some((each) => each.in === "query" && each.name === name))
      throw invalid(name, "cannot be sent as a query parameter");
  }
}

function writeHeader(parameter: Parameter, value: unknown): string {
  const text = writeInline(parameter.name, value, parameter, String);

  if (/[^\t\x20-\x7e]/.test(text)) {
    throw invalid(parameter.argument, "goes in a header, so it must be one line of ASCII");
  }

  return text;
}

function writeBody(body: Body, value: unknown): RequestOptions["body"] {
  const { contentType, encodings } = body;

  if (isJsonType(contentType)) return toJson(value);

  if (!isFormType(contentType) && !isMultipartType(contentType)) {
    return isTextType(contentType) ? toText(value) : readFile(toText(value)).bytes;
  }

  if (!isObject(value)) throw invalid("body", "must be an object with the form's fields");
  const fields = Object.entries(value).filter(([, field]) => field !== null);

  return isMultipartType(contentType)
    ? writeMultipart(body, fields)
    : fields.flatMap(([name, field]) => writePairs(name, field, encodings[name] ?? {})).join("&");
}

function writeMultipart({ encodings, files }: Body, fields: [string, unknown][]): FormData {
  const form = new FormData();

  for (const [name, field] of fields) {
    const encoding = encodings[name] ?? {};
    const { contentType = "" } = encoding;

    if (isJsonType(contentType) && typeof field === "object") {
      form.append(name, toJson(field));
    } else if (files.includes(name)) {
      for (const each of [field].flat()) {
        const { bytes, type } = readFile(toText(each));
        const declared = /^[^*,]+$/.test(contentType) ? contentType : "application/octet-stream";

        form.append(name, new Blob([bytes], { type: type ?? declared }), fileName(name, type));
      }
    } else {
      for (const text of writeParts(field, encoding)) form.append(name, text);
    }
  }

  return form;
}

function readFile(text: string): { bytes: Uint8Array<ArrayBuffer>; type?: string } {
  const match = DATA_URL.exec(text);
  if (!match) return { bytes: Buffer.from(text) };

  // The decoder skips what it does not know, and a service would store what is left.
  const data = text.slice(match[0].length);
  if (/[^\w+/=\s-]/.test(data)) throw invalid("body", "has a data: URL that is not valid base64");

  return { bytes: Buffer.from(data, "base64"), type: match[1] || undefined };
}

/** Many services tell a file's kind by the end of its name. */
function fileName(field: string, type = ""): string {
  const extension = /^\w+\/(\w{2,4})(;|$)/.exec(type)?.[1];

  return extension ? `${field}.${extension}` : field;
}

function invalid(field: string, problem: string): PatchbayError {
  return new PatchbayError("invalid_input", `${quote(field)} ${problem}.`, { field });
}
