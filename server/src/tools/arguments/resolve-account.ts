import { type Account, chooseAccount, describeAccounts } from "../../accounts/accounts";
import type { Binding } from "../../accounts/binding";
import { PatchbayError, quote } from "../../lib/errors";
import { accountsIn, type SceneTool } from "../toolset/toolset";
import type { Resolved } from "./resolve-assets";

/** The account that the call names in `accountId`, if it names one. */
export function namedAccount(tool: SceneTool, accountId: unknown): Account | undefined {
  const isAbsent = accountId === undefined || accountId === null || accountId === "";

  return isAbsent ? undefined : chooseAccount(tool.provider, accountsIn(tool.bindings), accountId);
}

/** The one binding that the named account and the pinned assets all agree on. */
export function resolveBinding(
  tool: SceneTool,
  named: Account | undefined,
  pinned: Resolved["pinned"],
): Binding {
  let choices = named ? [named] : accountsIn(tool.bindings);
  if (choices.length === 0) return tool.bindings[0];

  for (const { field, matches } of pinned) {
    // An asset of another provider does not narrow down this provider's accounts.
    const accountIds = matches.flatMap(({ accountId }) =>
      accountId?.startsWith(`${tool.provider.id}:`) ? accountId : [],
    );
    if (accountIds.length === 0) continue;
    const agreeing = choices.filter(({ id }) => accountIds.includes(id));

    if (agreeing.length === 0) {
      throw new PatchbayError(
        "invalid_input",
        `${quote(field)} is an asset of ${accountIds.join(" and ")}, but this call is for ${describeAccounts(choices)}.`,
        { field, suggestion: "Use the assets of one account in a call, and leave accountId out." },
      );
    }

    choices = agreeing;
  }

  const account = chooseAccount(tool.provider, choices, undefined);

  return tool.bindings.filter((binding) => binding.account === account)[0];
}
