/** How far a task has come, in the seller's terms. */
import { zeroHash } from "viem";
import type { Health } from "../base";
import type { Status, Task } from "./abi";

interface Stage {
  userStatus: string;
  userMessage: string;
  health: Health;
}

export const STAGES: Record<Status, Stage> = {
  INTENT_CREATED: {
    userStatus: "READY_TO_ACCEPT",
    userMessage: "The buyer has made the task. Accept it with tyrpay_accept_task.",
    health: { status: "yellow", reason: "Ready to accept" },
  },
  COMMITMENT_SUBMITTED: {
    userStatus: "WAITING_FOR_BUYER_FUNDING",
    userMessage:
      "Your commitment is on the chain. Do no work until tyrpay_check_settlement says READY_TO_EXECUTE.",
    health: { status: "yellow", reason: "Waiting for the buyer's funds" },
  },
  FUNDED: {
    userStatus: "READY_TO_EXECUTE",
    userMessage:
      "The contract holds the buyer's funds. Make each call with tyrpay_execute_task, then use tyrpay_submit_proof.",
    health: { status: "yellow", reason: "Funded, ready to execute" },
  },
  PROOF_SUBMITTED: {
    userStatus: "AWAITING_VERIFICATION",
    userMessage: "Your proof is on the chain. You are paid if the verifier accepts it.",
    health: { status: "yellow", reason: "Awaiting verification" },
  },
  SETTLED: {
    userStatus: "PAID",
    userMessage: "The verifier accepted your proof, and the contract has paid you.",
    health: { status: "green", reason: "Paid" },
  },
  REFUNDED: {
    userStatus: "NOT_PAID_REFUNDED",
    userMessage: "The funds went back to the buyer, since the proof was refused or time ran out.",
    health: { status: "red", reason: "Not paid: refunded to the buyer" },
  },
};

export interface Settlement extends Omit<Stage, "health"> {
  status: Status;
  /** The deadline has passed with no proof. */
  overdue: boolean;
  [field: string]: unknown;
}

export function wordsFor(status: Status): Omit<Stage, "health"> {
  const { health, ...words } = STAGES[status];

  return words;
}

export function describeSettlement(task: Task, now: bigint): Settlement {
  const { taskId, status, taskNonce, buyer, seller, token } = task;
  const present = (value: string | bigint | undefined): string | null =>
    value && value !== zeroHash ? String(value) : null;

  const words = wordsFor(status);
  const overdue = task.deadlineMs < now && !task.proofSubmittedAtMs && status !== "REFUNDED";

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
    ...words,
    ...(overdue && {
      userMessage: "The task's deadline has passed. No more work can count for it.",
    }),
    overdue,
    taskNonce,
    buyer,
    seller,
    token,
    amount: String(task.amount),
    deadline: String(task.deadlineMs),
    requiredMinUsage: present(task.requiredMinUsage),
    commitmentHash: present(task.commitmentHash),
    commitmentURI: present(task.commitmentURI),
  };
}
