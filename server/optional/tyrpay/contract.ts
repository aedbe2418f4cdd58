/** Reading the settlement contract, on the chain that the account names and no other. */

import { PatchbayError } from "patchbay";
import { decodeErrorResult, encodeFunctionData, type Hex, toFunctionSelector } from "viem";
import { decodeTask, FUNCTIONS, TASK_CREATED, type Task, type Terms, unknownAbi } from "./abi";
import { type Rpc, RpcRefusal, rpcFor } from "./rpc";
import { type Settings, wrongSetting } from "./settings";

const REVERTS: Record<string, string> = {
  TaskNotFound: "it has no such task",
  InvalidTaskState: "the task has moved on",
  OnlySeller: "this wallet is not the task's seller",
  TaskExpired: "the task's deadline has passed",
  ProofSubmissionWindowClosed: "the time for a proof has passed",
};

export class Contract {
  private constructor(
    readonly rpc: Rpc,
    readonly chainId: number,
    readonly address: Hex,
  ) {}

  static async open(settings: Settings): Promise<Contract> {
    const rpc = rpcFor(settings);
    const chainId = await rpc((client) => client.getChainId());

    if (chainId !== settings.chain_id)
      throw wrongSetting(
        "chain_id",
        `is ${settings.chain_id}, but its RPC URL serves the chain ${chainId}.`,
      );

    return new Contract(rpc, chainId, settings.settlement_contract);
  }

  async requireCode(): Promise<Hex> {
    const code = await this.rpc((client) => client.getCode({ address: this.address }));
    if (code) return code;

    throw wrongSetting("settlement_contract", `has no contract on the chain ${this.chainId}.`);
  }

  async findTask(taskId: Hex): Promise<Task | undefined> {
    const data = await this.rpc((client) =>
      client.call({
        to: this.address,
        data: encodeFunctionData({ abi: FUNCTIONS, functionName: "getTask", args: [taskId] }),
      }),
    ).then(
      (reply) => reply.data ?? "0x",
      (thrown: unknown) => {
        if (!(thrown instanceof RpcRefusal) || !thrown.revertData) throw thrown;

        return thrown.revertData === "0x" ? "0x" : undefined;
      },
    );

    if (data === "0x") {
      await this.requireCode();
      throw unknownAbi("it has no getTask");
    }

    // A contract that does not revert for an unknown id gives an empty task, whose id is its second word.
    const isEmpty = data && /^0{64}$/.test(data.slice(66, 130));

    return !data || isEmpty ? undefined : decodeTask(taskId, data);
  }

  async getTask(taskId: Hex): Promise<Task> {
    const task = await this.findTask(taskId);
    if (task) return task;

    throw new PatchbayError(
      "invalid_input",
      `The contract ${this.address} has no task ${taskId}.`,
      {
        field: "taskId",
        suggestion: "Ask the buyer for the task's id, chain and contract.",
      },
    );
  }

  /** Newest first. The seller is not indexed, so the node cannot filter by it. */
  async tasksMade(fromBlock: bigint, toBlock: bigint): Promise<Terms[]> {
    const logs = await this.rpc((client) =>
      client.getLogs({
        address: this.address,
        event: TASK_CREATED,
        strict: true,
        fromBlock,
        toBlock,
      }),
    );

    return logs.map(({ args }) => args).reverse();
  }

  /** In milliseconds. An idle chain's last block is old, and a test chain's may be ahead. */
  async now(): Promise<bigint> {
    const { timestamp } = await this.rpc((client) => client.getBlock());

    return BigInt(Math.max(Date.now(), Number(timestamp) * 1000));
  }
}

export function explainRevert(data: Hex): string {
  const known = Object.keys(REVERTS).find((name) =>
    data.startsWith(toFunctionSelector(`${name}()`)),
  );
  if (known) return `${REVERTS[known]} (${known})`;

  try {
    return String(decodeErrorResult({ abi: [], data }).args?.[0]);
  } catch {
    return data === "0x" ? "it gave no reason" : `it gave the error ${data.slice(0, 10)}`;
  }
}
