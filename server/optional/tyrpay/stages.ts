/** How far a task has come, in the seller's terms. */
import type { Health } from "patchbay";
import type { Status } from "./abi";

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

export function wordsFor(status: Status): Omit<Stage, "health"> {
  const { health, ...words } = STAGES[status];

  return words;
}
