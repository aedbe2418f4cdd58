import { assetRef, type Definitions, type Tools, takeUpload, uploadRef } from "patchbay";
import { z } from "zod";
import type { OpenProver } from "../_zktls/prover";
import { fillActionLink, linksOf } from "./action-link";
import type { Listing } from "./claim";
import { hasLogin } from "./headers";
import { checkPayment, type Payment, provePayment } from "./payments";
import { EXPORT_WITH_COOKIES, getSession, importHar, type Site, withListing } from "./sessions";
import type { Template } from "./template";
import { splitTransactionId, transactionId } from "./transactions";

const template = assetRef("zkp2p_template").describe("From zkp2p_list_templates");

const PaymentInput = z.object({
  transaction: assetRef("zkp2p_transaction").describe("From zkp2p_list_transactions"),
  expect: z
    .record(z.string(), z.string())
    .optional()
    .describe('Values that fields of the claim must have, such as {"amount": "25.00"}'),
});

const NO_LOGIN = `The file has no secret header, so a check will probably be refused. ${EXPORT_WITH_COOKIES}`;

export function toolsFor(templates: Definitions<Template>, openProver: OpenProver): Tools {
  const siteOf = (key: string, field = "template"): Site => ({
    key,
    template: templates.require(key, field),
  });

  function paymentOf({ transaction, expect = {} }: z.output<typeof PaymentInput>): Payment {
    const { templateKey, key } = splitTransactionId(transaction);

    return { ...siteOf(templateKey, "transaction"), rowKey: key, expected: expect };
  }

  return (tool) => [
    tool({
      name: "zkp2p_list_templates",
      description: "List the payment platforms that this server has templates for. Start here.",
      readOnly: true,
      run: async () => ({ templates: await Array.fromAsync(templates, describeTemplate) }),
    }),

    tool({
      name: "zkp2p_list_transactions",
      description:
        "List the person's recent transactions at one platform. It may wait for them to sign in.",
      readOnly: true,
      input: z.object({
        template,
        signIn: z.boolean().default(false).describe("Open the site although a login is stored"),
      }),
      run: (input) =>
        withListing(siteOf(input.template), input.signIn, (listing) =>
          describeList(input.template, listing),
        ),
    }),

    tool({
      name: "zkp2p_import_har",
      title: "Import HAR",
      description:
        "Take a login and its transactions from a HAR file that the person has uploaded, in place of signing in. The file is deleted.",
      destructive: false,
      input: z.object({
        template,
        file: uploadRef().describe("The HAR file. Only a person can upload one"),
      }),
      async run(input) {
        // Taken first, so that the upload is deleted even if the call then fails.
        const bytes = await takeUpload(input.file);
        const listing = await importHar(siteOf(input.template), bytes);

        return {
          ...describeList(input.template, listing),
          warning: hasLogin(listing.template, listing.source.request.headers)
            ? undefined
            : NO_LOGIN,
        };
      },
    }),

    tool({
      name: "zkp2p_check_payment",
      description:
        "Ask the platform about one transaction, and check the reply against its template. The result is a checked claim for a zkTLS prover. It is not a proof.",
      readOnly: true,
      input: PaymentInput,
      run: (input) => checkPayment(paymentOf(input)),
    }),

    tool({
      name: "zkp2p_prove_payment",
      description:
        "Check one transaction, and have the zkTLS prover make a proof that others can verify. Its attestor sees the fields that the claim reveals.",
      requiresApproval: true,
      timeoutMs: 600_000,
      input: PaymentInput.extend({
        context: z
          .object({ contextAddress: z.string(), contextMessage: z.string() })
          .optional()
          .describe(
            "Ties the proof to one use: an address, and a message such as an intent's hash",
          ),
      }),
      run: async (input) => provePayment(paymentOf(input), await openProver(), input.context),
    }),

    tool({
      name: "zkp2p_get_payment_link",
      description:
        "The link that opens the platform's app on a phone, ready to pay. It pays nothing.",
      readOnly: true,
      input: z.object({
        template,
        recipient: z.string().optional().describe("Their id or user name at the platform"),
        amount: z
          .string()
          .regex(/^\d+(\.\d+)?$/)
          .optional()
          .describe("Such as 25.00"),
        currency: z.string().optional(),
        note: z.string().optional(),
      }),
      run: (input) => fillActionLink(siteOf(input.template).template, input),
    }),
  ];
}

async function describeTemplate([key, each]: [string, Template]): Promise<object> {
  const session = await getSession(key);

  return {
    template: key,
    platform: each.metadata.platform,
    actionType: each.actionType,
    hasPaymentLink: Boolean(linksOf(each)),
    login: session && { from: session.from, lastUsed: session.listedAt },
  };
}

function describeList(key: string, { rows }: Listing): object {
  return {
    transactions: rows.map((row) => ({ ...row.columns, transaction: transactionId(key, row) })),
  };
}
