/** An engine's file: OneGlanse's config, with selectors for what that leaves to its shared code. */
import type { Page } from "playwright-core";
import { z } from "zod";
import { type Finding, fault } from "../../src/lib/definitions/findings";
import type { AnswerHelpers } from "./helpers";
import type { Source } from "./sources";

type Hook<Result = unknown> = (page: Page, helpers: AnswerHelpers) => Promise<Result> | Result;

function hook<Fn>(): z.ZodOptional<z.ZodType<Fn, Fn>> {
  return z
    .custom<Fn>(
      (value) => typeof value === "function",
      fault("it is not a function", "Write async (page) => { … }."),
    )
    .optional();
}

const text = z.string().min(1);

export const Engine = z.strictObject({
  url: z.url({
    protocol: /^https?$/,
    error: fault("it is not a web address", "Begin it with https://."),
  }),
  displayName: text,
  /** Its name in progress and errors. The default is `displayName`. */
  label: text.optional(),
  skip: z.boolean().default(false),

  warmupDelayMs: z.int().min(0).max(60_000).default(0),
  requiresWarmup: z.boolean().default(false),

  editorSelector: text.default('textarea, [contenteditable="true"], [role="textbox"]'),
  /** Without it, the prompt is sent with Enter. */
  sendSelector: text.optional(),
  /** What shows only when a login is needed. */
  loginSelector: text.default('input[type="password"]'),
  /** An answer. With it, the three hooks that wait for one and read it are optional. */
  responseSelector: text.optional(),
  /** What shows while an answer is being written. */
  busySelector: text.optional(),
  responseTimeoutMs: z.int().min(1).max(600_000).default(120_000),
  attempts: z.int().min(1).max(5).default(2),

  preNavigationHook: hook<Hook>(),
  postNavigationHook: hook<Hook>(),
  checkSubmitSuccess:
    hook<
      (page: Page, preSubmitUrl: string) => Promise<boolean | undefined> | boolean | undefined
    >(),
  waitForResponse: hook<Hook>(),
  extractResponse: hook<Hook<string>>(),
  extractSources: hook<Hook<Source[]>>(),
  betweenPromptsHook: hook<Hook>(),
  beforeRetryHook: hook<Hook>(),
});

export type Engine = z.output<typeof Engine>;

/** What an engine's file exports. */
export type AnswerEngine = z.input<typeof Engine>;

export function checkEngine(engine: Engine): Finding[] {
  return (["waitForResponse", "extractResponse"] as const)
    .filter((name) => !engine[name] && !engine.responseSelector)
    .map((name) => ({
      path: [name],
      problem: "it is missing",
      mend: "Add it, or give responseSelector.",
    }));
}
