import type { CallView } from "../../calls/log/read";
import type { MCPContent } from "../../job-provider";
import { isObject, type JsonObject, parseJson } from "../../lib/json";
import type { Api } from "../api";
import { type Options, UsageError } from "../arguments";
import { describeError, printable } from "../printable";
import { reachScene, readPairs } from "./reach";

const POLL_MS = 250;

/** Values are passed as text, and the server coerces each to the type in the tool's schema. */
export async function callCommand(
  tool: string,
  pairs: string[],
  options: Options,
): Promise<number> {
  const input = { ...readInput(options.input), ...readPairs(pairs) };

  await using cleanup = new AsyncDisposableStack();
  const { api, sceneId } = await reachScene(tool.split("_")[0], options, cleanup);

  const path = `/api/scenes/${sceneId}/tools/${encodeURIComponent(tool)}`;
  const call = await toItsEnd(api, await api.send("POST", path, { body: { input } }));

  if (options.json) console.log(JSON.stringify(call, null, 2));
  else if (call.error) console.error(printable(`${call.error.code}: ${describeError(call.error)}`));
  else console.log(printable(call.result?.content.map(describePart).join("\n") ?? ""));

  return call.error ? 1 : 0;
}

function readInput(text: string | undefined): JsonObject {
  const input = text === undefined ? {} : parseJson(text);
  if (!isObject(input)) throw new UsageError(`--input needs a JSON object, such as '{"days":2}'.`);

  return input;
}

async function toItsEnd(api: Api, first: CallView): Promise<CallView> {
  const path = `/api/calls/${first.id}`;
  let call = first;

  if (call.status === "awaiting_approval")
    console.error(`Waiting for approval at ${api.url}/calls/${call.id}`);

  while (!call.finishedAt) {
    if (call.question && call.caller.kind === "person") {
      await api.send("POST", `${path}/answer`, { body: answerTo(call.id, call.question) });
    }

    await Bun.sleep(POLL_MS);
    call = await api.send("GET", path);
  }

  return call;
}

function answerTo(callId: string, question: NonNullable<CallView["question"]>): JsonObject {
  const { id, kind, message, options } = question;
  if (question.hasScreen) console.error(`See and use its page in the console, at /calls/${callId}`);
  const choices = kind === "confirm" ? ["yes", "no"] : options?.map(({ label }) => label);
  const answer = prompt(printable(choices ? `${message} (${choices.join(", ")})` : message));
  if (answer === null) return { questionId: id, decline: true };

  if (kind === "task") return { questionId: id, value: true };

  const chosen = options?.find(({ label }) => label.toLowerCase() === answer.trim().toLowerCase());

  return {
    questionId: id,
    value: kind === "confirm" ? /^y/i.test(answer) : (chosen?.value ?? answer),
  };
}

function describePart(part: MCPContent): string {
  if (part.type === "resource")
    return "text" in part.resource
      ? part.resource.text
      : `[${part.resource.uri}: --json has its bytes]`;
  if (part.type !== "text") return `[${part.mimeType}: --json has its bytes]`;

  return part.text;
}
