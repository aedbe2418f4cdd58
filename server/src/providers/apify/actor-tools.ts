import { assetRef, type Tools } from "patchbay";
import { z } from "zod";
import { actorInPath, listActors, searchStore, summarizeActor } from "./actors";
import { getInputSchema } from "./input-schema";
import { paging } from "./paging";
import { Actor, inData } from "./replies";

export const actorRef = assetRef("apify_actor", "apify/website-content-crawler").describe(
  "An Actor's id, or its user/name",
);

export const actorTools: Tools = (tool) => [
  tool({
    name: "apify_search_actors",
    title: "Search Apify Store",
    description:
      "Find ready-made scrapers and automations, called Actors, with their prices. Prefer those with many users and a good rating.",
    readOnly: true,
    input: paging.extend({
      query: z.string().trim().min(1).describe("A site or a task, in a few words: hotel reviews"),
      sort: z.enum(["relevance", "popularity", "newest", "lastUpdate"]).optional(),
    }),
    async run({ query, sort, ...at }, { http }) {
      const { items, ...place } = await searchStore(http, at, { search: query, sortBy: sort });

      return { ...place, actors: items.map(summarizeActor) };
    },
  }),

  tool({
    name: "apify_list_actors",
    title: "List your Actors",
    description: "The Actors that this account has made or used, the most recently run first.",
    readOnly: true,
    input: paging.extend({
      onlyMine: z.boolean().default(false).describe("Only those that it has made"),
    }),
    async run({ onlyMine, ...at }, { http }) {
      const { items, ...place } = await listActors(http, at, onlyMine);

      return { ...place, actors: items.map(summarizeActor) };
    },
  }),

  tool({
    name: "apify_get_actor",
    title: "Get an Actor",
    description:
      "What an Actor does, what it costs, and its input as a JSON Schema. Read this before apify_run_actor.",
    readOnly: true,
    input: z.object({ actor: actorRef }),
    async run(input, { http }) {
      const actor = await http.get("/actors/{actor}", {
        params: { actor: actorInPath(input.actor) },
        schema: inData(Actor),
      });

      return {
        ...summarizeActor(actor),
        inputSchema: await getInputSchema(http, actor.id),
        readme: actor.readmeSummary,
      };
    },
  }),
];
