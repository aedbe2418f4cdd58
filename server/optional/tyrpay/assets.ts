import {
  assetRef,
  type BrowsableItem,
  type BrowseParams,
  type BrowseResult,
  defineAssetType,
  PatchbayError,
  saveAsset,
} from "patchbay";
import type { Hex } from "viem";
import type { Task, Terms } from "./abi";
import { Bytes32 } from "./protocol";
import { RpcRefusal } from "./rpc";
import type { Seller, SellerClient } from "./seller";
import { readSettlement, type Settlement } from "./settlement";
import { STAGES } from "./stages";

export const TaskId = assetRef("tyrpay_task", `0x${"1".repeat(64)}`)
  .describe("From the buyer")
  .pipe(Bytes32);

/** Nodes limit how many blocks one log search may cover, and seldom publish the limit. */
const WINDOWS = [100_000n, 10_000n, 1_000n, 100n];
const SEARCHES_A_PAGE = 10;

export const taskType = defineAssetType({
  id: "task",
  name: "Task",
  namePlural: "Tasks",
  icon: "banknote",
  parent: "account",
  hasSearch: true,
  contentTool: "tyrpay_check_settlement",
  fields: [
    { key: "buyer", label: "Buyer", type: "string" },
    { key: "amount", label: "Amount, in the token's smallest unit", type: "string" },
    { key: "token", label: "Token", type: "string" },
    { key: "deadline", label: "Deadline", type: "date" },
  ],
  actions: [{ id: "check", label: "Check", tool: "tyrpay_check_settlement" }],
  enrich: {
    intervalMs: 60_000,
    fetch: async ({ external_id: id }, client: SellerClient) =>
      readSettlement(await client.open(), taskIdOf(id)),
  },
  health: {
    rules: [
      {
        when: ({ overdue }: Settlement) => overdue,
        status: "red",
        reason: "The deadline has passed",
      },
      ...Object.entries(STAGES).map(([name, { health }]) => ({
        ...health,
        when: ({ status }: Settlement) => status === name,
      })),
    ],
    default: { status: "unknown", reason: "Unknown" },
  },
  preview: { extract: ({ userStatus }: Settlement) => ({ status: userStatus }) },
});

function taskIdOf(text: string): Hex {
  const { data, error } = Bytes32.safeParse(text);
  if (data) return data;

  throw new PatchbayError("invalid_input", `That is no task's id. ${error.issues[0].message}`);
}

export function pinTask(task: Task): Promise<void> {
  return saveAsset({ type: "task", ...toItem(task) });
}

function toItem({ taskId, buyer, token, amount, deadlineMs }: Terms): BrowsableItem {
  const short = (hex: Hex): string => `${hex.slice(0, 8)}…${hex.slice(-4)}`.toLowerCase();

  return {
    id: taskId,
    name: `Task ${short(taskId)}`,
    description: `From ${short(buyer)}`,
    metadata: {
      buyer,
      token,
      amount: String(amount),
      deadline: new Date(Number(deadlineMs)).toJSON(),
    },
  };
}

/** The wallet's tasks, newest first. The cursor is the block to go on from. */
export async function browseTasks(
  seller: Seller,
  { search, cursor }: BrowseParams,
): Promise<BrowseResult> {
  const id = Bytes32.safeParse(search?.trim()).data;

  if (id) {
    const task = await seller.contract.findTask(id);

    return {
      items: task?.seller === seller.address ? [toItem(task)] : [],
      message: "This wallet has no such task.",
    };
  }

  const first = BigInt(seller.settings.first_block);
  const part = search?.trim().toLowerCase() ?? "";
  const tasks: Terms[] = [];

  const isWanted = (task: Terms): boolean =>
    task.seller.toLowerCase() === seller.address &&
    `${task.taskId} ${task.buyer}`.toLowerCase().includes(part);

  let to =
    cursor && /^\d+$/.test(cursor)
      ? BigInt(cursor)
      : await seller.contract.rpc((client) => client.getBlockNumber());

  for (
    let searches = 0, size = 0;
    to >= first && tasks.length === 0 && searches < SEARCHES_A_PAGE;
    searches++
  ) {
    const from = to - WINDOWS[size] < first ? first : to - WINDOWS[size] + 1n;

    try {
      tasks.push(...(await seller.contract.tasksMade(from, to)).filter(isWanted));
      to = from - 1n;
    } catch (thrown) {
      if (!(thrown instanceof RpcRefusal) || ++size === WINDOWS.length) throw thrown;
    }
  }

  return {
    items: tasks.map(toItem),
    nextCursor: to >= first ? String(to) : undefined,
    message:
      "No buyer has made a task for this wallet. Search for a whole id to find one directly.",
  };
}
