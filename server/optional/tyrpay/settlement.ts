/** The state of one of the wallet's tasks, for `tyrpay_check_settlement` and the task's health. */

import { PatchbayError } from "patchbay";
import { type Hex, zeroHash } from "viem";
import type { Status, Task } from "./abi";
import { commitmentOf } from "./commitment";
import { getOwnTask, type Seller } from "./seller";
import { wordsFor } from "./stages";

export interface Settlement extends Timing {
  status: Status;
  userStatus: string;
  [field: string]: unknown;
}

interface Timing {
  /** The task's deadline, or the commitment's, has passed with no proof. */
  overdue: boolean;
  userMessage: string;
}

export async function readSettlement(seller: Seller, taskId: Hex): Promise<Settlement> {
  const task = await getOwnTask(seller, taskId);
  const { status, taskNonce, buyer, token } = task;

  const present = (value: string | bigint | undefined): string | null =>
    value && value !== zeroHash ? String(value) : null;

  return {
    taskId,
    status,
    settled: status === "SETTLED",
    refunded: status === "REFUNDED",
    proofSubmittedAt: present(task.proofSubmittedAtMs),
    proofBundleHash: present(task.proofBundleHash),
    proofBundleURI: present(task.proofBundleURI),
    settledAt: present(task.settledAtMs),
    refundedAt: present(task.refundedAtMs),
    reportHash: present(task.reportHash),
    ...wordsFor(status),
    ...(await timingOf(seller, task)),
    taskNonce,
    buyer,
    seller: task.seller,
    token,
    amount: String(task.amount),
    deadline: String(task.deadlineMs),
    requiredMinUsage: present(task.requiredMinUsage),
    commitmentHash: present(task.commitmentHash),
    commitmentURI: present(task.commitmentURI),
  };
}

async function timingOf(seller: Seller, task: Task): Promise<Timing> {
  const inTime = { overdue: false, userMessage: wordsFor(task.status).userMessage };
  if (task.proofSubmittedAtMs || task.status === "REFUNDED") return inTime;

  const now = await seller.contract.now();

  if (task.deadlineMs < now)
    return {
      overdue: true,
      userMessage: "The task's deadline has passed. No more work can count for it.",
    };
  if (task.status === "INTENT_CREATED") return inTime;

  try {
    if (BigInt((await commitmentOf(seller, task)).deadline) > now) return inTime;
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    // The on-chain state is still useful while the storage is unreachable.
    return {
      ...inTime,
      userMessage: `${inTime.userMessage} The commitment's own deadline could not be read. ${thrown.message}`,
    };
  }

  return {
    overdue: true,
    userMessage:
      "The commitment's deadline has passed, so no further call can count. Receipts from before it can still go to tyrpay_submit_proof.",
  };
}
