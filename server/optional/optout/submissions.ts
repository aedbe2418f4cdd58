/** The record of each request. It is in the account's memory, so it survives unpinning its asset. */
import {
  accountMemory,
  type BrowsableItem,
  type Health,
  PatchbayError,
  quote,
  saveAsset,
} from "patchbay";
import type { Broker } from "./broker";

export interface Submission {
  id: string;
  broker: string;
  brokerName: string;
  status: "unfinished" | "to_send" | "sent" | "confirmed" | "rejected";
  createdAt: string;
  sentAt?: string;
  confirmedAt?: string;
  /** The broker's terms when the request was made. */
  responseDays: number;
  reAddDays?: number;
  /** The name that its `capture` step gave the screenshot. */
  screenshot?: string;
  lastScan?: { at: string; isListed: boolean };
}

const PREFIX = "submission ";

export function newSubmission(broker: Broker): Submission {
  return {
    id: Bun.randomUUIDv7(),
    broker: broker.slug,
    brokerName: broker.name,
    status: "unfinished",
    createdAt: new Date().toISOString(),
    responseDays: broker.statutory_response_days,
    reAddDays: broker.re_add_window_days ?? undefined,
  };
}

/** Stores it with that status, and pins it. Saving the same status again does not reset its dates. */
export async function keepSubmission(
  before: Submission,
  status: Submission["status"],
): Promise<Submission> {
  const now = new Date().toISOString();
  const wasSent = status !== "unfinished" && status !== "to_send";

  const submission = {
    ...before,
    status,
    sentAt: wasSent ? (before.sentAt ?? now) : undefined,
    confirmedAt: status === "confirmed" ? (before.confirmedAt ?? now) : undefined,
  };

  await accountMemory().set(PREFIX + submission.id, submission);
  await saveAsset({ type: "submission", ...toItem(submission) });

  return submission;
}

export async function noteScan({ slug }: Broker, isListed: boolean): Promise<void> {
  const lastScan = { at: new Date().toISOString(), isListed };

  for (const submission of (await listSubmissions()).filter(({ broker }) => broker === slug))
    await accountMemory().set(PREFIX + submission.id, { ...submission, lastScan });
}

/** Newest first. */
export async function listSubmissions(): Promise<Submission[]> {
  return (await accountMemory().list<Submission>(PREFIX)).reverse();
}

export async function getSubmission(id: string): Promise<Submission> {
  const found = await accountMemory().get<Submission>(PREFIX + id);
  if (!found)
    throw new PatchbayError("not_found", `There is no submission ${quote(id)}.`, {
      suggestion: "optout_list_submissions lists them.",
    });

  return found;
}

export function keepScreenshot(id: string, jpeg: Buffer): Promise<void> {
  return accountMemory().set(`screenshot ${id}`, jpeg.toString("base64"));
}

export function getScreenshot(id: string): Promise<string | undefined> {
  return accountMemory().get(`screenshot ${id}`);
}

export function toItem({ id, brokerName, createdAt }: Submission): BrowsableItem {
  return { id, name: `${brokerName}, ${createdAt.slice(0, 10)}` };
}

export function toView(submission: Submission): object {
  const { id, broker, status, sentAt, screenshot, lastScan } = submission;
  const { status: health, reason } = healthOf(submission);

  return {
    submission: id,
    broker,
    status,
    health,
    reason,
    sentAt,
    due: dueDateOf(submission),
    screenshot,
    lastScan,
  };
}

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

/** From the statutory deadline and the broker's re-add window. */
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
