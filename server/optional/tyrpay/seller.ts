/** One account's wallet, contract and storage, for one call. */
import type { LimitFunction } from "p-limit";
import { type Asset, PatchbayError } from "patchbay";
import type { Hex, LocalAccount } from "viem";
import type { OpenProver } from "../_zktls/prover";
import type { Status, Task } from "./abi";
import { Contract } from "./contract";
import { readSettings, type Settings, walletOf } from "./settings";
import { STAGES } from "./stages";
import { Storage } from "./storage";
import type { ZeroG } from "./zero-g";

/** The external services that a seller depends on. */
export interface Services {
  openProver: OpenProver;
  zeroG: ZeroG;
}

export interface Seller {
  settings: Settings;
  wallet: LocalAccount;
  /** In lower case. */
  address: Hex;
  contract: Contract;
  storage: Storage;
  openProver: OpenProver;
}

export interface SellerClient {
  open(): Promise<Seller>;
  /** A wallet's transactions are numbered, so two must not be signed at once. */
  inTurn: LimitFunction;
}

export async function openSeller(
  fields: Asset["fields"],
  { openProver, zeroG }: Services,
): Promise<Seller> {
  const settings = readSettings(fields);
  const wallet = walletOf(settings);

  return {
    settings,
    wallet,
    address: wallet.address.toLowerCase() as Hex,
    storage: new Storage(settings, zeroG),
    contract: await Contract.open(settings),
    openProver,
  };
}

export async function getOwnTask({ contract, address }: Seller, taskId: Hex): Promise<Task> {
  const task = await contract.getTask(taskId);
  if (task.seller === address) return task;

  throw new PatchbayError(
    "invalid_input",
    `The task's seller is ${task.seller}, and this account's wallet is ${address}.`,
    {
      field: "taskId",
      suggestion: "Use the seller's account, or ask the buyer for a task that names this wallet.",
    },
  );
}

export function requireStatus({ status }: Task, wanted: Status): void {
  if (status === wanted) return;

  throw new PatchbayError(
    "conflict",
    `The task is ${STAGES[status].userStatus}, and this needs ${STAGES[wanted].userStatus}.`,
    {
      field: "taskId",
      suggestion: STAGES[status].userMessage,
      retryable: status === "COMMITMENT_SUBMITTED" && wanted === "FUNDED",
    },
  );
}

/**
 * The key of a task's data in the account's memory. It includes the contract, which an account can
 * change.
 */
export function memoryKey({ contract }: Seller, taskId: Hex, what: string): string {
  return `task ${contract.chainId} ${contract.address} ${taskId} ${what}`;
}
