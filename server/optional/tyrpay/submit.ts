import { PatchbayError, quote } from "patchbay";
import { encodeFunctionData } from "viem";
import { z } from "zod";
import { FUNCTIONS } from "./abi";
import { pinTask, TaskId } from "./assets";
import { commitmentOf, contextOf, taskIdIn } from "./commitment";
import { Commitment, hashOf, Receipt, type TaskContext } from "./protocol";
import { listReceipts } from "./proved-calls";
import { getOwnTask, requireStatus, type Seller } from "./seller";
import { wordsFor } from "./stages";
import { requirePortable } from "./storage";
import { sendOnce } from "./transactions";

export const SubmitInput = z.object({
  taskId: TaskId.optional().describe("In place of commitment"),
  commitment: Commitment.optional().describe("Exactly as tyrpay_accept_task gave it"),
  receipts: z
    .array(Receipt)
    .min(1)
    .optional()
    .describe(
      "Exactly as tyrpay_execute_task gave them. Leave it out for all that can be paid for",
    ),
});

export async function submitProof(
  seller: Seller,
  input: z.output<typeof SubmitInput>,
): Promise<object> {
  const task = await getOwnTask(seller, taskIdIn(input));
  const { taskId, commitmentHash } = task;
  if (task.status === "INTENT_CREATED") requireStatus(task, "FUNDED");

  const commitment = await commitmentOf(seller, task, input.commitment);
  const context = contextOf(seller, task);
  const kept = await listReceipts(seller, taskId);

  const given =
    input.receipts ?? kept.filter((receipt) => !problemOf(receipt, commitment, context));
  const receipts = given.toSorted((a, b) => a.callIndex - b.callIndex);

  const sent = await sendOnce(seller, {
    taskId,
    name: "proof",
    terms: hashOf(receipts),
    async prepare() {
      requireStatus(task, "FUNDED");
      requireSound(given, kept, commitment, context);

      const { hash, uri } = await seller.storage.put({
        schemaVersion: "TyrPay.proof-bundle.v1",
        taskId,
        commitmentHash,
        seller: task.seller,
        receipts,
        aggregateUsage: { totalTokens: requireUsage(receipts, commitment) },
        createdAt: String(Date.now()),
      });

      return {
        data: encodeFunctionData({
          abi: FUNCTIONS,
          functionName: "submitProofBundle",
          args: [taskId, hash, uri],
        }),
        result: { taskId, proofBundleHash: hash, proofBundleURI: uri },
      };
    },
  });

  await pinTask(task);

  return { ...sent, ...wordsFor(task.status === "FUNDED" ? "PROOF_SUBMITTED" : task.status) };
}

/** A task takes one bundle, so whatever a verifier would refuse is refused here. */
function requireSound(
  receipts: Receipt[],
  kept: Receipt[],
  commitment: Commitment,
  context: TaskContext,
): void {
  for (const [index, receipt] of receipts.entries()) {
    const field = `receipts[${index}]`;
    const isThisCall = ({ callIndex }: Receipt): boolean => callIndex === receipt.callIndex;
    const original = kept.find(isThisCall) ?? receipt;

    requirePortable(receipt.rawProofURI, `${field}.rawProofURI`);

    const problem =
      problemOf(receipt, commitment, context) ??
      (receipts.findIndex(isThisCall) < index
        ? "An earlier receipt has its callIndex."
        : undefined) ??
      (hashOf(original) === hashOf(receipt)
        ? undefined
        : "It is not as tyrpay_execute_task gave it.");

    if (problem) {
      throw new PatchbayError("invalid_input", `A verifier would refuse ${field}. ${problem}`, {
        field,
        suggestion: "Leave receipts out to submit those that were kept.",
      });
    }
  }
}

function problemOf(
  { taskContext, extracted, observedAt }: Receipt,
  commitment: Commitment,
  context: TaskContext,
): string | undefined {
  for (const [name, value] of Object.entries(context)) {
    if (taskContext[name as keyof TaskContext] !== value)
      return `Its taskContext.${name} is not ${value}.`;
  }

  if (!commitment.allowedModels.includes(extracted.model))
    return `The commitment does not allow ${quote(extracted.model)}.`;

  return BigInt(observedAt) > BigInt(commitment.deadline)
    ? "Its call was made after the deadline."
    : undefined;
}

function requireUsage(receipts: Receipt[], { minUsage }: Commitment): number {
  const total = receipts.reduce((sum, { extracted }) => sum + extracted.usage.totalTokens, 0);
  if (receipts.length > 0 && total >= minUsage.totalTokens) return total;

  throw new PatchbayError(
    "invalid_input",
    receipts.length === 0
      ? "This task has no receipt that can be paid for."
      : `The receipts have ${total} tokens, and the commitment promises ${minUsage.totalTokens}.`,
    { field: "receipts", suggestion: "Make another call with tyrpay_execute_task." },
  );
}
