import type { CallView } from "../../calls/log/read";
import { PatchbayError, quote } from "../../lib/errors";
import { hasCode, retryWhileUnavailable } from "../api";
import { oneLine } from "../printable";
import type { Wait } from "./chat-state";
import { findChoice, showChoices } from "./choose";
import type { Client } from "./context";
import { describeCall } from "./transcript";

type Question = NonNullable<CallView["question"]>;

/** Asks for one line, and throws if the input ends or the call stops waiting. */
type Ask = (prompt: string, secret?: boolean) => Promise<string>;

const YES = /^y(es)?$/i;
const ALWAYS = /^a(lways)?$/i;
const NO = /^no?(?:[\s,:]+(.*))?$/i;

const DECLINE = "/decline";

/** Prompts for an approval or an answer, and sends it. */
export async function settle(client: Client, { call, over }: Wait): Promise<void> {
  const { api, screen, keyboard } = client;
  const { signal } = over;
  const question = call.status === "awaiting_input" ? call.question : undefined;

  const ask: Ask = async (prompt, secret) => {
    const ifEnded = `The input ended, and ${call.tool} still waits for an answer.`;

    return (await keyboard.require(prompt, ifEnded, { secret, signal, fresh: true })).trim();
  };

  if (question) showQuestion(client, call, question);
  else showApproval(client, call);

  while (true) {
    try {
      const body = question ? await readAnswer(ask, question) : await readVerdict(ask);
      const path = `/api/calls/${call.id}/${question ? "answer" : "approval"}`;

      // A repeat is safe, since the server takes one answer and refuses the rest.
      await retryWhileUnavailable(() => api.send("POST", path, { body }));

      return;
    } catch (thrown) {
      if (thrown === signal.reason || hasCode(thrown, "conflict", "expired")) {
        return screen.line(`${call.tool} no longer waits for an answer.`, "yellow");
      }

      const canRetry = hasCode(thrown, "invalid_request", "invalid_input", "forbidden");
      if (!canRetry) throw thrown;

      keyboard.refuse(thrown);
    }
  }
}

/** The arguments are never shortened: what is approved is what was shown. */
function showApproval({ screen }: Client, call: CallView): void {
  screen.line(`Approve ${describeCall(call)}?`, "bold");
  screen.line(JSON.stringify(call.input, null, 2).replace(/^/gm, "  "));
}

async function readVerdict(ask: Ask): Promise<object> {
  const line = await ask("yes, always, or no [reason]: ");

  if (YES.test(line)) return { decision: "approve" };
  if (ALWAYS.test(line)) return { decision: "approve", always: true };

  const refusal = NO.exec(line);
  if (!refusal) throw notAnAnswer(line, "yes, always or no");

  return { decision: "deny", reason: refusal[1] || undefined };
}

function showQuestion({ screen }: Client, call: CallView, question: Question): void {
  const { message, options, links = [], hasScreen } = question;
  screen.line(`${describeCall(call)} asks: ${oneLine(message)}`, "bold");
  for (const { label, url } of links) screen.line(`  ${oneLine(label)}: ${oneLine(url)}`);
  if (hasScreen) screen.line(`  See and use its page in the console, at /calls/${call.id}`);
  showChoices(screen, options ?? []);
}

async function readAnswer(ask: Ask, question: Question): Promise<object> {
  const { id: questionId, kind } = question;
  const wanted = {
    choice: "Number",
    text: "Answer",
    code: "Code",
    confirm: "yes or no",
    task: "Enter when done",
  }[kind];
  const line = await ask(`${wanted} (or ${DECLINE}): `, kind === "code");

  return line === DECLINE
    ? { questionId, decline: true }
    : { questionId, value: parseValue(question, line) };
}

function parseValue({ kind, options = [] }: Question, line: string): string | boolean {
  if (kind === "task") return true;

  if (kind === "confirm") {
    if (!YES.test(line) && !NO.test(line)) throw notAnAnswer(line, "yes or no");

    return YES.test(line);
  }

  if (kind !== "choice") return line;

  const choice = findChoice(options, line);
  if (!choice) throw notAnAnswer(line, "a number from the list");

  return choice.value;
}

function notAnAnswer(line: string, expected: string): PatchbayError {
  return new PatchbayError("invalid_request", `${quote(line)} is not ${expected}.`);
}
