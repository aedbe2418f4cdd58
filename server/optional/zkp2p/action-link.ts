/** The link that opens the site's app, ready to pay. */
import { PatchbayError } from "patchbay";
import { fill, placeholdersIn } from "./placeholders";
import type { AppLinks, Template } from "./template";

/** The tool's argument for each placeholder. Templates have two names for the recipient. */
export const LINK_ARGUMENTS: Record<string, "recipient" | "amount" | "currency" | "note"> = {
  RECIPIENT_ID: "recipient",
  RECEIVER_ID: "recipient",
  AMOUNT: "amount",
  CURRENCY: "currency",
  NOTE: "note",
  MEMO: "note",
};

export function linksOf({ mobile }: Template): AppLinks | undefined {
  const { external, internal, useExternalAction = true } = mobile ?? {};
  const choices = useExternalAction ? [external, mobile, internal] : [internal, mobile, external];

  return choices.find((links) => links?.actionLink);
}

export function fillActionLink(
  template: Template,
  given: Partial<Record<(typeof LINK_ARGUMENTS)[string], string>>,
): AppLinks {
  const { actionLink, appStoreLink, playStoreLink } = linksOf(template) ?? {};
  if (!actionLink)
    throw new PatchbayError("not_configured", "This template has no mobile action link.");

  const values = placeholdersIn(actionLink).map((name) => {
    const field = LINK_ARGUMENTS[name];
    const value = given[field];
    if (!value) throw new PatchbayError("invalid_input", `This link needs ${field}.`, { field });

    return [name, encodeURIComponent(value.toWellFormed())];
  });

  return { actionLink: fill(actionLink, Object.fromEntries(values)), appStoreLink, playStoreLink };
}
