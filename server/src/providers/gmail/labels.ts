import { type Http, PatchbayError, quote } from "patchbay";
import { type Label, LabelList } from "./replies";

/** Gmail gives them all at once. */
export async function listLabels(http: Http): Promise<Label[]> {
  return (await http.get("/labels", { schema: LabelList })).labels;
}

/** Gmail takes only ids, and people know only names. */
export function labelIdOf(labels: Label[], idOrName: string, field: string): string {
  const label =
    labels.find(({ id }) => id === idOrName) ??
    labels.find(({ name }) => name.toLowerCase() === idOrName.toLowerCase());
  if (label) return label.id;

  throw new PatchbayError("invalid_input", `There is no label ${quote(idOrName)}.`, {
    field,
    suggestion: "gmail_list_labels lists them, and gmail_create_label makes one.",
  });
}

export function labelNames(labels: Label[], ids: string[]): string[] {
  return ids.map((id) => labels.find((label) => label.id === id)?.name ?? id);
}
