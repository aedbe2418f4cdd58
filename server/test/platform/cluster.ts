import { startModel } from "../support/model";
import { until } from "../support/wait";

/** Writes with each message's text as the `ref`, and then says so. */
export const startWritingModel = (beforeAnswer = () => {}) =>
  startModel(async (request) => {
    await beforeAnswer(request);
    const { role, content } = request.last;

    return role === "user" ? { calls: [["shop_write", { ref: content }]] } : "Done.";
  });

export const untilHealth = (server, status) =>
  until(async () => (await server.send("GET", "/health")).status === status, `health ${status}`);

export const sendCall = (scene, tool, ref, key) =>
  scene.client.send(
    "POST",
    `${scene.path}/tools/${tool}`,
    { input: { ref } },
    key && { "idempotency-key": key },
  );

export const sendMcp = ({ client }, method, params) =>
  client.send(
    "POST",
    "/mcp",
    { jsonrpc: "2.0", id: 1, method, params },
    { "content-type": "application/json", accept: "application/json, text/event-stream" },
  );

export const resultsIn = ({ messages }) =>
  messages.flatMap(({ parts }) => parts.flatMap(({ result }) => result?.content[0].text ?? []));

/** Answers at once, but for the refs that are held until their function is called. */
export function newGates() {
  const gates = new Map();

  return {
    hold: (ref) => gates.getOrInsert(ref, Promise.withResolvers()).resolve,
    pass: (ref) => gates.get(ref)?.promise,
  };
}
