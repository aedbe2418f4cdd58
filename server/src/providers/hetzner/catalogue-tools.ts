/** What a server can be made of. */

import type { Tools } from "patchbay";
import { z } from "zod";
import { labelSelector, page } from "./arguments";
import { Image } from "./replies";
import { list } from "./requests";

/** Prices are decimal text with many zeros. They stay text, so that nothing is rounded. */
const Price = z
  .object({ net: z.string() })
  .transform(({ net }) => (net.includes(".") ? net.replace(/\.?0*$/, "") : net));

const ServerType = z.object({
  name: z.string(),
  cores: z.number(),
  cpu_type: z.string(),
  architecture: z.string(),
  memory: z.number(),
  disk: z.number(),
  prices: z.array(z.object({ location: z.string(), price_hourly: Price, price_monthly: Price })),
  locations: z
    .array(
      z.object({
        name: z.string(),
        available: z.boolean().optional(),
        deprecation: z.object({ unavailable_after: z.string() }).nullish(),
      }),
    )
    .default([]),
});

const Pricing = z.object({ pricing: z.object({ currency: z.string() }) });

const Location = z
  .object({ name: z.string(), city: z.string(), country: z.string(), network_zone: z.string() })
  .transform(({ network_zone, ...location }) => ({ ...location, networkZone: network_zone }));

const architecture = z.enum(["x86", "arm"]).optional();

export const catalogueTools: Tools = (tool) => [
  tool({
    name: "hetzner_list_server_types",
    description:
      "List the sizes of server, with their price before VAT and their availability in each location. Use it before creating or resizing a server.",
    readOnly: true,
    input: z.object({
      location: z.string().optional().describe("Only this location's offers, such as fsn1"),
      architecture,
      page,
    }),
    async run({ location, architecture, page }, { http }) {
      const { items, nextPage } = await list(http, "/server_types", ServerType, { page });
      const { pricing } = await http.get("/pricing", { schema: Pricing });

      const serverTypes = items
        .filter((type) => !architecture || type.architecture === architecture)
        .filter(({ prices }) => !location || prices.some((price) => price.location === location))
        .map((type) => describeType(type, location));

      return { currency: pricing.currency, serverTypes, nextPage };
    },
  }),

  tool({
    name: "hetzner_list_locations",
    description: "List the places where a server can be created.",
    readOnly: true,
    input: z.object({ page }),
    async run(query, { http }) {
      const { items, nextPage } = await list(http, "/locations", Location, query);

      return { locations: items, nextPage };
    },
  }),

  tool({
    name: "hetzner_list_images",
    description:
      "List what a server can be created or rebuilt from: operating systems, ready-made apps, or the project's own snapshots and backups. An image must have the server type's architecture.",
    readOnly: true,
    input: z.object({
      type: z.enum(["system", "app", "snapshot", "backup"]).default("system"),
      architecture,
      labelSelector,
      page,
    }),
    async run({ labelSelector, ...query }, { http }) {
      const { items, nextPage } = await list(http, "/images", Image, {
        ...query,
        label_selector: labelSelector,
      });

      return { images: items, nextPage };
    },
  }),
];

function describeType(type: z.output<typeof ServerType>, onlyIn: string | undefined): object {
  const offers = type.prices
    .filter(({ location }) => !onlyIn || location === onlyIn)
    .map(({ location, price_hourly, price_monthly }) => {
      const there = type.locations.find(({ name }) => name === location);

      return {
        location,
        hourly: price_hourly,
        monthly: price_monthly,
        isAvailable: there?.available,
        unavailableAfter: there?.deprecation?.unavailable_after,
      };
    });

  return {
    name: type.name,
    cores: type.cores,
    cpuType: type.cpu_type,
    architecture: type.architecture,
    memoryGb: type.memory,
    diskGb: type.disk,
    offers,
  };
}
