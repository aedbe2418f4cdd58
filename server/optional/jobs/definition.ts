/** A board that the operator writes, with Envoy's names and signatures. */
import type * as patchbay from "patchbay";
import { fault } from "patchbay";
import { z } from "zod";
import { WebAddress } from "./values";

const extras = {
  posted_at: z.string().nullish(),
  snippet: z.string().nullish(),
  salary: z.string().nullish(),
  work_type: z.string().nullish(),
  tags: z.array(z.string()).nullish(),
};

export const SearchJob: z.ZodType<SearchJob> = z.object({
  provider_job_id: z.string().min(1),
  title: z.string().min(1),
  company: z.string(),
  location: z.string(),
  url: WebAddress,
  ...extras,
});

export const JobDetails: z.ZodType<JobDetails> = z.object({
  full_description: z.string(),
  is_closed: z.boolean().optional(),
  title: z.string().nullish(),
  company: z.string().nullish(),
  location: z.string().nullish(),
  ...extras,
});

export type SearchJob = patchbay.SearchJob;
export type JobDetails = patchbay.JobDetails;
export type JobBoard = patchbay.JobBoard;

function member<K extends keyof JobBoard>(
  name: K,
  parameters: string,
): z.ZodType<NonNullable<JobBoard[K]>> {
  return z.custom<NonNullable<JobBoard[K]>>(
    (value) => typeof value === "function",
    fault("it is missing, or not a function", `Export a function ${name}(${parameters}).`),
  );
}

/** Not strict, since a module may also export its schemas and helpers. */
export const JobBoard: z.ZodType<JobBoard> = z.object({
  name: z.string().trim().min(1, fault("it is empty", "Give the board's name.")),
  loginUrl: z
    .url({
      protocol: /^https?$/,
      error: fault("it is not a web address", "Give the sign-in page, beginning with https://."),
    })
    .optional(),
  searchJobs: member("searchJobs", "page, keywords, location"),
  fetchJobDetails: member("fetchJobDetails", "page, url"),
  startApply: member("startApply", "page, jobUrl"),
  isConfirmationPage: member("isConfirmationPage", "text"),
  isExternalPortalUrl: member("isExternalPortalUrl", "url"),
  detectPortalType: member("detectPortalType", "url").optional(),
});
