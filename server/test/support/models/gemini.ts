import { halves, schemasIn, toolRefusals } from "./vendor";

const failure = (code, status, message, details) => ({ error: { code, status, message, details } });
const invalid = (message, details) => failure(400, "INVALID_ARGUMENT", message, details);

const REFUSED_KEYWORDS = [
  "$schema",
  "$ref",
  "const",
  "additionalProperties",
  "exclusiveMinimum",
  "uniqueItems",
  "assetType",
];

/** What the API takes in place of a signature, for a call that it did not make. */
export const NO_SIGNATURE = "skip_thought_signature_validator";

const partsOf = (content, kind) => content?.parts.filter((part) => part[kind]) ?? [];
const namesIn = (content, kind) =>
  String(partsOf(content, kind).map((part) => [part[kind].id, part[kind].name]));

function* refusals({ contents, tools = [] }, { path, signed }) {
  const isThird = path.includes("gemini-3");

  // The rules of `parameters` are held to in either field, since they are the narrower.
  const declared = tools
    .flatMap(({ functionDeclarations }) => functionDeclarations)
    .map((tool) => [tool.name, tool.parameters ?? tool.parametersJsonSchema]);
  yield* toolRefusals(declared);

  for (const schema of declared.flatMap(([, root]) => [...schemasIn(root)])) {
    for (const keyword of REFUSED_KEYWORDS) if (keyword in schema) yield `unknown name ${keyword}`;

    if (Array.isArray(schema.type)) yield "type cannot be a list";
    if (schema.enum?.some((choice) => typeof choice !== "string")) yield "an enum must be of text";
  }

  for (const [index, content] of [...contents, undefined].entries()) {
    if (namesIn(contents[index - 1], "functionCall") !== namesIn(content, "functionResponse"))
      yield "calls and results do not pair";
    if (content?.parts.length === 0) yield "a message is empty";

    const [call] = partsOf(content, "functionCall");
    if (isThird && call && !call.thoughtSignature) yield "a call lacks its thought_signature";

    for (const { thoughtSignature } of partsOf(content, "thoughtSignature"))
      if (thoughtSignature !== NO_SIGNATURE && !signed.has(thoughtSignature))
        yield "corrupted thought signature";

    for (const { functionResponse } of partsOf(content, "functionResponse")) {
      if (JSON.stringify(functionResponse.response).includes('"$ref":'))
        yield "a result has a $ref";
      if (functionResponse.parts && !isThird) yield "this model takes no image in a result";
    }
  }
}

function* events({ thinking, text, calls, error, finishReason = "STOP" }, sign) {
  const chunk = (parts, rest) => ({ candidates: [{ content: { role: "model", parts }, ...rest }] });

  if (thinking) yield chunk([{ text: thinking, thought: true }]);
  for (const half of text ? halves(text) : []) yield chunk([{ text: half }]);
  if (error) return yield error;

  // Only the first call of a batch is signed.
  const parts = calls.map(({ id, name, input }, index) => ({
    functionCall: { id, name, args: input },
    thoughtSignature: index === 0 ? sign(name) : undefined,
  }));

  yield {
    ...chunk(parts, { finishReason }),
    usageMetadata: { promptTokenCount: 100, cachedContentTokenCount: 40, candidatesTokenCount: 7 },
  };
}

const listed = (id, method) => ({ name: `models/${id}`, supportedGenerationMethods: [method] });

export const gemini = {
  provider: "gemini",
  model: "gemini-3-pro-preview",
  basePath: "/v1beta",
  keyOf: (headers) => headers["x-goog-api-key"],
  models: ({ pageToken }) =>
    pageToken === "more"
      ? { models: [listed("second", "generateContent")] }
      : {
          models: [listed("first", "generateContent"), listed("vectors", "embedContent")],
          nextPageToken: "more",
        },
  failures: {
    badKey: [400, invalid("API key not valid.", [{ reason: "API_KEY_INVALID" }])],
    noCredit: [429, failure(429, "RESOURCE_EXHAUSTED", "Your prepayment credits are depleted.")],
    tooLong: [400, invalid("The input token count (2000000) exceeds the maximum (1048576).")],
    noModel: [404, failure(404, "NOT_FOUND", "models/nothing is not found.")],
    overloaded: [503, failure(503, "UNAVAILABLE", "The model is overloaded.")],
    rateLimited: [
      429,
      failure(429, "RESOURCE_EXHAUSTED", "You exceeded your current quota. Check your billing.", [
        { retryDelay: "2s" },
      ]),
    ],
  },
  invalid,
  refusals,
  events,
};
