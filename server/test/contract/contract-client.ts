import { Ajv2020 } from "ajv/dist/2020";
import addFormats from "ajv-formats";
import { Client } from "../support/client";

/**
 * A client that knows an OpenAPI description and nothing else. It calls by `operationId`, and
 * fails when a request, an answer or an event is not what the description says.
 */
export function contractClient(description, url, onAnswer = () => {}) {
  const ajv = addFormats(new Ajv2020({ strict: false }));

  function check(schema, value, what) {
    const validate = ajv.compile({ ...schema, components: description.components });
    if (!validate(value))
      throw new Error(
        `${what} breaks the contract: ${ajv.errorsText(validate.errors)} in ${JSON.stringify(value)}`,
      );
  }

  function prepare(operationId, { body, ...values }) {
    const [path, method, operation] = Object.entries(description.paths)
      .flatMap(([path, methods]) => Object.entries(methods).map((entry) => [path, ...entry]))
      .find(([, , operation]) => operation.operationId === operationId);

    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    const placeOf = (name) => operation.parameters.find((parameter) => parameter.name === name).in;
    const query = new URLSearchParams(given.filter(([name]) => placeOf(name) === "query"));
    if (operation.requestBody && !(body instanceof Uint8Array))
      check(
        operation.requestBody.content["application/json"].schema,
        JSON.parse(JSON.stringify(body)),
        `The request ${operationId}`,
      );

    return {
      operation,
      method: method.toUpperCase(),
      path: `${path.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(values[name]))}?${query}`,
      headers: Object.fromEntries(given.filter(([name]) => placeOf(name) === "header")),
    };
  }

  const as = (token) => ({
    as,

    /** Gives the body, of a failure too. `label` tells several answers of one operation apart. */
    async call(operationId, values = {}, label = undefined) {
      const { operation, method, path, headers } = prepare(operationId, values);
      const { status, body } = await new Client(url, token).send(
        method,
        path,
        values.body,
        headers,
      );
      if (status >= 400 && !label)
        throw new Error(`${operationId} gave ${status}: ${JSON.stringify(body)}`);

      check(
        operation.responses[status >= 400 ? "default" : status].content["application/json"].schema,
        body,
        `The answer to ${operationId}`,
      );
      onAnswer([operationId, label].filter(Boolean).join("."), body);

      return body;
    },

    async listen(operationId, values = {}) {
      const { operation, path, headers } = prepare(operationId, values);
      const stream = await new Client(url, token).listen(path, headers);

      async function next(matches) {
        const found = await stream.next(matches);

        for (const { id, event, ...data } of stream.events.slice(
          0,
          stream.events.indexOf(found) + 1,
        )) {
          if (event !== data.type) throw new Error(`The event ${event} has the type ${data.type}.`);
          check(
            operation.responses[200].content["text/event-stream"].schema,
            data,
            `The event ${event}`,
          );
        }

        const { id, event, ...data } = found;
        onAnswer(`${operationId}.${event}`, data);

        return data;
      }

      return { next, [Symbol.dispose]: stream[Symbol.dispose] };
    },
  });

  return as();
}
