import { PatchbayError, quote } from "../../lib/errors";
import { accountMemory } from "../../lib/memory";
import { saveAsset } from "../../lib/save-asset";
import { defineAssetType } from "../base";

export interface Submission {
  id: string;
  broker: string;
  name: string;
  status: "unfinished" | "to_send" | "sent" | "confirmed" | "rejected";
  changedAt: string;
  responseDays: number;
  reAddDays?: number | null;
}

const DAY_MS = 86_400_000;

export async function keepSubmission(submission: Submission): Promise<void> {
  await accountMemory().set(`submission ${submission.id}`, submission);
  await saveAsset({ type: "submission", id: submission.id, name: submission.name });
}

export const listSubmissions = (): Promise<Submission[]> => accountMemory().list("submission ");

export async function getSubmission(id: string): Promise<Submission> {
  const found = await accountMemory().get<Submission>(`submission ${id}`);
  if (found) return found;

  throw new PatchbayError("not_found", `There is no submission ${quote(id)}.`, {
    suggestion: "Use optout_list_submissions.",
  });
}

export function standing({ status, changedAt, responseDays, reAddDays }: Submission): {
  health: "green" | "yellow" | "red";
  reason: string;
} {
  const days = (Date.now() - Date.parse(changedAt)) / DAY_MS;

  if (status === "rejected") return { health: "red", reason: "Rejected" };
  if (status === "unfinished")
    return { health: "yellow", reason: "Unfinished: it may or may not have been sent" };
  if (status === "to_send") return { health: "yellow", reason: "Waiting for you to send it" };
  if (status === "sent")
    return days > responseDays
      ? { health: "red", reason: "The statutory deadline has passed" }
      : { health: "green", reason: "Sent, and within the deadline" };

  return reAddDays && days > reAddDays
    ? { health: "yellow", reason: "The listing may be back: scan again" }
    : { health: "green", reason: "Removal confirmed" };
}

export const submissionType = defineAssetType({
  id: "submission",
  name: "Submission",
  namePlural: "Submissions",
  icon: "envelope",
  parent: "account",
  display: { list: { title: "{{name}}", subtitle: "{{reason}}" } },
  fields: [{ key: "changedAt", label: "Since", type: "date" }],
  contentTool: "optout_get_submission",
  actions: [{ id: "show", label: "Show confirmation", tool: "optout_get_submission" }],
  enrich: { fetch: ({ external_id }) => getSubmission(external_id) },
  health: {
    rules: [
      { when: (each: Submission) => each.status === "rejected", status: "red", reason: "Rejected" },
      {
        when: (each: Submission) => standing(each).health === "red",
        status: "red",
        reason: "The statutory deadline has passed",
      },
      {
        when: (each: Submission) => standing(each).health === "green",
        status: "green",
        reason: "Nothing is overdue",
      },
      {
        when: (each: Submission) => each.status === "confirmed",
        status: "yellow",
        reason: "The listing may be back: scan again",
      },
    ],
    default: { status: "yellow", reason: "Not known to have been sent" },
  },
  preview: {
    extract: (each: Submission) => ({ changedAt: each.changedAt, reason: standing(each).reason }),
  },
});
