/** The two published forms of the settlement contract. A reply must fit one exactly, or nothing is read from it. */

import { PatchbayError } from "patchbay";
import {
  type AbiParameter,
  decodeAbiParameters,
  encodeAbiParameters,
  encodeFunctionData,
  type Hex,
  parseAbi,
  parseAbiItem,
  parseAbiParameters,
  toFunctionSelector,
  zeroHash,
} from "viem";
import type { Commitment } from "./protocol";

/** In the order of the contract's enum. */
export const STATUSES = [
  "INTENT_CREATED",
  "COMMITMENT_SUBMITTED",
  "FUNDED",
  "PROOF_SUBMITTED",
  "SETTLED",
  "REFUNDED",
] as const;

export type Status = (typeof STATUSES)[number];

/** Named by how many fields a task has. */
export type AbiName = "17-field" | "19-field";

interface TaskFields {
  taskId: Hex;
  taskNonce: Hex;
  buyer: Hex;
  seller: Hex;
  token: Hex;
  amount: bigint;
  deadlineMs: bigint;
  requiredMinUsage?: bigint;
  requiredModelsHash?: Hex;
  commitmentHash: Hex;
  commitmentURI: string;
  fundedAtMs: bigint;
  proofBundleHash: Hex;
  proofBundleURI: string;
  proofSubmittedAtMs: bigint;
  reportHash: Hex;
  settledAtMs: bigint;
  refundedAtMs: bigint;
  status: number;
}

/** Its addresses are in lower case, as they are hashed. */
export interface Task extends Omit<TaskFields, "status"> {
  abi: AbiName;
  status: Status;
}

/** The fields of the event that announces a new task. */
export type Terms = Pick<Task, "taskId" | "buyer" | "seller" | "token" | "amount" | "deadlineMs">;

const TERMS =
  "bytes32 taskId, bytes32 taskNonce, address buyer, address seller, address token, uint256 amount, uint256 deadlineMs";
const REQUIREMENTS = "uint256 requiredMinUsage, bytes32 requiredModelsHash";
const PROGRESS =
  "bytes32 commitmentHash, string commitmentURI, uint256 fundedAtMs, bytes32 proofBundleHash, string proofBundleURI, uint256 proofSubmittedAtMs, bytes32 reportHash, uint256 settledAtMs, uint256 refundedAtMs, uint8 status";

const ABIS = [
  {
    name: "17-field",
    task: layoutOf(TERMS, PROGRESS),
    commit: "submitCommitment(bytes32,bytes32,string)",
  },
  {
    name: "19-field",
    task: layoutOf(TERMS, REQUIREMENTS, PROGRESS),
    commit: "submitCommitment(bytes32,bytes32,string,uint256,string[])",
  },
] as const;

export const FUNCTIONS = parseAbi([
  "function getTask(bytes32 taskId)",
  `function ${ABIS[0].commit}`,
  `function ${ABIS[1].commit}`,
  "function submitProofBundle(bytes32,bytes32,string)",
]);

export const TASK_CREATED = parseAbiItem(
  "event TaskIntentCreated(bytes32 indexed taskId, bytes32 indexed taskNonce, address indexed buyer, address seller, address token, uint256 amount, uint256 deadlineMs, bytes32 metadataHash, string metadataURI)",
);

/** A time before 1973 is one in seconds, and one past the last date is another field. */
const [EARLIEST_MS, LATEST_MS] = [10n ** 11n, 864n * 10n ** 13n];

function layoutOf(...fields: string[]): readonly AbiParameter[] {
  return parseAbiParameters(`(${fields.join(", ")})` as string);
}

export function decodeTask(taskId: Hex, data: Hex): Task {
  for (const { name, task: layout } of ABIS) {
    const fields = decodeExactly(layout, data);
    if (!fields || !isPlausible(taskId, fields)) continue;

    const lower = (address: Hex): Hex => address.toLowerCase() as Hex;

    return {
      ...fields,
      buyer: lower(fields.buyer),
      seller: lower(fields.seller),
      token: lower(fields.token),
      abi: name,
      status: STATUSES[fields.status],
    };
  }

  throw unknownAbi("getTask gives a task in another layout, so no field of it was read");
}

/** Decoding alone accepts most wrong layouts. Only the right one encodes to the same bytes again. */
function decodeExactly(layout: readonly AbiParameter[], data: Hex): TaskFields | undefined {
  try {
    const values = decodeAbiParameters(layout, data);

    return encodeAbiParameters(layout, values) === data ? (values[0] as TaskFields) : undefined;
  } catch {
    return undefined;
  }
}

/** Two fields of the same size may be swapped and still decode, so check the values too. */
function isPlausible(taskId: Hex, task: TaskFields): boolean {
  const isTime = (ms: bigint): boolean => ms >= EARLIEST_MS && ms <= LATEST_MS;
  const times = [task.fundedAtMs, task.proofSubmittedAtMs, task.settledAtMs, task.refundedAtMs];

  return (
    task.taskId === taskId &&
    task.status < STATUSES.length &&
    isTime(task.deadlineMs) &&
    times.every((ms) => ms === 0n || isTime(ms)) &&
    (task.commitmentHash === zeroHash) === (task.commitmentURI === "")
  );
}

/** Undefined for another contract, and for a proxy, whose code has no selectors. */
export function abiInCode(code: Hex): AbiName | undefined {
  return ABIS.find(({ commit }) => code.includes(toFunctionSelector(commit).slice(2)))?.name;
}

export function encodeCommit(task: Task, commitment: Commitment, hash: Hex, uri: string): Hex {
  const { minUsage, allowedModels } = commitment;

  return encodeFunctionData({
    abi: FUNCTIONS,
    functionName: "submitCommitment",
    args:
      task.abi === "17-field"
        ? [task.taskId, hash, uri]
        : [task.taskId, hash, uri, BigInt(minUsage.totalTokens), allowedModels],
  });
}

export function unknownAbi(sign: string): PatchbayError {
  return new PatchbayError("not_configured", `The contract's ABI is not known: ${sign}.`, {
    suggestion:
      "Check that the account names a current TyrPaySettlement. Its task has taskNonce, and deadlineMs before commitmentHash. An older one, with deadline or without taskNonce, cannot be used.",
  });
}
