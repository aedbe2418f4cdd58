/**
 * The schema of an engine's file: OneGlanse's config format, plus selectors for what OneGlanse
 * hard-codes.
 */
import { type AnswerEngine, type Finding, fault } from "patchbay";
import { z } from "zod";

function hook<Name extends keyof AnswerEngine>(): z.ZodOptional<
  z.ZodType<AnswerEngine[Name], AnswerEngine[Name]>
> {
  return z
    .custom<AnswerEngine[Name]>(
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
  label: text.optional(),
  skip: z.boolean().default(false),

  warmupDelayMs: z.int().min(0).max(60_000).default(0),
  requiresWarmup: z.boolean().default(false),

  editorSelector: text.default('textarea, [contenteditable="true"], [role="textbox"]'),
  sendSelector: text.optional(),
  loginSelector: text.default('input[type="password"]'),
  responseSelector: text.optional(),
  busySelector: text.optional(),
  responseTimeoutMs: z.int().min(1).max(600_000).default(120_000),
  attempts: z.int().min(1).max(5).default(2),

  preNavigationHook: hook<"preNavigationHook">(),
  postNavigationHook: hook<"postNavigationHook">(),
  checkSubmitSuccess: hook<"checkSubmitSuccess">(),
  waitForResponse: hook<"waitForResponse">(),
  extractResponse: hook<"extractResponse">(),
  extractSources: hook<"extractSources">(),
  betweenPromptsHook: hook<"betweenPromptsHook">(),
  beforeRetryHook: hook<"beforeRetryHook">(),
} satisfies { [Name in keyof AnswerEngine]-?: z.ZodType<unknown, AnswerEngine[Name]> });

export type Engine = z.output<typeof Engine>;

export function checkEngine(engine: Engine): Finding[] {
  return (["waitForResponse", "extractResponse"] as const)
    .filter((name) => !engine[name] && !engine.responseSelector)
    .map((name) => ({
      path: [name],
      problem: "it is missing",
      mend: "Add it, or give responseSelector.",
    }));
}
