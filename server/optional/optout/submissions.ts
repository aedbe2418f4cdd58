/** The record of each request. It is in the account's memory, so it survives unpinning its asset. */
import { accountMemory, type BrowsableItem, PatchbayError, quote, saveAsset } from "patchbay";
import type { Broker } from "./broker";
import { dueDateOf, healthOf } from "./health";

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
