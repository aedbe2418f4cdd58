/** A submission's health, from the statutory deadline and the broker's re-add window. */
import type { Health } from "patchbay";
import type { Submission } from "./submissions";

const DAY_MS = 86_400_000;

export const HEALTH = {
  unfinished: { status: "yellow", reason: "Unfinished: it may or may not have been sent" },
  toSend: { status: "yellow", reason: "Waiting for you to send it" },
  waiting: { status: "green", reason: "Sent, and within the deadline" },
  overdue: { status: "red", reason: "The statutory deadline has passed" },
  rejected: { status: "red", reason: "Rejected" },
  gone: { status: "green", reason: "Removed, as far as is known" },
  mayBeBack: { status: "yellow", reason: "The listing may be back: scan again" },
  listed: { status: "red", reason: "A scan has found the listing again" },
} satisfies Record<string, Health>;

export function healthOf(submission: Submission): Health {
  const { status, sentAt = "", confirmedAt = "", responseDays, reAddDays, lastScan } = submission;

  if (status === "unfinished") return HEALTH.unfinished;
  if (status === "to_send") return HEALTH.toSend;
  if (status === "rejected") return HEALTH.rejected;

  const isPast = (since: string, days: number): boolean =>
    Date.now() - Date.parse(since) > days * DAY_MS;
  const scanSince = lastScan && lastScan.at > (confirmedAt || sentAt) ? lastScan : undefined;

  if (scanSince?.isListed && confirmedAt) return HEALTH.listed;

  const goneAt = scanSince && !scanSince.isListed ? scanSince.at : confirmedAt;
  if (goneAt) return reAddDays && isPast(goneAt, reAddDays) ? HEALTH.mayBeBack : HEALTH.gone;

  return isPast(sentAt, responseDays) ? HEALTH.overdue : HEALTH.waiting;
}

export function dueDateOf({ sentAt, responseDays }: Submission): string | undefined {
  return sentAt && new Date(Date.parse(sentAt) + responseDays * DAY_MS).toISOString().slice(0, 10);
}
