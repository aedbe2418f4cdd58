/** The objects of TyrPay's protocol. Each is known on the chain by its hash alone. */

import { isObject } from "patchbay";
import { type Hex, keccak256, stringToBytes } from "viem";
import { z } from "zod";

function hexOf(bytes: number, name: string): z.ZodType<Hex, string> {
  return z
    .string()
    .regex(
      new RegExp(`^0x[0-9a-fA-F]{${bytes * 2}}$`),
      `It must be ${name}: 0x and ${bytes * 2} hex digits.`,
    )
    .transform((text) => text.toLowerCase() as Hex);
}

export const Bytes32 = hexOf(32, "32 bytes");
export const Address = hexOf(20, "an address");
export const Host = z
  .string()
  .regex(/^[A-Za-z0-9.-]+(:[0-9]+)?$/, "It must be a host alone, with no scheme and no path.");
export const Decimal = z.string().regex(/^(0|[1-9]\d{0,77})$/);

const Text = z.string().min(1);
const Usage = z.strictObject({ totalTokens: z.int().min(0) });

export const Commitment = z.strictObject({
  schemaVersion: z.literal("TyrPay.execution-commitment.v1"),
  taskId: Bytes32,
  buyer: Address,
  seller: Address,
  target: z.strictObject({ host: Text, path: Text, method: Text }),
  allowedModels: z.array(Text).min(1),
  minUsage: Usage,
  deadline: Decimal,
  verifier: Address,
});

const TaskContext = z.strictObject({
  schemaVersion: z.literal("TyrPay.task-context.v1"),
  protocol: z.literal("TyrPay"),
  version: z.literal(1),
  chainId: Decimal,
  settlementContract: Address,
  taskId: Bytes32,
  taskNonce: Bytes32,
  commitmentHash: Bytes32,
  buyer: Address,
  seller: Address,
});

export const Receipt = z.strictObject({
  schemaVersion: z.literal("TyrPay.delivery-receipt.v1"),
  taskContext: TaskContext,
  callIndex: z.int().min(0),
  callIntentHash: Bytes32,
  provider: Text,
  providerProofId: Text,
  requestHash: Bytes32,
  responseHash: Bytes32,
  observedAt: Decimal,
  extracted: z.strictObject({ model: Text, usage: Usage }),
  rawProofHash: Bytes32,
  rawProofURI: Text,
});

export type Commitment = z.output<typeof Commitment>;
export type TaskContext = z.output<typeof TaskContext>;
export type Receipt = z.output<typeof Receipt>;

/** The canonical form has no null and no fraction, since languages spell those differently. */
export function isHashable(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isHashable);
  if (isObject(value)) return Object.values(value).every(isHashable);

  return value !== null && (typeof value !== "number" || Number.isSafeInteger(value));
}

export function hashOf(value: unknown): Hex {
  return keccak256(stringToBytes(canonicalText(value)));
}

/** It is put together as text, since an object would order keys such as "10" and "9" by number. */
export function canonicalText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalText)}]`;

  if (isObject(value)) {
    const keys = Object.keys(value).filter((key) => value[key] !== undefined);

    return `{${keys.sort().map((key) => `${JSON.stringify(key)}:${canonicalText(value[key])}`)}}`;
  }

  if (!isHashable(value)) throw new Error(`${value} has no canonical form`);

  return JSON.stringify(value);
}
