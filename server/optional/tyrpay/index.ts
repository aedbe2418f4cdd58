import pLimit from "p-limit";
import {
  browseAccounts,
  defineAssetType,
  defineUnifiedProvider,
  type ProviderSetup,
  type UnifiedProvider,
} from "patchbay";
import { reclaimProver } from "../_zktls/reclaim";
import { browseTasks, taskType } from "./assets";
import { accountHealth } from "./ready";
import { openSeller, type SellerClient, type Services } from "./seller";
import { formatSellerError } from "./seller-error";
import { FORM } from "./settings";
import { toolsFor } from "./tools";
import { ZeroG } from "./zero-g";

const SAMPLE_TASK = { taskId: `0x${"1".repeat(64)}` };

/** The services are a parameter for tests. No setting changes them. */
export default function tyrpay(
  setup: ProviderSetup,
  given: Partial<Services> = {},
): UnifiedProvider<SellerClient> {
  const services: Services = {
    openProver: reclaimProver(setup),
    zeroG: new ZeroG(setup),
    ...given,
  };

  const accountType = defineAssetType({
    id: "account",
    name: "Seller",
    namePlural: "Sellers",
    description: "A seller's wallet, contract and storage",
    icon: "person.badge.key.fill",
    scope: "org",
    crud: {
      create: { method: "form", fields: FORM, buttonLabel: "Add a seller" },
      edit: true,
      delete: {
        confirm: "Remove this seller, with its key and its receipts? Keep a copy of the key.",
      },
    },
    widget: { check: ({ account }) => accountHealth(account.fields, services) },
  });

  return defineUnifiedProvider({
    id: "tyrpay",
    name: "TyrPay",
    icon: "banknote",
    color: "7C3AED",
    website: {
      tagline: "Sell proved API calls, and be paid on a chain",
      description:
        "Accept a buyer's task, prove each call with zkTLS, submit the proof and follow the settlement.",
      category: "finance",
      useCases: ["Accept a task and do its work from a chat", "See which tasks were paid"],
      public: true,
      notes: [
        "It has met no deployed contract, no verifier, no Reclaim attestor and no 0G service.",
      ],
    },
    instructionText: "Enter the seller's wallet, the chain, and storage that buyers can read.",

    // The wallet's key signs here, and is sent nowhere.
    auth: { type: "custom", credentialField: "rpc_token" },
    // Every address comes from a user or from the chain.
    trustedOrigins: [],
    assetTypes: [accountType, taskType],

    createJobClient: async ({ fields }) => ({
      open: () => openSeller(fields, services),
      inTurn: pLimit(1),
    }),
    tools: toolsFor(services),
    formatError: formatSellerError,
    browse: async (params, { account }) =>
      params.type === "account" || !account
        ? browseAccounts(params.sceneId, "tyrpay")
        : browseTasks(await openSeller(account.fields, services), params),

    checks: {
      against:
        "A local chain (`anvil`) with a test contract for each ABI, `s3rver`, and a stand-in prover",
      fields: {
        private_key: "7".repeat(64),
        settlement_contract: `0x${"2".repeat(40)}`,
        verifier_signer: `0x${"3".repeat(40)}`,
      },
      inputs: { tyrpay_execute_task: SAMPLE_TASK, tyrpay_submit_proof: SAMPLE_TASK },
    },
  });
}
