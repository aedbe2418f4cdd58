import {
  browseAccounts,
  defineUnifiedProvider,
  loadDefinitions,
  type ProviderFactory,
} from "patchbay";
import { brokerType, browse, submissionType } from "./assets";
import { Broker } from "./broker";
import { checkBroker } from "./checklist";
import { account, Profile } from "./profile";
import { toolsFor } from "./tools";

const optout: ProviderFactory = async (setup) => {
  const brokers = await loadDefinitions(setup, {
    variable: "PATCHBAY_OPTOUT_DIR",
    noun: "broker",
    extensions: [".yml", ".yaml"],
    schema: Broker,
    check: checkBroker,
  });

  const [broker] = brokers.keys();

  return defineUnifiedProvider<Profile>({
    id: "optout",
    name: "Opt-out",
    icon: "hand.raised",
    color: "7C3AED",
    website: {
      tagline: "Ask data brokers to remove your records",
      description: "Let an AI find your listings, ask for their removal and follow the deadlines.",
      category: "productivity",
      useCases: [
        "See whether a broker lists you",
        "Send a removal request",
        "Learn which brokers are overdue",
      ],
      public: true,
      notes: [
        "It takes one profile, your own.",
        "A finished run does not show that anything was removed.",
      ],
    },
    instructionText: "Enter your own details. SMTP is needed only for brokers that take email.",

    auth: { type: "custom", credentialField: "smtp_password" },
    supportsMultipleConnections: false,
    assetTypes: [account, brokerType, submissionType],

    createJobClient: async ({ fields }) => Profile.parse(fields),
    tools: toolsFor(brokers),
    browse: (params, context) =>
      params.type === "account" || !context.account
        ? browseAccounts(params.sceneId, "optout")
        : browse(brokers, params),

    checks: {
      against:
        "Local stand-ins for brokers in Chromium, four of them for real definitions, and a local SMTP server",
      fields: { is_own: true, legal_name: "Ada O'Neil", email: "ada@example.com", state: "NY" },
      inputs: { optout_scan_broker: { broker }, optout_submit_request: { broker } },
    },
  });
};

export default optout;
