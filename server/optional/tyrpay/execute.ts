import { isObject, PatchbayError, parseJson, quote } from "patchbay";
import { z } from "zod";
import { requireProvable } from "../_zktls/prover";
import { pinTask, TaskId } from "./assets";
import { commitmentOf, contextOf, formatTime, taskIdIn } from "./commitment";
import { NO_TEE_EXECUTION } from "./discover";
import { Bytes32, Commitment, hashOf, type Receipt } from "./protocol";
import { keepReceipt, proveOnce } from "./proved-calls";
import { getOwnTask, requireStatus, type Seller } from "./seller";
import {
  HeaderValues,
  normalizeRequest,
  requireNoSecretIn,
  secretsFor,
  UpstreamRequest,
} from "./upstream-call";

export const ExecuteInput = z.object({
  taskId: TaskId.optional().describe("In place of commitment and taskNonce"),
  commitment: Commitment.optional().describe("Exactly as tyrpay_accept_task gave it"),
  taskNonce: Bytes32.optional(),
  callIndex: z.int().min(0).describe("0 for the task's first call, then 1, and so on"),
  request: UpstreamRequest.describe("Its host, path and method are the commitment's"),
  declaredModel: z.string().min(1).describe("One of the commitment's allowedModels"),
  provider: z.enum(["reclaim", "0g-teetls"]).default("reclaim"),
  providerOptions: z
    .object({
      providerAddress: z.string().optional(),
      privateOptions: z
        .object({ headers: HeaderValues })
        .optional()
        .describe(
          "Hidden from the proof, but logged as any argument is. The account's upstream key is safer",
        ),
    })
    .optional(),
});

type Input = z.output<typeof ExecuteInput>;

export async function executeTask(seller: Seller, input: Input): Promise<object> {
  const { callIndex, declaredModel, taskNonce } = input;
  if (input.provider === "0g-teetls")
    throw new PatchbayError("not_configured", NO_TEE_EXECUTION, { field: "provider" });

  const request = normalizeRequest(input.request);
  const task = await getOwnTask(seller, taskIdIn(input));

  requireStatus(task, "FUNDED");
  if (taskNonce && taskNonce !== task.taskNonce)
    refuse("taskNonce", `The task's nonce on the chain is ${task.taskNonce}.`);

  const commitment = await commitmentOf(seller, task, input.commitment);
  requireCommitted(commitment, request, declaredModel, await seller.contract.now());
  requireProvable(request.method, "request.method");

  const { host, path, method, body = "" } = request;
  const taskContext = contextOf(seller, task);
  const { schemaVersion, ...context } = taskContext;

  const callIntentHash = hashOf({
    schemaVersion: "TyrPay.call-intent.v1",
    taskContextHash: hashOf(taskContext),
    callIndex,
    host,
    path,
    method,
    declaredModel,
    requestBodyHash: hashOf(body),
  });

  const secrets = secretsFor(seller.settings, host, input.providerOptions?.privateOptions?.headers);
  const { evidence, rawProof } = await proveOnce(seller, request, secrets, {
    ...context,
    callIndex,
    callIntentHash,
  });
  requireNoSecretIn(rawProof, secrets);

  const { provider, providerProofId, observedAt, extracted, response } = evidence;
  const { hash: rawProofHash, uri: rawProofURI } = await seller.storage.put(rawProof);

  const receipt: Receipt = {
    schemaVersion: "TyrPay.delivery-receipt.v1",
    taskContext,
    callIndex,
    callIntentHash,
    provider,
    providerProofId,
    requestHash: hashOf(request),
    responseHash: hashOf(response),
    observedAt,
    extracted,
    rawProofHash,
    rawProofURI,
  };

  const { hash: receiptHash, uri: receiptURI } = await seller.storage.put(receipt);
  await keepReceipt(seller, receipt);
  await pinTask(task);

  return {
    receipt,
    receiptURI,
    receiptHash,
    rawProofURI,
    rawProofHash,
    userStatus: "PROOF_CAPTURED",
    userMessage: commitment.allowedModels.includes(extracted.model)
      ? "The call is proved. When all calls are made, use tyrpay_submit_proof."
      : `The API answered as ${quote(extracted.model)}, which the commitment does not allow. This receipt cannot be paid for.`,
    response: response.body,
  };
}

function requireCommitted(
  { target, allowedModels, deadline }: Commitment,
  request: UpstreamRequest,
  declaredModel: string,
  now: bigint,
): void {
  for (const part of ["host", "path", "method"] as const) {
    if (request[part] !== target[part])
      refuse(
        `request.${part}`,
        `The commitment's ${part} is ${quote(target[part])}, and the request's must be exactly that.`,
      );
  }

  if (!allowedModels.includes(declaredModel))
    refuse("declaredModel", `The commitment allows only: ${allowedModels.join(", ")}.`);

  const body = typeof request.body === "string" ? parseJson(request.body) : request.body;
  const { model = declaredModel, stream } = isObject(body) ? body : {};

  if (model !== declaredModel)
    refuse(
      "request.body.model",
      `The body must ask for the declared model, ${quote(declaredModel)}.`,
    );
  if (stream) refuse("request.body.stream", "A streamed reply gives no receipt. Leave stream out.");
  if (BigInt(deadline) <= now)
    refuse("taskId", `The commitment's deadline has passed: ${formatTime(deadline)}.`);
}

function refuse(field: string, message: string): never {
  throw new PatchbayError("invalid_input", message, {
    field,
    suggestion: "The API was not called.",
  });
}
