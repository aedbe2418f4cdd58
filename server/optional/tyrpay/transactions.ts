/**
 * One transaction for each step of a task. It is signed here and recorded before it is sent, so a
 * repeat of the call, on any server, follows that transaction and signs no other.
 */

import { accountMemory, messageOf, PatchbayError, poll, runToEnd } from "patchbay";
import { type Hex, keccak256, type TransactionSerializable } from "viem";
import { explainRevert } from "./contract";
import { RpcRefusal } from "./rpc";
import { memoryKey, type Seller } from "./seller";

export interface Step<T> {
  taskId: Hex;
  name: "commitment" | "proof";
  /** A hash of the request, which tells a retry from a different request. */
  terms: Hex;
  /** Runs only when a transaction is to be signed. It checks the task, and stores what the transaction points to. */
  prepare(): Promise<{ data: Hex; result: T }>;
}

interface Attempt<T> {
  /** The call that made this record, since two calls can sign identical bytes. */
  callId: string;
  from: Hex;
  nonce: number;
  txHash: Hex;
  signed: Hex;
  terms: Hex;
  result: T;
  wasRefused?: boolean;
}

/** `lost` can still be mined if some node has it. `failed` never took effect. */
type TransactionStatus = "mined" | "pending" | "lost" | "failed";

export async function sendOnce<T>(seller: Seller, step: Step<T>): Promise<T & { txHash: Hex }> {
  const prefix = memoryKey(seller, step.taskId, `${step.name} transaction `);
  const keyOf = (index: number): string => prefix + String(index).padStart(6, "0");

  const earlier = await accountMemory().list<Attempt<T>>(prefix);
  let attempt = earlier.at(-1);
  const state = attempt && (await transactionStatus(seller, attempt));

  if (attempt && state !== "failed") {
    requireSameTerms(step, attempt);
    if (state === "lost") await broadcast(seller, attempt);
  } else {
    const own = await sign(seller, step);
    const key = keyOf(earlier.length);

    attempt = await accountMemory().setOnce(key, own);
    requireSameTerms(step, attempt);

    if (attempt.callId === own.callId)
      await broadcast(seller, own, () => accountMemory().set(key, { ...own, wasRefused: true }));
  }

  if (state !== "mined") await untilMined(seller, attempt);

  return { txHash: attempt.txHash, ...attempt.result };
}

function requireSameTerms({ name, terms }: Step<unknown>, attempt: Attempt<unknown>): void {
  if (attempt.terms === terms) return;

  throw new PatchbayError(
    "conflict",
    `Another ${name} for this task was sent already, in the transaction ${attempt.txHash}.`,
    {
      field: "taskId",
      suggestion: "A task takes one. tyrpay_check_settlement says where it stands.",
    },
  );
}

async function sign<T>(
  { contract, wallet }: Seller,
  { terms, prepare }: Step<T>,
): Promise<Attempt<T>> {
  const { data, result } = await prepare();
  const call = { to: contract.address, data };

  const transaction = await contract
    .rpc(async (client): Promise<TransactionSerializable & { nonce: number }> => {
      const estimate = await client.estimateGas({
        ...call,
        account: wallet.address,
        prepare: false,
      });
      const nonce = await client.getTransactionCount({
        address: wallet.address,
        blockTag: "pending",
      });
      const { baseFeePerGas } = await client.getBlock();

      const fees = baseFeePerGas
        ? await client.estimateFeesPerGas({ chain: null })
        : { gasPrice: await client.getGasPrice() };

      return { ...call, ...fees, chainId: contract.chainId, nonce, gas: (estimate * 6n) / 5n };
    })
    .catch((thrown: unknown) => {
      throw thrown instanceof RpcRefusal ? notSent(wallet.address, thrown) : thrown;
    });

  const signed = await wallet.signTransaction(transaction);
  const { nonce } = transaction;

  return {
    callId: crypto.randomUUID(),
    from: wallet.address,
    nonce,
    txHash: keccak256(signed),
    signed,
    terms,
    result,
  };
}

/** When the reply is lost, the chain is asked what became of it. */
async function broadcast(
  seller: Seller,
  attempt: Attempt<unknown>,
  onRefused?: () => Promise<void>,
): Promise<void> {
  const refusal = await runToEnd(() =>
    seller.contract
      .rpc((client) => client.sendRawTransaction({ serializedTransaction: attempt.signed }))
      .then(
        () => undefined,
        (thrown: unknown) => (thrown instanceof RpcRefusal ? thrown : undefined),
      ),
  );
  if (!refusal) return;

  // A node also refuses a transaction that it has already.
  const state = await transactionStatus(seller, attempt);
  if (state === "mined" || state === "pending") return;

  await onRefused?.();
  throw notSent(attempt.from, refusal);
}

async function untilMined(seller: Seller, attempt: Attempt<unknown>): Promise<void> {
  const ask = (): Promise<TransactionStatus> => transactionStatus(seller, attempt);
  let cause = "It was not mined in time.";

  const state = await ask()
    .then((first) => poll(ask, { first, isDone: (each) => each === "mined" || each === "failed" }))
    .catch((thrown: unknown) => {
      cause = messageOf(thrown);
    });
  if (state === "mined") return;

  if (state === "failed") {
    throw new PatchbayError(
      "service_refused",
      `The transaction ${attempt.txHash} reverted or was replaced, and changed nothing.`,
      {
        suggestion: "tyrpay_check_settlement says where the task stands.",
        retryable: true,
      },
    );
  }

  throw new PatchbayError(
    "outcome_unknown",
    `The transaction ${attempt.txHash} may still be mined. ${cause}`,
    {
      suggestion:
        "Call again with the same arguments. That follows this transaction, and signs no other.",
      retryable: true,
    },
  );
}

function transactionStatus(
  { contract }: Seller,
  { from, nonce, txHash, wasRefused }: Attempt<unknown>,
): Promise<TransactionStatus> {
  return contract.rpc(async (client) => {
    // Read first, so that a transaction mined between the two queries is not mistaken for a replaced one.
    const usedNonces = await client.getTransactionCount({ address: from });

    const receipt = await client.request({ method: "eth_getTransactionReceipt", params: [txHash] });
    if (receipt) return receipt.status === "0x1" ? "mined" : "failed";

    if (await client.request({ method: "eth_getTransactionByHash", params: [txHash] }))
      return "pending";

    return wasRefused || usedNonces > nonce ? "failed" : "lost";
  });
}

function notSent(wallet: Hex, refusal: RpcRefusal): PatchbayError {
  if (refusal.revertData)
    return new PatchbayError(
      "conflict",
      `Nothing was sent, since the contract would refuse it: ${explainRevert(refusal.revertData)}.`,
    );

  if (!/insufficient (funds|balance)|exceeds allowance/i.test(refusal.words)) return refusal;

  return new PatchbayError("balance_empty", `The wallet ${wallet} cannot pay for the gas.`, {
    suggestion: "Send it some of the chain's own coin, and call again.",
  });
}
