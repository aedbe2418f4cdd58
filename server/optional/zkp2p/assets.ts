import { type BrowseParams, type BrowseResult, defineAssetType } from "patchbay";
import { getSession } from "./sessions";
import type { Template } from "./template";
import { getOutcome, type Outcome, toItem } from "./transactions";

export const templateType = defineAssetType({
  id: "template",
  name: "Template",
  namePlural: "Templates",
  icon: "building.columns",
  parent: "account",
  fields: [
    { key: "platform", label: "Platform", type: "string" },
    { key: "site", label: "Site", type: "url" },
  ],
  actions: [{ id: "list", label: "List payments", tool: "zkp2p_list_transactions" }],
});

type State = Partial<Outcome>;

export const transactionType = defineAssetType({
  id: "transaction",
  name: "Transaction",
  namePlural: "Transactions",
  icon: "creditcard",
  parent: "template",
  fields: [
    { key: "amount", label: "Amount", type: "string" },
    { key: "recipient", label: "Recipient", type: "string" },
    { key: "paymentId", label: "Payment", type: "string" },
  ],
  actions: [
    { id: "check", label: "Check", tool: "zkp2p_check_payment" },
    {
      id: "prove",
      label: "Prove",
      tool: "zkp2p_prove_payment",
      confirm: "Reveal this payment's fields to the prover's attestor?",
    },
  ],
  enrich: { fetch: async ({ external_id: id }): Promise<State> => (await getOutcome(id)) ?? {} },
  health: {
    rules: [
      { when: ({ status }: State) => status === "proved", status: "green", reason: "Proved" },
      {
        when: ({ status }: State) => status === "checked",
        status: "green",
        reason: "Checked, not proved",
      },
      {
        when: ({ status }: State) => status === "failed",
        status: "red",
        reason: "It failed its check",
      },
    ],
    default: { status: "yellow", reason: "Not checked yet" },
  },
  preview: { extract: ({ at, reason }: State) => ({ checked: at?.slice(0, 10), reason }) },
});

/** Transactions are those of the last list, since browsing cannot ask a person to sign in. */
export async function browse(
  templates: ReadonlyMap<string, Template>,
  { type, parentId }: BrowseParams,
): Promise<BrowseResult> {
  if (type === "template") {
    return {
      message: "The operator has added no template yet.",
      items: Array.from(templates, ([id, { authLink, actionType, metadata }]) => ({
        id,
        name: id,
        description: `${metadata.platform}, ${actionType}`,
        metadata: { platform: metadata.platform, site: authLink },
      })),
    };
  }

  const items: BrowseResult["items"] = [];

  for (const key of parentId ? [parentId] : templates.keys())
    for (const row of (await getSession(key))?.rows ?? []) items.push(toItem(key, row));

  return { items, message: "Run “List transactions” or “Import HAR” for this template first." };
}
