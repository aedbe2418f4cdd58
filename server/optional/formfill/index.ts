import {
  assetRef,
  browseAccounts,
  Definitions,
  defineAssetType,
  defineUnifiedProvider,
  loadDefinitions,
  type ProviderFactory,
} from "patchbay";
import { withBrowser } from "patchbay/browser";
import { z } from "zod";
import { Adapter, checkAdapter } from "./adapter";
import { complain } from "./complain";
import { describeFields } from "./describe";
import { CONTROLS, readFields } from "./fields";
import { account, Posting, valuesOf } from "./values";

const KIND = { variable: "PATCHBAY_FORMFILL_DIR", noun: "adapter" };

const formType = defineAssetType({
  id: "form",
  name: "Form",
  namePlural: "Forms",
  icon: "doc.text",
  parent: "account",
  fields: [{ key: "formUrl", label: "Address", type: "url" }],
});

const formfill: ProviderFactory = async (setup) => {
  const files = await loadDefinitions(setup, {
    ...KIND,
    extensions: [".json", ".yml", ".yaml", ".js", ".ts"],
    schema: Adapter,
    check: checkAdapter,
  });

  const byHost = new Definitions<Adapter>(KIND);
  for (const adapter of files.values()) byHost.set(adapter.host, adapter);

  const forms = [...byHost.values()].map(({ host, id, name, formUrl, reviewPanel }) => ({
    form: host,
    name: name ?? id,
    formUrl,
    requirements: reviewPanel?.requirements?.items,
  }));

  return defineUnifiedProvider({
    id: "formfill",
    name: "Form fill",
    icon: "doc.text",
    color: "B45309",
    website: {
      tagline: "Fill in a complaint form, for you to submit",
      description:
        "Let an AI fill in an agency's form about a job posting, with a PDF of the posting. You review and submit it.",
      category: "productivity",
      useCases: ["Report a posting with no pay range", "List a form's fields to write an adapter"],
      public: true,
      notes: ["It never submits a form, and cannot tell whether an agency accepted one."],
    },
    instructionText: "Enter the details that forms ask of whoever complains.",

    auth: { type: "custom", credentialField: "address1" },
    assetTypes: [account, formType],

    async browse({ type, sceneId }, context) {
      if (type === "account" || !context.account) return browseAccounts(sceneId, "formfill");

      return {
        message: "The operator has added no adapter yet.",
        items: forms.map(({ form, name, formUrl }) => ({
          id: form,
          name,
          description: form,
          metadata: { formUrl },
        })),
      };
    },

    tools: (tool) => [
      tool({
        name: "formfill_list_forms",
        description:
          "List the forms that this server can fill in, with the conditions for filing each.",
        readOnly: true,
        run: () => ({ forms }),
      }),

      tool({
        name: "formfill_fill_form",
        description:
          "Fill in a complaint form about a job posting, and attach the posting as a PDF. The person then reviews it on the live page, and submits it or not. It reports what was and was not filled.",
        requiresApproval: true,
        timeoutMs: 300_000,
        input: z.object({
          form: assetRef("formfill_form").describe("The form's host, or any address on it"),
          ...Posting.shape,
        }),
        run: ({ form, ...posting }, { account }) =>
          complain(
            byHost.require(hostOf(form, byHost), "form"),
            valuesOf(account?.fields ?? {}, posting),
          ),
      }),

      tool({
        name: "formfill_list_fields",
        description:
          "List the fields of any web form, in the terms that an adapter uses. For writing one.",
        readOnly: true,
        input: z.object({ url: z.url({ protocol: /^https?$/ }) }),
        run: ({ url }) =>
          withBrowser(async (tab) => {
            await tab.open(url);
            await tab.passChallenge();
            await tab.step(
              "find a field",
              (page) => page.locator(CONTROLS).first().waitFor({ state: "attached" }),
              { selector: CONTROLS },
            );

            return { host: new URL(tab.page.url()).host, ...describeFields(await readFields(tab)) };
          }),
      }),
    ],

    checks: {
      against: "A local complaint form in Chromium",
      inputs: { formfill_fill_form: { form: forms.at(0)?.form } },
    },
  });
};

function hostOf(form: string, byHost: Map<string, Adapter>): string {
  const url = URL.parse(form.includes("//") ? form : `https://${form}`);

  return [url?.host, url?.hostname].find((host) => host && byHost.has(host)) ?? form;
}

export default formfill;
