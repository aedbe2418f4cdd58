import { gunzipSync } from "node:zlib";
import { upgradeFromTwoToThree } from "@scalar/openapi-upgrader/2.0-to-3.0";
import { isObject, type JsonObject, messageOf, PatchbayError, quote, shorten } from "patchbay";
import { decodeTextFile, fileTooLarge, parseJsonc } from "patchbay/content";
import { followPointer } from "patchbay/schema";
import { parse as parseYaml } from "yaml";
import { markDelimiters } from "./collection-formats";

const SUBJECT = "The description";
const MAX_ALIASES = 10_000;
const MAX_HOPS = 20;

/** Returns an OpenAPI 3 document, whichever version and format the bytes are in. */
export function readDocument(bytes: Uint8Array, maxBytes: number): JsonObject {
  const text = decodeTextFile(unzip(bytes, maxBytes), SUBJECT);

  if (text.trim() === "") throw refusal("is empty");
  if (/^\s*</.test(text)) throw refusal("is a web page or XML. Give the JSON or YAML file itself");
  if (/^\s*```/.test(text)) throw refusal("begins with a Markdown code fence. Remove the fences");

  const document = /^\s*[{[/]/.test(text) ? parseJsonc(text, SUBJECT) : readYaml(text);

  // YAML reads an unquoted 2.0 or 3.0 as a number.
  const version = isObject(document) ? (document.openapi ?? document.swagger) : undefined;
  if (!isObject(document) || version === undefined) {
    throw refusal('has no "openapi" or "swagger" member, so it is not OpenAPI');
  }

  if (/^3(\.[01](\.|$)|$)/.test(String(version))) return document;
  if (/^2(\.0|$)/.test(String(version))) {
    markDelimiters(document);

    return upgradeFromTwoToThree({ schemes: ["https"], ...document, swagger: "2.0" });
  }

  throw refusal(`is of version ${quote(String(version))}. Patchbay reads 2.0, 3.0 and 3.1`);
}

/** A part of the document, which may be a reference to another part. Nothing is ever fetched. */
export function resolvePart(document: JsonObject, part: unknown): JsonObject {
  let target = part;

  for (let hops = 0; isObject(target) && typeof target.$ref === "string"; hops++) {
    const { $ref, ...own } = target;
    const shown = quote(shorten($ref, 200));

    if (!$ref.startsWith("#")) throw new Error(`the $ref ${shown} is remote, and is not fetched`);
    if (hops === MAX_HOPS) throw new Error(`the $ref ${shown} is circular`);

    const found = followPointer(document, $ref);
    if (found === undefined) throw new Error(`the $ref ${shown} points to nothing`);

    target = { ...objectOf(found), ...own };
  }

  return objectOf(target);
}

export function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: unknown): string | undefined {
  return ["string", "number"].includes(typeof value)
    ? String(value).trim() || undefined
    : undefined;
}

function unzip(bytes: Uint8Array, maxBytes: number): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;

  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (thrown) {
    throw isObject(thrown) && thrown.code === "ERR_BUFFER_TOO_LARGE"
      ? fileTooLarge(`${SUBJECT}, once unzipped,`, maxBytes)
      : refusal("is gzipped, but is damaged or cut short");
  }
}

function readYaml(text: string): unknown {
  try {
    return parseYaml(text, {
      merge: true,
      maxAliasCount: MAX_ALIASES,
      uniqueKeys: false,
      logLevel: "error",
    });
  } catch (thrown) {
    // The lines after the first quote the file.
    const [problem] = messageOf(thrown).split(/:?\n/);
    const hint = /(^|:) *\u00a0/m.test(text)
      ? ". It has no-break spaces where plain ones belong"
      : "";

    throw refusal(`is not valid YAML: ${problem}${hint}`);
  }
}

function refusal(problem: string): PatchbayError {
  return new PatchbayError("invalid_request", `${SUBJECT} ${problem}.`);
}
