/** A sold call costs the seller money, so each callIndex of a task is made once, and its proof is kept. */

import { accountMemory, type JsonObject, messageOf, PatchbayError } from "patchbay";
import type { Hex } from "viem";
import type { Proof, ProofSecrets } from "../_zktls/prover";
import type { Receipt } from "./protocol";
import { memoryKey, type Seller } from "./seller";
import {
  type CallContext,
  type Evidence,
  toEvidence,
  toProofRequest,
  toRawProof,
  type UpstreamRequest,
} from "./upstream-call";

export interface ProvedCall {
  evidence: Evidence;
  rawProof: JsonObject;
}

interface Begun {
  callId: string;
  callIntentHash: Hex;
}

export async function proveOnce(
  seller: Seller,
  request: UpstreamRequest,
  secrets: ProofSecrets,
  context: CallContext,
): Promise<ProvedCall> {
  const { taskId, callIndex, callIntentHash } = context;
  const keyOf = (what: string): string => memoryKey(seller, taskId, `${what} ${callIndex}`);
  const memory = accountMemory();

  // Opened first, so that a missing prover does not use up the call index.
  const prover = await seller.openProver();
  await seller.storage.check();

  const own: Begun = { callId: crypto.randomUUID(), callIntentHash };
  const begun = await memory.setOnce(keyOf("call"), own);

  if (begun.callId !== own.callId) {
    const kept = await memory.get<Omit<Proof, "provedAt"> & { provedAt: string }>(
      keyOf("call proof"),
    );
    if (kept && begun.callIntentHash === callIntentHash)
      return fromProof(request, context, { ...kept, provedAt: new Date(kept.provedAt) });

    throw new PatchbayError(
      "conflict",
      begun.callIntentHash === callIntentHash
        ? `Call ${callIndex} of this task was begun already, and has given no proof. It was not made again.`
        : `Call ${callIndex} of this task was another request.`,
      { field: "callIndex", suggestion: "A new call needs another callIndex." },
    );
  }

  const proof = await prover
    .prove(toProofRequest(request, context), secrets)
    .catch((thrown: unknown) => {
      const advice = thrown instanceof PatchbayError ? thrown.details.suggestion : undefined;

      throw new PatchbayError(
        "outcome_unknown",
        `There is no proof, but the API may have been called and may charge for it. ${messageOf(thrown)}`,
        {
          suggestion: [advice, "A new call needs another callIndex."].filter(Boolean).join(" "),
        },
      );
    });

  // A proof too large for the account's memory can still go to storage.
  await memory.set(keyOf("call proof"), proof).catch((thrown: unknown) => {
    if (!(thrown instanceof PatchbayError)) throw thrown;
  });

  return fromProof(request, context, proof);
}

function fromProof(request: UpstreamRequest, context: CallContext, proof: Proof): ProvedCall {
  const evidence = toEvidence(request, context, proof);

  return { evidence, rawProof: toRawProof(evidence, proof) };
}

export function keepReceipt(seller: Seller, receipt: Receipt): Promise<void> {
  return accountMemory().set(
    memoryKey(seller, receipt.taskContext.taskId, `receipt ${receipt.callIndex}`),
    receipt,
  );
}

export function listReceipts(seller: Seller, taskId: Hex): Promise<Receipt[]> {
  return accountMemory().list(memoryKey(seller, taskId, "receipt "));
}
