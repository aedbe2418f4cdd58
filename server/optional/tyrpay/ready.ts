import { type Asset, accountHealthy, accountUnhealthy, type Health, PatchbayError } from "patchbay";
import { formatEther, zeroAddress, zeroHash } from "viem";
import { type AbiName, abiInCode } from "./abi";
import type { Contract } from "./contract";
import { RpcRefusal } from "./rpc";
import { openSeller, type Seller, type Services } from "./seller";
import { wrongSetting } from "./settings";

/** A wallet that has delegated its code (EIP-7702) can still sign. */
const DELEGATION = "0xef0100";

const RECENT_BLOCKS = 1_000n;

export interface Readiness {
  /** Problems that allow the read-only tools, but would make a task fail. */
  warnings: string[];
  [field: string]: unknown;
}

export async function checkReady(seller: Seller): Promise<Readiness> {
  const { contract, wallet, storage } = seller;

  const abi = await abiOf(contract);

  await requireVerifierSigner(seller);
  await storage.check();

  const balance = await contract.rpc((client) => client.getBalance({ address: wallet.address }));
  const warnings = [
    ...(balance === 0n ? ["The wallet has nothing to pay for gas with."] : []),
    ...(await proverWarnings(seller)),
  ];

  return {
    ok: true,
    signerAddress: wallet.address,
    userStatus: "READY",
    userMessage: [
      "The wallet, the contract and the storage answer. Writing to the storage is first tried when a task is accepted.",
      ...warnings,
    ].join(" "),
    chainId: contract.chainId,
    abi: abi ?? "not known yet, as with a proxy that has no recent task. Each task is checked",
    balance: formatEther(balance),
    warnings,
  };
}

export async function accountHealth(fields: Asset["fields"], services: Services): Promise<Health> {
  try {
    const [warning] = (await checkReady(await openSeller(fields, services))).warnings;

    return warning ? { status: "yellow", reason: warning } : accountHealthy("Ready");
  } catch (thrown) {
    if (thrown instanceof PatchbayError && thrown.code === "not_configured")
      return accountUnhealthy(thrown.message);

    throw thrown;
  }
}

/** Only a task reveals the ABI's layout, so this reads a recent one, from any seller. */
async function abiOf(contract: Contract): Promise<AbiName | undefined> {
  const inCode = abiInCode(await contract.requireCode());
  const newest = await contract.rpc((client) => client.getBlockNumber());

  const [recent] = await contract
    .tasksMade(newest < RECENT_BLOCKS ? 0n : newest - RECENT_BLOCKS + 1n, newest)
    .catch((thrown: unknown) => {
      // The tools need no log search, so a node that refuses one is still usable.
      if (thrown instanceof RpcRefusal) return [];
      throw thrown;
    });

  return (await contract.findTask(recent?.taskId ?? zeroHash))?.abi ?? inCode;
}

export async function requireVerifierSigner({ contract, settings }: Seller): Promise<void> {
  const address = settings.verifier_signer;
  const code = await contract.rpc((client) => client.getCode({ address }));
  if (address !== zeroAddress && (!code || code.startsWith(DELEGATION))) return;

  throw wrongSetting(
    "verifier_signer",
    "cannot sign. It must be the wallet that signs the verifier's reports, and not the settlement contract or the registry.",
  );
}

async function proverWarnings({ openProver }: Seller): Promise<string[]> {
  try {
    await openProver();

    return [];
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return [`No task can be executed yet. ${thrown.message} ${thrown.details.suggestion}`];
  }
}
