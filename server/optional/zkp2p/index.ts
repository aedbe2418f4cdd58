import {
  accountHealthy,
  browseAccounts,
  defineAssetType,
  defineUnifiedProvider,
  loadDefinitions,
  type ProviderSetup,
  type UnifiedProvider,
} from "patchbay";
import type { OpenProver } from "../_zktls/prover";
import { reclaimProver } from "../_zktls/reclaim";
import { browse, templateType, transactionType } from "./assets";
import { checkTemplate } from "./check-template";
import { rehearse } from "./rehearse";
import { Template } from "./template";
import { toolsFor } from "./tools";

const account = defineAssetType({
  id: "account",
  name: "Payer",
  namePlural: "Payers",
  description: "One person's logins at payment platforms",
  icon: "person.badge.key.fill",
  scope: "org",
  crud: {
    create: {
      method: "form",
      fields: [{ id: "name", label: "Name", type: { kind: "text" }, required: true }],
      buttonLabel: "Add a payer",
    },
    edit: true,
    delete: { confirm: "Remove this payer, and their logins?" },
  },
  widget: { check: () => accountHealthy("Ready") },
});

/** The prover is a parameter for tests. No setting changes it. */
export default async function zkp2p(
  setup: ProviderSetup,
  openProver: OpenProver = reclaimProver(setup),
): Promise<UnifiedProvider> {
  const templates = await loadDefinitions(setup, {
    variable: "PATCHBAY_ZKP2P_DIR",
    noun: "template",
    extensions: [".json"],
    schema: Template,
    async check(template, { path }) {
      const findings = checkTemplate(template);
      const canRun = setup.isCheck && findings.every(({ isWarning }) => isWarning);

      return canRun ? [...findings, ...(await rehearse(template, path, setup.note))] : findings;
    },
  });

  const [template] = templates.keys();
  const transaction = `${template}#1`;

  return defineUnifiedProvider({
    id: "zkp2p",
    name: "ZKP2P",
    icon: "checkmark.seal",
    color: "0F766E",
    website: {
      tagline: "Check a payment, and prove it with zkTLS",
      description:
        "List your payments at a bank or a payment app, check one against a ZKP2P template, and have it proved.",
      category: "finance",
      useCases: [
        "Check that a payment went through",
        "Prove a payment without showing the rest",
        "Open a payment app, ready to pay",
      ],
      public: true,
      notes: [
        "A checked claim is not a proof. Only a prover makes one, and none has run with Patchbay.",
      ],
    },
    instructionText:
      "A payer keeps your logins. You sign in to each platform when a tool first needs it.",

    auth: { type: "custom" },
    // A HAR file's URLs come from a user, so none bypasses the outbound guard.
    trustedOrigins: [],
    assetTypes: [account, templateType, transactionType],

    tools: toolsFor(templates, openProver),
    browse: (params, context) =>
      params.type === "account" || !context.account
        ? browseAccounts(params.sceneId, "zkp2p")
        : browse(templates, params),

    checks: {
      against:
        "Local stand-ins for payment sites, in Chromium and from HAR files, with real templates and a stand-in prover",
      inputs: {
        zkp2p_list_transactions: { template },
        zkp2p_import_har: { template },
        zkp2p_check_payment: { transaction },
        zkp2p_prove_payment: { transaction },
        zkp2p_get_payment_link: {
          template,
          recipient: "ada",
          amount: "1",
          currency: "EUR",
          note: "Tea",
        },
      },
    },
  });
}
