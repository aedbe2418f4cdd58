/** OptOut's checklist for a broker's file. Rules that working files are known to break are only warnings. */
import { basename } from "node:path";
import type { Finding } from "patchbay";
import type { Broker, Step } from "./broker";
import { Profile } from "./profile";
import { valuesOf, variablesWithPaths } from "./variables";

const CONTACTS = {
  web_form: "opt_out_url",
  email: "opt_out_email",
  postal: "opt_out_postal_address",
} as const;

const FLAGGED_STEPS = {
  requires_listing_url: "search",
  requires_phone_verification: "sms_verification_prompt",
} as const;

export function checkBroker(broker: Broker, { key }: { key: string }): Finding[] {
  return [
    ...errors(broker, basename(key)),
    ...stepErrors(broker),
    ...Array.from(warnings(broker), (each) => ({ ...each, isWarning: true })),
  ];
}

function* errors(broker: Broker, stem: string): Generator<Finding> {
  const { slug, method, steps } = broker;

  if (slug !== stem)
    yield {
      path: ["slug"],
      problem: "it is not the file's name",
      mend: `Write ${stem}, or rename the file.`,
    };

  if (method !== "manual" && !broker[CONTACTS[method]])
    yield { path: ["method"], problem: `it needs ${CONTACTS[method]}`, mend: "Add that key." };

  if (method === "web_form" && steps.length === 0)
    yield {
      path: ["steps"],
      problem: "a web form has none",
      mend: "Add them, or use the method manual.",
    };
}

function* stepErrors({ scan, steps }: Broker): Generator<Finding> {
  const known = new Set(Object.keys(valuesOf(Profile.parse({}), "", "")));

  yield* unknownVariables(scan, ["scan"], known);

  for (const [index, step] of steps.entries()) {
    const path = ["steps", index];

    yield* unknownVariables(step, path, known);

    if (steps.findIndex(({ id }) => id === step.id) < index)
      yield { path: [...path, "id"], problem: "an earlier step has it", mend: "Rename one." };
    if (step.type === "wait_for" && !step.selector && !step.js_condition)
      yield { path, problem: "it waits for nothing", mend: "Add selector or js_condition." };
    if (step.type === "assert" && !step.selector && !step.text_contains && !step.url_matches)
      yield {
        path,
        problem: "it asserts nothing",
        mend: "Add selector, text_contains or url_matches.",
      };

    if (step.type === "search") known.add("state.found_listing_url");
    if (step.type === "collect_input") known.add(`state.${step.store_as}`);
  }
}

function* unknownVariables(
  part: unknown,
  path: Finding["path"],
  known: Set<string>,
): Generator<Finding> {
  for (const [name, place] of variablesWithPaths(part, path)) {
    if (!known.has(name))
      yield {
        path: place,
        problem: `{${name}} is not known here`,
        mend: `Use one of: ${[...known].join(", ")}.`,
      };
  }
}

function* warnings(broker: Broker): Generator<Finding> {
  const has = (type: Step["type"]): boolean => broker.steps.some((step) => step.type === type);

  if (Object.values(CONTACTS).filter((key) => broker[key]).length > 1)
    yield {
      path: ["method"],
      problem: "there are several ways to reach the broker",
      mend: "Keep the one that the method uses.",
    };

  if (!broker.last_verified_at)
    yield {
      path: ["last_verified_at"],
      problem: "it is missing",
      mend: "Give the day on which you tried the flow.",
    };

  if (broker.method !== "web_form") {
    if (broker.steps.length > 0)
      yield { path: ["steps"], problem: "only a web form's are run", mend: "Write steps: []." };

    return;
  }

  for (const flag of ["requires_listing_url", "requires_phone_verification"] as const) {
    if (broker[flag] !== has(FLAGGED_STEPS[flag]))
      yield {
        path: [flag],
        problem: "it disagrees with the steps",
        mend: `It is true when a step has the type ${FLAGGED_STEPS[flag]}.`,
      };
  }

  if (broker.steps.at(-1)?.type !== "capture")
    yield {
      path: ["steps"],
      problem: "they do not end with a capture",
      mend: "Add one, or a submission has no screenshot.",
    };
}
