/** What an operator writes for a job board. "patchbay" exports these types, so this file imports none of the provider's code. */

import type { Page } from "playwright-core";

type JobExtras = {
  posted_at?: string | null;
  snippet?: string | null;
  salary?: string | null;
  work_type?: string | null;
  tags?: string[] | null;
};

export type SearchJob = JobExtras & {
  provider_job_id: string;
  title: string;
  company: string;
  location: string;
  url: string;
};

export type JobDetails = JobExtras & {
  full_description: string;
  /** The page says that the job takes no more applications. */
  is_closed?: boolean;
  title?: string | null;
  company?: string | null;
  location?: string | null;
};

/** What a board's file exports: how to search one job site and start an application. */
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
