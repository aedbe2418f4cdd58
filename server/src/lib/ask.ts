import { currentScope } from "./provider-scope";

export const QUESTION_KINDS = ["choice", "text", "code", "confirm"] as const;

export interface Choice<Value extends string = string> {
  value: Value;
  label: string;
}

export interface Question {
  kind: (typeof QUESTION_KINDS)[number];
  message: string;
  /** For a `choice`. */
  options?: Choice[];
}

/** Each waits for a person, and throws if they decline or never answer. The tool's deadline stands still meanwhile. */
export interface Ask {
  choice<const Value extends string>(
    message: string,
    options: (Value | Choice<Value>)[],
  ): Promise<Value>;
  text(message: string): Promise<string>;
  /** Text that a client hides as it is typed, such as a one-time code. It comes trimmed. */
  code(message: string): Promise<string>;
  confirm(message: string): Promise<boolean>;
}

const LONGEST_MESSAGE = 4_000;
const MOST_OPTIONS = 100;

/**
 * Asks a person something from inside a running tool. A typed tool has it in its context too.
 *
 * @example
 * const code = await ask.code("Enter the code that the bank has sent you.");
 */
export const ask: Ask = {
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
};

function put(question: Question): Promise<string | boolean> {
  const scope = currentScope();
  if (!scope?.ask) throw new Error("ask works only while a tool runs");

  const texts = [question.message, ...(question.options ?? []).map(({ label }) => label)];
  if (
    !texts.every(
      (text) => typeof text === "string" && text !== "" && text.length <= LONGEST_MESSAGE,
    )
  )
    throw new Error(`a question and its labels must be text of 1 to ${LONGEST_MESSAGE} characters`);

  return scope.ask(question);
}
