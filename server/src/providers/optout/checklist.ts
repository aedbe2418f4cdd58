import { basename } from "node:path";
import type { Finding } from "../../lib/definitions/findings";
import type { Broker, Step } from "./broker";
import { Profile } from "./profile";
import { valuesOf, variablesIn } from "./variables";

const CONTACT = {
  web_form: "opt_out_url",
  email: "opt_out_email",
  postal: "opt_out_postal_address",
  manual: undefined,
} as const;

/** Script and patterns have braces of their own. */
export const variablesOf = (part: object): string[] =>
  variablesIn(
    JSON.stringify(part, (key, value: unknown) =>
      key === "js_condition" || key === "url_matches" ? undefined : value,
    ),
  );

export function checkBroker(broker: Broker, { key }: { key: string }): Finding[] {
  const findings: Finding[] = [];
  const fail = (path: Finding["path"], problem: string, mend: string, isWarning = false): void =>
    void findings.push({ path, problem, mend, isWarning });
  const has = (type: Step["type"]): boolean => broker.steps.some((step) => step.type === type);
  const contact = CONTACT[broker.method];
  const known = new Set(Object.keys(valuesOf(Profile.parse({}), "", "")));

  function checkVariables(part: object, path: Finding["path"]): void {
    for (const name of variablesOf(part).filter((each) => !known.has(each)))
      fail(path, `{${name}} is not known here`, `Use one of: ${[...known].join(", ")}.`);
  }

  if (broker.slug !== basename(key))
    fail(["slug"], "it is not the file's name", `Write ${basename(key)}.`);
  if (contact && !broker[contact]) fail(["method"], `it needs ${contact}`, "Add that key.");
  if (
    [broker.opt_out_url, broker.opt_out_email, broker.opt_out_postal_address].filter(Boolean)
      .length > 1
  )
    fail(
      ["method"],
      "there are several ways to reach the broker",
      "Keep the one that the method uses.",
      true,
    );
  if (broker.requires_listing_url !== has("search"))
    fail(
      ["requires_listing_url"],
      "it disagrees with the steps",
      "Set it when there is a search step.",
      true,
    );
  if (broker.requires_phone_verification !== has("sms_verification_prompt"))
    fail(
      ["requires_phone_verification"],
      "it disagrees with the steps",
      "Set it when there is an sms_verification_prompt step.",
      true,
    );
  if (broker.method === "web_form" && broker.steps.at(-1)?.type !== "capture")
    fail(
      ["steps"],
      "they do not end with a capture",
      "Add a capture step.",
      broker.steps.length > 0,
    );
  if (!broker.last_verified_at)
    fail(["last_verified_at"], "it is missing", "Give the day on which you tried the flow.", true);
  if (broker.scan) checkVariables(broker.scan, ["scan"]);

  for (const [index, step] of broker.steps.entries()) {
    const path = ["steps", index];

    checkVariables(step, path);
    if (broker.steps.findIndex(({ id }) => id === step.id) < index)
      fail([...path, "id"], "an earlier step has it", "Rename one.");
    if (step.type === "wait_for" && !step.selector && !step.js_condition)
      fail(path, "it waits for nothing", "Add selector or js_condition.");
    if (step.type === "search") known.add("state.found_listing_url");
    if (step.type === "collect_input") known.add(`state.${step.store_as}`);
  }

  return findings;
}
