import { formatEther, zeroAddress, zeroHash } from "viem";
import { PatchbayError } from "../../lib/errors";
import { abiInCode } from "./abi";
import type { Seller } from "./seller";
import { wrongSetting } from "./settings";

/** A wallet that has delegated its code (EIP-7702) can still sign. */
const DELEGATION = "0xef0100";

export interface Readiness {
  /** What does not stop the tools that read, but will stop a task. */
  warnings: string[];
  [field: string]: unknown;
}

export async function checkReady(seller: Seller): Promise<Readiness> {
  const { contract, wallet, storage } = seller;

  const abi = abiInCode(await contract.requireCode());
  if (!abi) await contract.findTask(zeroHash);

  await requireVerifierSigner(seller);
  await storage.check();

  const balance = await contract.rpc((client) => client.getBalance({ address: wallet.address }));
  const warnings = [
    ...(balance === 0n ? ["The wallet has nothing to pay for gas with."] : []),
    ...(await proverFaults(seller)),
  ];

  return {
    ok: true,
    signerAddress: wallet.address,
    userStatus: "READY",
    userMessage: ["The wallet, the contract and the storage answer.", ...warnings].join(" "),
    chainId: contract.chainId,
    abi: abi ?? "not in the contract's code, as with a proxy. Each task shows it",
    balance: formatEther(balance),
    warnings,
  };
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

async function proverFaults({ openProver }: Seller): Promise<string[]> {
  try {
    await openProver();

    return [];
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return [`No task can be executed yet. ${thrown.message} ${thrown.details.suggestion}`];
  }
}
