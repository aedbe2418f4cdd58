/** Transactions as assets, and what came of the last claim for each. */
import { accountMemory, type BrowsableItem, PatchbayError, quote, saveAsset } from "patchbay";
import type { Row } from "./stages/list";

export interface Outcome {
  status: "checked" | "proved" | "failed";
  at: string;
  reason?: string;
}

export function transactionId(templateKey: string, { key }: Row): string {
  return `${templateKey}#${key}`;
}

export function splitTransactionId(id: string): { templateKey: string; key: string } {
  const [, templateKey, key] = /^([^#]+)#(.+)$/s.exec(id) ?? [];
  if (key) return { templateKey, key };

  throw new PatchbayError("invalid_input", `${quote(id)} is not the id of a transaction.`, {
    field: "transaction",
    suggestion: "zkp2p_list_transactions gives them, as template#payment.",
  });
}

export function toItem(templateKey: string, row: Row): BrowsableItem {
  const { amount, currency, recipient, date } = row.columns;
  const sum = [amount, currency].filter(Boolean).join(" ");

  return {
    id: transactionId(templateKey, row),
    name:
      [sum, recipient].filter(Boolean).join(" to ") ||
      Object.values(row.columns).join(", ") ||
      row.key,
    description: date,
    parentId: templateKey,
    metadata: row.columns,
  };
}

export function getOutcome(id: string): Promise<Outcome | undefined> {
  return accountMemory().get(`outcome ${id}`);
}

/** Also pins the transaction, so that its card shows the outcome. */
export async function keepOutcome(
  templateKey: string,
  row: Row,
  outcome: Omit<Outcome, "at">,
): Promise<void> {
  const item = toItem(templateKey, row);

  await accountMemory().set(`outcome ${item.id}`, { ...outcome, at: new Date().toISOString() });
  await saveAsset({ type: "transaction", ...item });
}
