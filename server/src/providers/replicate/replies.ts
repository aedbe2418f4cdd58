/** The parts of Replicate's replies that are used. */

import { maybe } from "patchbay/http";
import { z } from "zod";

const text = maybe(z.string());

export const Account = z.object({ username: z.string() });

export const Version = z.object({ id: text, openapi_schema: z.looseObject({}).nullish() });

export const Model = z.object({
  owner: text,
  name: text,
  description: text,
  is_official: z.boolean().optional(),
  run_count: z.number().optional(),
  license_url: text,
  latest_version: Version.nullish(),
  default_example: z.object({ input: z.unknown().optional() }).nullish(),
});

export const SearchReply = z.object({
  models: z.array(
    z.object({ model: Model, metadata: z.object({ tags: z.array(z.string()).optional() }) }),
  ),
});

export const Prediction = z.object({
  id: z.string(),
  model: text,
  status: z.string(),
  created_at: text,
  data_removed: z.boolean().nullish(),
  error: text,
  input: z.unknown().optional(),
  output: z.unknown().optional(),
  logs: text,
  metrics: z.object({ total_time: z.number().optional() }).nullish(),
  urls: z.object({ web: text }).optional(),
});

export type Version = z.output<typeof Version>;
export type Model = z.output<typeof Model>;
export type Prediction = z.output<typeof Prediction>;
