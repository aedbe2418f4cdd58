import { anthropic } from "./anthropic";
import { completions } from "./completions";
import { gemini } from "./gemini";
import { responses } from "./responses";

/** Each wire format, by the provider that speaks it. */
export const FORMATS = { anthropic, openai: responses, gemini, openaicompatible: completions };

/** A script that gives these answers in turn, and then plain text. */
export const inTurn =
  (...answers) =>
  () =>
    answers.shift() ?? "Fine.";
