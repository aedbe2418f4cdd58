/** What is wrong with a definition, and how to fix it. */
import type { z } from "zod";
import { quote } from "../errors";

export interface Finding {
  path: PropertyKey[];
  problem: string;
  /** How to fix it. */
  mend: string;
  /** A warning does not stop the definition from loading. */
  isWarning?: boolean;
}

const FIX = " → ";

/**
 * Builds a schema rule's error message from the problem and its fix.
 *
 * @example
 * z.string().regex(/^[a-z]+$/, fault("it is not a slug", "Use lower-case letters."));
 */
export function fault(problem: string, fix: string): string {
  return problem + FIX + fix;
}

const KINDS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a set of keys and values",
  record: "a set of keys and values",
};

const FORMATS: Record<string, string> = {
  date: fault("it is not a date in this form", "Write year, month and day, as in 2026-01-31."),
  email: fault("it is not an email address", "Write one, as in privacy@example.com."),
  url: fault("it is not a web address", "Write all of it, as in https://example.com/form."),
};

/** Messages for the Zod issues that a schema gives no message for. */
export const issueMessage: z.core.$ZodErrorMap = (issue) => {
  const oneOf = (values: readonly unknown[]): string =>
    `Use one of: ${values.filter((value) => value !== undefined).join(", ")}.`;

  switch (issue.code) {
    case "invalid_type": {
      const kind = KINDS[issue.expected] ?? `a ${issue.expected}`;

      if (issue.input === undefined) return fault("it is missing", `Add it, as ${kind}.`);
      if (issue.expected !== "string") return fault(`it is not ${kind}`, `Write ${kind}.`);

      // In YAML, a selector such as #send begins a comment.
      return issue.input === null
        ? fault("it is empty", "Fill it in, in quotes if it begins with #.")
        : fault("it is not text", "Put text in quotes.");
    }
    case "too_small":
      if (issue.origin === "number")
        return fault(
          "it is too small",
          `Use ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}.`,
        );

      return issue.minimum === 1 ? fault("it is empty", "Fill it in.") : undefined;
    case "too_big":
      return issue.origin === "number"
        ? fault("it is too large", `Use at most ${issue.maximum}.`)
        : undefined;
    case "invalid_format":
      return FORMATS[issue.format];
    case "invalid_value":
      return fault(
        issue.input === undefined ? "it is missing" : `${JSON.stringify(issue.input)} is not known`,
        oneOf(issue.values),
      );
    case "invalid_union":
      return Array.isArray(issue.options)
        ? fault("it is missing or not known", oneOf(issue.options))
        : undefined;
    default:
      return undefined;
  }
};

export function findingsOf(issue: z.core.$ZodIssue): Finding[] {
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((key) => ({
      path: [...issue.path, key],
      problem: `there is no key ${quote(key)} here`,
      mend: "Check its spelling and its place, or remove it.",
    }));
  }

  const [problem, mend = "Correct the value."] = issue.message.split(FIX);

  return [{ path: issue.path, problem, mend }];
}
