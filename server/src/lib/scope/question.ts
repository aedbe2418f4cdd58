/** A question that a running tool asks a person. */
import type { Screen } from "./screen";

export const QUESTION_KINDS = ["choice", "text", "code", "confirm", "task"] as const;

export interface Choice<Value extends string = string> {
  value: Value;
  label: string;
}

export interface QuestionLink {
  label: string;
  /** http or https. */
  url: string;
  /** Put on the person's clipboard as they open it. */
  copy?: string;
}

/** What may come with a question of any kind. */
export interface QuestionExtras {
  links?: QuestionLink[];
  /** The person can see and use it while the question is open. */
  screen?: Screen;
  /** When it settles, the question is withdrawn: a task counts as done, and a rejection is thrown. */
  until?: Promise<void>;
}

export interface Question extends QuestionExtras {
  kind: (typeof QUESTION_KINDS)[number];
  message: string;
  /** For a `choice`. */
  options?: Choice[];
}
