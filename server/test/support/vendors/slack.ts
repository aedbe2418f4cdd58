/**
 * Slack's Web API. Arguments, scopes and the top level of replies come from the method reference.
 * That only names the objects in a reply, so those come from the older Swagger file.
 */
import { Description } from "./description";
import { readSpec } from "./files";

const OBJECTS = {
  conversation: "objs_conversation",
  message: "objs_message",
  user: "objs_user",
  response_metadata: "objs_response_metadata",
  channel: "defs_channel",
  ts: "defs_ts",
};

const FAILURE = {
  type: "object",
  properties: { ok: { const: false }, error: { type: "string" }, needed: {}, provided: {} },
};

const PAGING = { type: "object", properties: { next_cursor: { type: "string" } } };

const rewrite = (document, change) =>
  JSON.parse(JSON.stringify(document), (_key, value) =>
    typeof value === "object" && value !== null ? change(value) : value,
  );

/** The Swagger file writes a choice as a list of `items` with no type. */
const withChoices = (part) =>
  Array.isArray(part.items) && !part.type ? { anyOf: part.items } : part;

function withReferences(part) {
  if (typeof part.schema !== "string") return part;

  return OBJECTS[part.schema] ? { $ref: `#/definitions/${OBJECTS[part.schema]}` } : {};
}

class SlackDescription extends Description {
  /** Arguments may come in the query, as a form, or where the method allows it as JSON. */
  requestViolations(operation, request) {
    const { url, headers, text, json } = request;
    const { authorization = "" } = headers;

    const violations =
      json === undefined
        ? super.requestViolations(operation, { headers, url: withForm(url, text) })
        : super.requestViolations({ parameters: [], body: operation.jsonBody }, request);

    return operation.isForUsers && authorization.includes("xoxb-")
      ? [...violations, "it takes no bot token"]
      : violations;
  }

  replyViolations(operation, status, json) {
    return json?.ok === false
      ? this.schemas.violations(FAILURE, json, "reply")
      : super.replyViolations(operation, status, json);
  }
}

function withForm(url, form) {
  return form ? `${url}${url.includes("?") ? "&" : "?"}${form}` : url;
}

function replyOf({ output, args }, old) {
  const properties = { ...old?.properties, ...output?.properties, ok: { const: true } };

  // Both files leave the cursor out of some lists.
  if (args?.properties?.cursor) properties.response_metadata ??= PAGING;

  const required = new Set(["ok", ...(output?.required ?? []), ...(old?.required ?? [])]);

  return { type: "object", properties, required: [...required] };
}

export function slackMethods() {
  const swagger = rewrite(readSpec("slack/slack_web_openapi_v2.json.gz"), withChoices);
  const methods = rewrite(readSpec("slack/methods.json.gz"), withReferences);

  // The reference allows only "granular_bot" here, and its own examples all say "bot".
  methods["oauth.v2.access"].output.properties.token_type = { type: "string" };

  const operations = Object.entries(methods).flatMap(([name, method]) => {
    const old = swagger.paths[`/${name}`] ?? {};
    const { bot, user } = method.scope ?? {};

    // The token goes in a header.
    const { token, ...properties } = method.args?.properties ?? {};
    const required = (method.args?.required ?? []).filter((each) => each !== "token");
    const verbs = [method.http_method ?? "POST", ...Object.keys(old)];

    return verbs.map((verb) => ({
      method: verb.toUpperCase(),
      url: `https://slack.com/api/${name}`,
      parameters: Object.entries(properties).map(([name, schema]) => ({
        name,
        in: "query",
        required: required.includes(name),
        schema,
      })),
      jsonBody: method.json_input_supported && { type: "object", properties, required },
      replies: { 200: replyOf(method, Object.values(old)[0]?.responses[200].schema) },
      scopes: bot ?? user,
      isForUsers: Boolean(user && !bot),
    }));
  });

  return new SlackDescription(swagger, operations);
}
