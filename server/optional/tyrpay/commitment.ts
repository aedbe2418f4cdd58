/** The commitment that a task's work is verified against. */

import { formatPath, PatchbayError } from "patchbay";
import type { Hex } from "viem";
import type { Task } from "./abi";
import { Commitment, hashOf, type TaskContext } from "./protocol";
import type { Seller } from "./seller";
import { requirePortable } from "./storage";

/** Either field identifies the task. */
export interface TaskNaming {
  taskId?: Hex;
  commitment?: Commitment;
}

export function taskIdIn({ taskId, commitment }: TaskNaming): Hex {
  const id = taskId ?? commitment?.taskId;
  if (id) return id;

  throw new PatchbayError("invalid_input", "Give the commitment, or its taskId.", {
    field: "commitment",
  });
}

/** The given one, or else the stored one. Either must have the hash that is on the chain. */
export async function commitmentOf(
  { storage }: Seller,
  task: Task,
  given?: Commitment,
): Promise<Commitment> {
  const { commitmentHash: hash, commitmentURI: uri } = task;
  requirePortable(uri, "taskId");

  if (given && hashOf(given) !== hash) {
    throw new PatchbayError(
      "invalid_input",
      `The commitment's hash is ${hashOf(given)}, and the chain has ${hash}. Every field counts, with its case and the order of the models.`,
      {
        field: "commitment",
        suggestion: `Give taskId in its place, and the original is fetched from ${uri}.`,
      },
    );
  }
  if (given) return given;

  const { data, error } = Commitment.safeParse(await storage.get({ hash, uri }));
  if (data) return data;

  throw new PatchbayError(
    "bad_reply",
    `The object at ${uri} is not a commitment: see ${formatPath(error.issues[0].path) || "its keys"}.`,
  );
}

export function contextOf({ contract }: Seller, task: Task): TaskContext {
  const { taskId, taskNonce, commitmentHash, buyer, seller } = task;

  return {
    schemaVersion: "TyrPay.task-context.v1",
    protocol: "TyrPay",
    version: 1,
    chainId: String(contract.chainId),
    settlementContract: contract.address,
    taskId,
    taskNonce,
    commitmentHash,
    buyer,
    seller,
  };
}

export function formatTime(ms: bigint | string): string {
  return `${ms} (${new Date(Number(ms)).toJSON() ?? "no date"})`;
}
