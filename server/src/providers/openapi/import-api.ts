import { isObject, type JsonObject, type JsonSchema, messageOf, shorten } from "patchbay";
import { type ExternalTool, importTools } from "patchbay/schema";
import { describedLocation } from "./credential";
import { findCredentialFields } from "./credential-fields";
import { allowDigits } from "./long-integers";
import { allowRemovals, isMergePatchType } from "./merge-patch";
import { type ImportedApi, type ImportRequest, isReadMethod, type RequestPlan } from "./operation";
import { fieldsOf, readBody, readParameters, withoutFields } from "./read-arguments";
import { listOf, objectOf, readDocument, resolvePart, textOf } from "./read-document";

const WITHOUT_BODY = ["get", "head", "options"];
const METHODS = [...WITHOUT_BODY, "query", "post", "put", "patch", "delete", "trace"];
const KEYWORD_CHARS = 1_000;

/** An operation where the document has it. */
interface Entry {
  name: string;
  tags: string[];
  method: string;
  path: string;
  source: JsonObject;
  sharedParameters: unknown[];
}

/** Turns a whole description into tools. It can take seconds, so the server runs it in a worker. */
export function importApi({ bytes, maxBytes, prefix, ...account }: ImportRequest): ImportedApi {
  const document = readDocument(bytes, maxBytes);
  const leftOut: ImportedApi["leftOut"] = [];

  const leaveOut = (name: string, tags: string[], thrown: unknown): [] => {
    leftOut.push({ name, tags, reason: `It is left out because ${messageOf(thrown)}.` });

    return [];
  };

  const entries = Object.entries(objectOf(document.paths)).flatMap(([path, item]) => {
    try {
      return path.startsWith("x-") ? [] : entriesOf(path, resolvePart(document, item));
    } catch (thrown) {
      return leaveOut(path, [], thrown);
    }
  });

  const drafts = withDistinctNames(entries).flatMap((entry) => {
    try {
      return { ...entry, ...draft(document, entry, account) };
    } catch (thrown) {
      return leaveOut(entry.name, entry.tags, thrown);
    }
  });

  const imported = importTools(
    prefix,
    drafts.map(({ tool }) => tool),
  );
  const byName = new Map(drafts.map((each) => [each.name, each]));

  const operations = imported.tools.flatMap(({ originalName, declaration, outline }) => {
    const found = byName.get(originalName);
    if (!found) return [];

    const access = isReadMethod(found.method) ? { readOnly: true } : { requiresApproval: true };
    const inputSchema = widen(declaration.inputSchema, found.plan);
    const keywords = keywordsOf(found.source);

    return {
      name: originalName,
      tags: found.tags,
      plan: found.plan,
      declaration: { ...declaration, inputSchema, keywords, ...access },
      outline,
    };
  });

  for (const each of imported.leftOut) {
    leftOut.push({ ...each, tags: byName.get(each.name)?.tags ?? [] });
  }

  return { serverUrl: serverUrlOf(document), operations, leftOut };
}

/** The extension `x-keywords`. Another program may give it another meaning, so only words are taken. */
function keywordsOf(operation: JsonObject): string | undefined {
  const texts = [operation["x-keywords"]].flat().flatMap((each) => textOf(each) ?? []);

  return texts
    .join(" ")
    .slice(0, KEYWORD_CHARS)
    .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu)
    ?.join(" ");
}

/** Adds what a request can carry, though the description's schema does not say so. */
function widen(schema: JsonSchema, { body }: RequestPlan): JsonSchema {
  return allowDigits(body && isMergePatchType(body.contentType) ? allowRemovals(schema) : schema);
}

function entriesOf(path: string, item: JsonObject): Entry[] {
  return Object.entries(item).flatMap(([method, source]) => {
    if (!METHODS.includes(method) || !isObject(source)) return [];

    return {
      name: textOf(source.operationId) ?? `${method} ${path}`,
      tags: listOf(source.tags).flatMap((tag) => textOf(tag) ?? []),
      method,
      path,
      source,
      sharedParameters: listOf(item.parameters),
    };
  });
}

/** An `operationId` should be unique, but is not always. */
function withDistinctNames(entries: Entry[]): Entry[] {
  const byName = Map.groupBy(entries, ({ name }) => name);

  return entries.map((entry) =>
    byName.get(entry.name)?.length === 1
      ? entry
      : { ...entry, name: `${entry.name} ${entry.method} ${entry.path}` },
  );
}

function draft(
  document: JsonObject,
  { name, method, path, source, sharedParameters }: Entry,
  { credential: chosen, hasCredential }: Pick<ImportRequest, "credential" | "hasCredential">,
): { tool: ExternalTool; plan: RequestPlan } {
  if (method === "trace") throw new Error("TRACE would send the credential back");
  if (!path.startsWith("/")) throw new Error("its path does not begin with a slash");

  const credential = chosen ?? describedLocation(document, source);
  const declared = [...sharedParameters, ...listOf(source.parameters)];
  const allParameters = readParameters(document, path, declared, credential);

  const takesBody = !WITHOUT_BODY.includes(method);
  if (!takesBody && resolvePart(document, source.requestBody).required === true) {
    throw new Error(`it needs a body, which cannot be sent with ${method.toUpperCase()}`);
  }

  const wholeBody = takesBody ? readBody(document, source.requestBody) : undefined;
  const hidden = hasCredential
    ? findCredentialFields(
        document,
        source,
        credential,
        fieldsOf(document, allParameters, wholeBody),
      )
    : [];

  const parameters = allParameters.filter(
    ({ parameter }) =>
      !hidden.some((each) => each.in === parameter.in && each.name === parameter.name),
  );
  const body = wholeBody && withoutFields(document, wholeBody, hidden);

  // The account's own choice of location overrides every other, since it may be meant to keep a
  // secret out of URLs.
  const credentialFields = hidden
    .filter(({ isRequired }) => isRequired && !chosen)
    .map((field) => ({ in: field.in, name: field.name }));

  const all = [...parameters, ...(body ? [body] : [])].map(({ argument }) => argument);
  const title = textOf(source.summary);

  const description = [
    source.deprecated === true && "Deprecated.",
    title,
    source.description !== title && shorten(textOf(source.description) ?? "", 1_500),
    `${method.toUpperCase()} ${path}`,
  ];

  return {
    tool: {
      name,
      title,
      description: description.filter(Boolean).join("\n\n"),
      inputSchema: {
        type: "object",
        properties: Object.fromEntries(all.map((each) => [each.name, each.schema])),
        required: all.filter(({ isRequired }) => isRequired).map((each) => each.name),
        additionalProperties: false,
      },
      refRoot: document,
    },
    plan: {
      method: method.toUpperCase(),
      path,
      parameters: parameters.map(({ parameter }) => parameter),
      body: body?.body,
      credential,
      credentialFields,
    },
  };
}

function serverUrlOf(document: JsonObject): string | undefined {
  const { url, variables } = objectOf(listOf(document.servers)[0]);

  return textOf(url)?.replace(
    /\{([^{}]+)\}/g,
    (placeholder, name: string) =>
      textOf(objectOf(objectOf(variables)[name]).default) ?? placeholder,
  );
}
