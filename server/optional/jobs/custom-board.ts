/** Runs an operator's module as a board. Each function is a named step, and its result is checked. */

import { formatPath, messageOf, PatchbayError } from "patchbay";
import { pageChanged, type Tab, withBrowser } from "patchbay/browser";
import { replyError } from "patchbay/http";
import type { Page } from "playwright-core";
import { z } from "zod";
import { type Board, isGone, type Job, TAKEN_DOWN, unlessGone } from "./board";
import { type JobBoard, JobDetails, SearchJob } from "./definition";
import { isLoginUrl, signIn } from "./login";
import { WebAddress } from "./values";

export function customBoard(id: string, board: JobBoard): Board {
  /** If a login or a CAPTCHA blocks the step, hands the page to the person and then retries once. */
  async function run<T>(tab: Tab, name: string, work: (page: Page) => Promise<T>): Promise<T> {
    try {
      return await watchedStep(tab, name, work);
    } catch (thrown) {
      if (tab.page.isClosed()) throw thrown;

      if (isLoginUrl(tab.page.url(), board.loginUrl))
        await signIn(tab, () => !isLoginUrl(tab.page.url(), board.loginUrl));
      else if (!(await tab.passChallenge())) throw thrown;

      return watchedStep(tab, name, work);
    }
  }

  const isExternalPortalUrl = (url: string): Promise<boolean> =>
    checked("isExternalPortalUrl", z.boolean(), () => board.isExternalPortalUrl(url));

  /** A caller chooses the address, and the module must not be run on another site. */
  async function requireOwn(url: string): Promise<void> {
    if (WebAddress.safeParse(url).success && !(await isExternalPortalUrl(url))) return;

    throw new PatchbayError("invalid_input", `That is not the id of a job on ${board.name}.`, {
      field: "job",
      suggestion: "Use an id from jobs_search_jobs. For a job on another site, give its address.",
    });
  }

  return {
    id,
    name: board.name,

    search: ({ keywords, location }) =>
      withBrowser(async (tab) => {
        const jobs = await checked("searchJobs", z.array(SearchJob), () =>
          run(tab, "searchJobs", (page) => board.searchJobs(page, keywords, location)),
        );
        const distinct = new Map(jobs.map((job) => [job.provider_job_id, job]));

        return [...distinct.values()].map((job) => ({
          ...factsOf(job),
          id: `${id}#${job.url}`,
          title: job.title,
          url: job.url,
        }));
      }),

    async read(url) {
      await requireOwn(url);

      return withBrowser(async (tab) => {
        const details = await unlessGone(
          checked("fetchJobDetails", JobDetails, () =>
            run(tab, "fetchJobDetails", (page) => board.fetchJobDetails(page, url)),
          ),
        );

        if (!details) return TAKEN_DOWN;
        if (details.is_closed)
          return { status: "closed", reason: "The board says that it is closed" };

        return { status: "open", ...factsOf(details), url, description: details.full_description };
      });
    },

    async application(url) {
      await requireOwn(url);

      return {
        loginUrl: board.loginUrl,
        start: (tab) => run(tab, "startApply", (page) => board.startApply(page, url)),
        isExternalPortalUrl,
        isConfirmationPage: (text) =>
          checked("isConfirmationPage", z.boolean(), () => board.isConfirmationPage(text)),
        detectPortalType: (portal) =>
          checked("detectPortalType", z.string().nullish(), () => board.detectPortalType?.(portal)),
      };
    },
  };
}

/** A module's `page.goto` ignores an error status, which would then be misreported as a changed page. */
async function watchedStep<T>(
  tab: Tab,
  name: string,
  work: (page: Page) => Promise<T>,
): Promise<T> {
  const failed = Promise.withResolvers<never>();

  tab.page.on("response", (response) => {
    const status = response.status();
    const isPage = response.request().isNavigationRequest() && !response.frame().parentFrame();

    // A 401 or a 403 may be a login or a CAPTCHA, which the person can pass.
    if (!isPage || !(isGone(status) || status === 429 || status >= 500)) return;

    const reply = { status, headers: new Headers(), text: "", json: undefined };
    failed.reject(replyError(`At the step "${name}", ${new URL(response.url()).host}`, reply));
  });

  return tab.step(name, (page) => Promise.race([work(page), failed.promise]));
}

async function checked<T>(name: string, schema: z.ZodType<T>, work: () => unknown): Promise<T> {
  const value = await Promise.try(work).catch((thrown: unknown) => {
    throw thrown instanceof PatchbayError ? thrown : pageChanged({ name }, messageOf(thrown));
  });

  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;

  const [{ path, message }] = parsed.error.issues;

  throw pageChanged(
    { name },
    `its result is wrong at ${formatPath(path) || "the top"} (${message})`,
  );
}

function factsOf(job: SearchJob | JobDetails): Partial<Job> {
  return {
    title: job.title ?? undefined,
    company: job.company ?? undefined,
    location: job.location ?? undefined,
    postedAt: job.posted_at ?? undefined,
    snippet: job.snippet ?? undefined,
    salary: job.salary ?? undefined,
    workType: job.work_type ?? undefined,
    tags: job.tags ?? undefined,
  };
}
