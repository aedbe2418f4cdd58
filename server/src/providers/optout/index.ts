import { z } from "zod";
import { browseAccounts } from "../../lib/account-assets";
import { withBrowser } from "../../lib/browser/with-browser";
import { loadDefinitions } from "../../lib/definitions/load";
import { PatchbayError } from "../../lib/errors";
import { accountMemory } from "../../lib/memory";
import { assetRef, toolContent } from "../../lib/typed-tool";
import { defineUnifiedProvider, type ProviderFactory } from "../unified";
import { Broker } from "./broker";
import { checkBroker } from "./checklist";
import { account, Profile } from "./profile";
import {
  getSubmission,
  keepSubmission,
  listSubmissions,
  standing,
  submissionType,
} from "./submissions";
import { requireOwn, submit } from "./submit";
import { fillSelector, fillUrl, valuesOf } from "./variables";

const optout: ProviderFactory = async (setup) => {
  const brokers = await loadDefinitions(setup, {
    variable: "PATCHBAY_OPTOUT_DIR",
    noun: "broker",
    extensions: [".yml", ".yaml"],
    schema: Broker,
    check: checkBroker,
  });
  const input = z.object({
    broker: z
      .string()
      .describe("From optout_list_brokers.")
      .meta({ examples: [...brokers.keys()].slice(0, 1) }),
  });
  const submission = assetRef("optout_submission");

  return defineUnifiedProvider<Profile>({
    id: "optout",
    name: "Opt-out",
    icon: "hand.raised",
    color: "7C3AED",
    website: {
      tagline: "Ask data brokers to remove your records",
      description: "Let an AI find your listings, ask for their removal and follow the deadlines.",
      category: "productivity",
      useCases: ["See whether a broker lists you", "Send a removal request"],
      public: true,
      notes: ["One profile, your own.", "A finished run does not show that anything was removed."],
    },
    instructionText: "Enter your own details. SMTP is needed only for brokers that take email.",
    auth: { type: "custom", credentialField: "smtp_password" },
    supportsMultipleConnections: false,
    assetTypes: [account, submissionType],
    createJobClient: async ({ fields, credential }) =>
      Profile.parse({ ...fields, smtp_password: credential }),
    browse: async ({ type, sceneId }, context) =>
      type === "account" || !context.account
        ? browseAccounts(sceneId, "optout")
        : { items: (await listSubmissions()).map(({ id, name }) => ({ id, name })) },
    checks: {
      against: "local stand-ins for brokers, in Chromium",
      fields: { is_own: true, legal_name: "Ada O'Neil", email: "ada@example.com", state: "NY" },
    },
    tools: (tool) => [
      tool({
        name: "optout_list_brokers",
        description: "List the brokers that this server knows, and what each needs. Start here.",
        readOnly: true,
        run: () =>
          [...brokers].map(([broker, { name, method, required_fields, scan }]) => ({
            broker,
            name,
            method,
            needs: required_fields,
            canScan: Boolean(scan),
          })),
      }),
      tool({
        name: "optout_scan_broker",
        description:
          "Count a broker's search results for the person, before or after a request. It submits nothing.",
        readOnly: true,
        timeoutMs: 120_000,
        input,
        run({ broker }, { client }) {
          const { scan, slug } = brokers.require(broker, "broker");
          if (!scan)
            throw new PatchbayError(
              "invalid_input",
              `${slug} has no scan. The person can search its site by hand.`,
              { field: "broker" },
            );
          requireOwn(client);

          const values = valuesOf(client, slug, "scan");
          const url = fillUrl(scan.search_url_template, values);

          return withBrowser(async (tab) => {
            await tab.open(url);
            await tab.passChallenge();

            const results = await tab.step(
              "read the results",
              async (page) => {
                await page.waitForLoadState("networkidle");

                return page.locator(fillSelector(scan.result_selector, values)).count();
              },
              { selector: scan.result_selector },
            );

            return {
              results,
              note: "A result may be a namesake. None may also mean that the page has changed.",
            };
          });
        },
      }),
      tool({
        name: "optout_submit_request",
        description:
          "Ask one broker to remove the person's own records. It may wait for them to pick a listing or pass a check.",
        requiresApproval: true,
        timeoutMs: 600_000,
        input,
        run: ({ broker }, { client }) => submit(brokers.require(broker, "broker"), client),
      }),
      tool({
        name: "optout_list_submissions",
        description: "See the status of every request, and which are overdue.",
        readOnly: true,
        run: async () => (await listSubmissions()).map((each) => ({ ...each, ...standing(each) })),
      }),
      tool({
        name: "optout_get_submission",
        description:
          "One request, with its confirmation screenshot, which may show personal details.",
        readOnly: true,
        input: z.object({ submission }),
        async run({ submission: id }) {
          const found = await getSubmission(id);
          const status = { ...found, ...standing(found) };
          const data = await accountMemory().get<string>(`screenshot ${id}`);

          return data
            ? toolContent(
                { type: "text", text: JSON.stringify(status) },
                { type: "image", mimeType: "image/jpeg", data },
              )
            : status;
        },
      }),
      tool({
        name: "optout_record_outcome",
        description:
          "Record what the person says: they sent a request themselves, or the broker confirmed or rejected it.",
        input: z.object({ submission, status: z.enum(["sent", "confirmed", "rejected"]) }),
        async run({ submission: id, status }) {
          const found = await getSubmission(id);
          const changed =
            found.status === status
              ? found
              : { ...found, status, changedAt: new Date().toISOString() };
          await keepSubmission(changed);

          return { ...changed, ...standing(changed) };
        },
      }),
    ],
  });
};

export default optout;
