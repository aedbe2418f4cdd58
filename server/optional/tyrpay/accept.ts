import { PatchbayError } from "patchbay";
import { z } from "zod";
import { requireProvable } from "../_zktls/prover";
import { encodeCommit, type Task } from "./abi";
import { pinTask, TaskId } from "./assets";
import { formatTime } from "./commitment";
import { type Commitment, Decimal, Host, hashOf } from "./protocol";
import { requireVerifierSigner } from "./ready";
import { getOwnTask, requireStatus, type Seller } from "./seller";
import { wordsFor } from "./stages";
import { sendOnce } from "./transactions";
import { requireKeyFor } from "./upstream-call";

export const AcceptInput = z.object({
  taskId: TaskId,
  host: Host.meta({ examples: ["api.example.com"] }).describe(
    "The upstream API's host, with no scheme",
  ),
  path: z
    .string()
    .regex(/^\/[^\s#]*$/)
    .meta({ examples: ["/v1/chat/completions"] }),
  method: z
    .string()
    .regex(/^[A-Za-z]+$/)
    .meta({ examples: ["POST"] }),
  allowedModels: z
    .array(z.string().min(1))
    .min(1)
    .describe("As the API's replies name them, which may be with a date"),
  minTotalTokens: z.int().min(0).describe("The least that all calls will use together"),
  deadline: Decimal.meta({ examples: ["1800000000000"] }).describe(
    "In milliseconds since 1970, no later than the task's",
  ),
});

export async function acceptTask(
  seller: Seller,
  input: z.output<typeof AcceptInput>,
): Promise<object> {
  const { taskId, host, path, method, allowedModels, minTotalTokens, deadline } = input;
  const task = await getOwnTask(seller, taskId);

  const commitment: Commitment = {
    schemaVersion: "TyrPay.execution-commitment.v1",
    taskId,
    buyer: task.buyer,
    seller: task.seller,
    target: { host, path, method: method.toUpperCase() },
    allowedModels,
    minUsage: { totalTokens: minTotalTokens },
    deadline,
    verifier: seller.settings.verifier_signer,
  };

  const sent = await sendOnce(seller, {
    taskId,
    name: "commitment",
    terms: hashOf(commitment),
    async prepare() {
      requireStatus(task, "INTENT_CREATED");
      requireFit(task, commitment, await seller.contract.now());

      // A task takes one commitment, so it must be one that this account can execute.
      requireProvable(commitment.target.method, "method");
      requireKeyFor(seller.settings, host);
      await requireVerifierSigner(seller);

      const { hash, uri } = await seller.storage.put(commitment);

      return {
        data: encodeCommit(task, commitment, hash, uri),
        result: { taskId, commitmentHash: hash, commitmentURI: uri, commitment },
      };
    },
  });

  await pinTask(task);

  return {
    ...sent,
    ...wordsFor(task.status === "INTENT_CREATED" ? "COMMITMENT_SUBMITTED" : task.status),
  };
}

function requireFit(
  { deadlineMs, requiredMinUsage = 0n }: Task,
  commitment: Commitment,
  now: bigint,
): void {
  const deadline = BigInt(commitment.deadline);

  const refuse = (field: string, message: string): never => {
    throw new PatchbayError("invalid_input", message, { field });
  };

  if (deadlineMs <= now)
    refuse("taskId", `The task's deadline has passed: ${formatTime(deadlineMs)}.`);
  if (deadline <= now)
    refuse("deadline", `The deadline ${formatTime(deadline)} has passed. It is in milliseconds.`);
  if (deadline > deadlineMs)
    refuse("deadline", `The deadline is later than the task's, ${formatTime(deadlineMs)}.`);

  if (commitment.minUsage.totalTokens < requiredMinUsage)
    refuse("minTotalTokens", `The buyer wants at least ${requiredMinUsage} tokens.`);
}
