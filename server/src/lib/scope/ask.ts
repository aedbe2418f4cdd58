import { currentScope } from "./provider-scope";
import type { Choice, Question, QuestionExtras } from "./question";

/** Asks the current question, with these extras. */
export type PutQuestion = (extras: QuestionExtras) => Promise<string | boolean>;

/**
 * Each waits for a person, and throws if they decline or never answer. The tool's deadline is
 * paused meanwhile.
 */
export interface Ask {
  choice<const Value extends string>(
    message: string,
    options: (Value | Choice<Value>)[],
  ): Promise<Value>;
  text(message: string): Promise<string>;
  /** Text that a client hides as it is typed, such as a one-time code. It comes trimmed. */
  code(message: string): Promise<string>;
  confirm(message: string): Promise<boolean>;
  /** Waits until the person says that they have done it. */
  task(message: string, extras?: QuestionExtras): Promise<void>;
}

const LONGEST_MESSAGE = 4_000;
const MOST_OPTIONS = 100;
const MOST_LINKS = 20;

/**
 * Asks a person something from inside a running tool. A typed tool has it in its context too.
 *
 * @example
 * const code = await ask.code("Enter the code that the bank has sent you.");
 */
export const ask: Ask = askWith((put) => put({}));

/** An `ask` whose every question passes through `around`, which adds its extras. */
export function askWith(around: (put: PutQuestion) => Promise<string | boolean>): Ask {
  const put = (question: Question): Promise<string | boolean> =>
    around((extras) => putToPerson({ ...extras, ...question }));

  return {
    async choice(message, options) {
      const choices = options.map((option) =>
        typeof option === "string" ? { value: option, label: option } : option,
      );
      if (choices.length === 0 || choices.length > MOST_OPTIONS)
        throw new Error(`ask.choice takes 1 to ${MOST_OPTIONS} options`);

      const answer = await put({ kind: "choice", message, options: choices });

      return answer as (typeof choices)[number]["value"];
    },

    text: async (message) => String(await put({ kind: "text", message })),
    code: async (message) => String(await put({ kind: "code", message })).trim(),
    confirm: async (message) => (await put({ kind: "confirm", message })) === true,
    task: async (message, extras) => void (await put({ kind: "task", message, ...extras })),
  };
}

function putToPerson(question: Question): Promise<string | boolean> {
  const { message, options = [], links = [], until } = question;

  // Avoids an unhandled rejection if it fails before it is awaited.
  until?.catch(() => {});

  const scope = currentScope();
  if (!scope?.ask) throw new Error("ask works only while a tool runs");

  if (links.length > MOST_LINKS || links.some(({ url }) => !/^https?:\/\//i.test(url)))
    throw new Error(
      `a question takes at most ${MOST_LINKS} links, each to an http or https address`,
    );

  const texts = [message, ...[...options, ...links].map(({ label }) => label)];
  if (
    !texts.every(
      (text) => typeof text === "string" && text !== "" && text.length <= LONGEST_MESSAGE,
    )
  )
    throw new Error(`a question and its labels must be text of 1 to ${LONGEST_MESSAGE} characters`);

  return scope.ask(question);
}
