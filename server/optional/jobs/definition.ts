/** A board that the operator writes, with Envoy's names and signatures. */
import type { Page } from "playwright-core";
import { z } from "zod";
import { fault } from "../../src/lib/definitions/findings";
import { WebAddress } from "./values";

const extras = {
  posted_at: z.string().nullish(),
  snippet: z.string().nullish(),
  salary: z.string().nullish(),
  work_type: z.string().nullish(),
  tags: z.array(z.string()).nullish(),
};

export const SearchJob = z.object({
  provider_job_id: z.string().min(1),
  title: z.string().min(1),
  company: z.string(),
  location: z.string(),
  url: WebAddress,
  ...extras,
});

export const JobDetails = z.object({
  full_description: z.string(),
  /** The page says that the job takes no more applications. */
  is_closed: z.boolean().optional(),
  title: z.string().nullish(),
  company: z.string().nullish(),
  location: z.string().nullish(),
  ...extras,
});

export type SearchJob = z.infer<typeof SearchJob>;
export type JobDetails = z.infer<typeof JobDetails>;

export interface JobBoard {
  name: string;
  loginUrl?: string;
  searchJobs(page: Page, keywords: string, location: string): Promise<SearchJob[]>;
  fetchJobDetails(page: Page, url: string): Promise<JobDetails>;
  startApply(page: Page, jobUrl: string): Promise<void>;
  isConfirmationPage(text: string): boolean;
  isExternalPortalUrl(url: string): boolean;
  detectPortalType?(url: string): string | null;
}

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
