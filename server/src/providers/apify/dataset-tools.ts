import { assetRef, type Tools } from "patchbay";
import { z } from "zod";
import { pageAfter, paging, toOffset } from "./paging";
import { runRef } from "./run-tools";

const names = z.array(z.string().regex(/^[^,]+$/)).optional();

export const datasetTools: Tools = (tool) => [
  tool({
    name: "apify_get_dataset_items",
    title: "Read results",
    description:
      "The results of a run, or the items of any dataset. Items can be large: read a few to learn their fields, and then ask for the fields that you need.",
    readOnly: true,
    input: paging
      .extend({
        run: runRef.optional(),
        dataset: assetRef("apify_dataset", "d3Hs8nYv5RfJp6WxQ")
          .describe("In place of run: a dataset's id, or its user~name")
          .optional(),
        fields: names.describe("Only these top-level fields"),
        omit: names.describe("Leave out these top-level fields"),
        newestFirst: z.boolean().default(false),
      })
      .refine(({ run, dataset }) => !run !== !dataset, "Give either run or dataset."),
    async run({ run, dataset = "", fields, omit, newestFirst, ...at }, { http }) {
      const path = run ? "/actor-runs/{id}/dataset/items" : "/datasets/{id}/items";
      const range = toOffset(at);

      const { value: items, headers } = await http.page(path, {
        params: { id: run ?? dataset },
        query: {
          ...range,
          fields: fields?.join(",") || undefined,
          omit: omit?.join(",") || undefined,
          desc: newestFirst,
          skipHidden: true,
        },
        schema: z.array(z.unknown()),
      });

      // Items come bare, with their number in a header. Without it, a full page may have a next one.
      const total = Number(headers.get("x-apify-pagination-total")) || undefined;
      const atLeast = items.length === at.limit ? Number.POSITIVE_INFINITY : 0;

      return { total, nextPage: pageAfter(at, total ?? atLeast), items };
    },
  }),
];
