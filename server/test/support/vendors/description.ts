/** A vendor's API, in whatever format it was published. */
import { Schemas } from "./schemas";

/** `{name}` is one segment, and `{+name}` any number. Of two that match, the one with more fixed text is meant. */
export function matchTemplate(templates, text) {
  const fixedLength = (template) => template.replace(/\{.*?\}/g, "").length;

  // A large description has a thousand templates, and few are worth making a pattern of.
  const likely = templates.filter((each) => text.endsWith(each.slice(each.lastIndexOf("}") + 1)));

  for (const template of likely.toSorted((a, b) => fixedLength(b) - fixedLength(a))) {
    const names = [];
    const pattern = template.replace(/\{(\+?)(.*?)\}|[^{]+/g, (fixed, many, name) => {
      if (name === undefined) return RegExp.escape(fixed);
      names.push(name);

      return many ? "(.+)" : "([^/]+)";
    });

    const values = new RegExp(`^${pattern}$`).exec(text)?.slice(1).map(decodeURIComponent);
    if (values)
      return { template, params: Object.fromEntries(names.map((n, i) => [n, values[i]])) };
  }
}

export class Description {
  /**
   * Each operation has `method`, `url` (a template), `parameters` (`name`, `in`, `required`, `schema`),
   * `body` (a schema, or `true` for bytes) and `replies` (a schema or null, by status, `4xx` or `default`).
   * It may have `scopes`, of which a grant needs one.
   */
  constructor(root, operations) {
    this.schemas = new Schemas(root);
    this.operations = new Map(operations.map((each) => [`${each.method} ${each.url}`, each]));
  }

  find({ method, url }) {
    const found = matchTemplate([...this.operations.keys()], `${method} ${url.split("?")[0]}`);

    return found && { ...this.operations.get(found.template), params: found.params };
  }

  requestViolations({ parameters, params, body }, { url, headers, text, json }) {
    const query = new URL(url).searchParams;
    const valuesOf = ({ name, in: place }) =>
      ({ query: query.getAll(name), path: [params[name]], header: [headers[name.toLowerCase()]] })[
        place
      ]?.filter((value) => value !== undefined) ?? [];

    const unknown = [...query.keys()].filter(
      (key) => !parameters.some((each) => each.in === "query" && each.name === key),
    );

    return [
      ...unknown.map((key) => `the parameter ${key} is not in the description`),
      ...parameters.flatMap((each) => this.#parameterViolations(each, valuesOf(each))),
      ...(text && !body ? ["the description has no body"] : []),
      ...(body && body !== true ? this.schemas.violations(body, text ? json : {}, "body") : []),
    ];
  }

  /** Any operation may fail in ways that its description leaves out, but it succeeds only as described. */
  replyViolations({ replies }, status, json) {
    const key = [status, `${String(status)[0]}xx`, "default"].find((each) => each in replies);

    if (key === undefined) return status < 300 ? [`the description has no status ${status}`] : [];

    return replies[key] && json !== undefined
      ? this.schemas.violations(replies[key], json, "reply", "partial")
      : [];
  }

  leastReply({ replies }) {
    const status = Object.keys(replies).find((key) => key.startsWith("2"));

    return replies[status]
      ? Response.json(this.schemas.least(replies[status]), { status: Number(status) })
      : new Response(null, { status: Number(status) });
  }

  /** Text is tried as each thing that it could stand for. */
  #parameterViolations({ name, required, schema }, values) {
    if (values.length === 0) return required ? [`the parameter ${name} is required`] : [];
    if (!schema) return [];

    const typed = (text) => (/^(-?[\d.]+|true|false)$/.test(text) ? JSON.parse(text) : text);
    const lists = [values, values.flatMap((value) => value.split(","))];
    const readings = [
      ...(values.length === 1 ? [values[0], tryTo(() => typed(values[0]))] : []),
      ...lists.flatMap((list) => [list, tryTo(() => list.map(typed))]),
    ];

    const violations = readings.map((value) =>
      this.schemas.violations(schema, value, `the parameter ${name}`),
    );

    return violations.some((each) => each.length === 0) ? [] : violations[0];
  }
}

function tryTo(read) {
  try {
    return read();
  } catch {
    return undefined;
  }
}
