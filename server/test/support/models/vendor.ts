import { startService } from "../service";
import { specViolation } from "./specs";

export const VENDOR_KEY = "vendor-key-0123456789";

/**
 * A model server in one wire format, which refuses what that vendor refuses. `script(body)` gives
 * text, `{ thinking, text, calls: [[name, input, id]] }`, a Response, or `{ fail }` with one of the
 * format's `failures`. With `text` beside it, the failure comes inside the stream.
 */
export function startVendor(format, script = () => "Fine.") {
  /** What each signature was given for. */
  const signed = new Map();
  const vendor = { script, signed, bodies: [], refusals: [] };
  let callCount = 0;

  const sign = (subject) => {
    const signature = btoa(`${format.provider} signature ${crypto.randomUUID()}`);
    signed.set(signature, subject);

    return signature;
  };

  const fail = (name) => {
    const [status, body, headers] = format.failures[name];

    return Response.json(body, { status, headers });
  };

  const service = startService(async (request) => {
    if (format.keyOf(request.headers) !== VENDOR_KEY) return fail("badKey");

    const body = request.text ? JSON.parse(request.text) : undefined;
    if (body) vendor.bodies.push(body);

    const [refusal = format.spec && specViolation(format.spec, { ...request, body })] = body
      ? format.refusals(body, { ...request, signed })
      : [];

    if (refusal) {
      vendor.refusals.push(refusal);

      return Response.json(format.invalid(refusal), { status: 400 });
    }

    if (!body) return format.models(request.query);

    const given = await vendor.script(body);
    if (given instanceof Response) return given;

    const answer = typeof given === "string" ? { text: given } : given;
    if (answer.fail && !answer.text) return fail(answer.fail);

    const calls = (answer.calls ?? []).map(([name, input, id = `call_${++callCount}`]) => ({
      name,
      input,
      id,
    }));
    const error = answer.fail && format.failures[answer.fail][1];

    return eventStream([...format.events({ ...answer, calls, error }, sign, body)]);
  });

  const url = service.url + format.basePath;

  return Object.assign(vendor, {
    url,
    requests: service.requests,
    stop: service.stop,
    [Symbol.dispose]: service.stop,
  });
}

function eventStream(events) {
  const blocks = events.map((event) => {
    const name = event.type ? `event: ${event.type}\n` : "";

    return `${name}data: ${typeof event === "string" ? event : JSON.stringify(event)}\n\n`;
  });

  return new Response(blocks.join(""), { headers: { "content-type": "text/event-stream" } });
}

/** The rules for tools that every vendor has. Each tool is `[name, schema]`. */
export function* toolRefusals(tools) {
  if (tools.length > 128) yield "too many tools";

  for (const [name, schema] of tools) {
    if (!/^[\w-]{1,64}$/.test(name)) yield `illegal tool name ${name}`;
    if (schema.type !== "object" || schema.anyOf || schema.oneOf || schema.allOf)
      yield `${name} has no plain object at its root`;

    for (const inner of schemasIn(schema))
      if (inner.type === "array" && !inner.items) yield `${name} has an array without items`;
  }
}

export function* schemasIn(schema) {
  yield schema;

  const inner = [Object.values(schema.properties ?? {}), schema.items, schema.anyOf, schema.oneOf];
  for (const child of inner.flat().filter(Boolean)) yield* schemasIn(child);
}

export const hasRepeats = (list) => new Set(list).size < list.length;

export const halves = (text) => [text.slice(0, 1), text.slice(1)];
