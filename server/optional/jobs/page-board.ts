/** Any page that describes its jobs with schema.org's `JobPosting`. */

import { Http, PatchbayError } from "patchbay";
import { pageChanged, withBrowser } from "patchbay/browser";
import { applicationAt, type Board, isOn, type Posting, TAKEN_DOWN, unlessGone } from "./board";
import { hasExpired, linkOf, type PageJob, readJobPosting } from "./job-posting";
import { hasType, readStructuredData } from "./structured-data";
import { matching } from "./text";

const MAX_LINKS = 30;
const STEP = {
  name: "find a JobPosting",
  selector: 'script[type="application/ld+json"], [itemscope]',
};

interface Listing {
  jobs: PageJob[];
  /** The pages that its `ItemList` names. */
  links: string[];
  /** False if it has neither a job nor a list, and so says nothing of what is open. */
  isMarkedUp: boolean;
  hasScript: boolean;
}

export function pageBoard(address: URL): Board {
  const url = address.href;

  async function read(key: string): Promise<Posting> {
    const listing = await unlessGone(load(url));
    if (!listing) return TAKEN_DOWN;

    const { jobs } = listing;

    if (!key && jobs.length !== 1)
      throw new PatchbayError("invalid_input", "That page is a list, and not one job.", {
        field: "job",
        suggestion: "Give it to jobs_search_jobs as the board.",
      });

    const job = key ? jobs.find((each) => each.key === key) : jobs[0];
    if (!job) return TAKEN_DOWN;

    return hasExpired(job)
      ? { status: "closed", reason: "Its closing date has passed" }
      : { status: "open", ...job };
  }

  return {
    id: `page:${url}`,
    name: `${address.host}${address.pathname}`,
    read,
    application: async (key) => applicationAt(await read(key), address.hostname),
    async search(search) {
      const { jobs, links } = await load(url);
      const unread = links.filter(
        (link) => isOn(link, address.hostname) && !jobs.some((job) => job.url === link),
      );

      for (const link of [...new Set(unread)].slice(0, MAX_LINKS))
        jobs.push(...((await unlessGone(fetchListing(link)))?.jobs ?? []));

      const distinct = [...new Map(jobs.map((job) => [job.id, job])).values()];

      return matching(
        distinct.filter((job) => !hasExpired(job)),
        search,
      );
    },
  };
}

async function load(url: string): Promise<Listing> {
  const listing = await fetchListing(url);
  if (listing.isMarkedUp) return listing;
  if (listing.hasScript) return renderListing(url);

  throw new PatchbayError("bad_reply", "The page has no schema.org JobPosting.", {
    suggestion: "Try the page of one job, or the company's board on Greenhouse, Lever or Ashby.",
  });
}

async function fetchListing(url: string): Promise<Listing> {
  const http = new Http({ baseUrl: new URL(url).origin, headers: { accept: "text/html" } });
  const response = await http.request("GET", url);

  return listingOf(await response.text(), url);
}

function renderListing(url: string): Promise<Listing> {
  return withBrowser(async (tab) => {
    await tab.open(url);

    const html = await tab.step(
      STEP.name,
      async (page) => {
        await page.waitForFunction(
          (selector) =>
            [...document.querySelectorAll(selector)].some(({ outerHTML }) =>
              /JobPosting|ItemList/.test(outerHTML),
            ),
          STEP.selector,
        );

        return page.content();
      },
      { selector: STEP.selector },
    );

    const listing = listingOf(html, url);
    if (!listing.isMarkedUp) throw pageChanged(STEP, "the page has none that can be read");

    return listing;
  });
}

function listingOf(html: string, url: string): Listing {
  const { items, hasScript } = readStructuredData(html);
  const lists = items.filter((item) => hasType(item, "ItemList"));
  const entries = new Set(lists.flatMap(({ itemListElement }) => itemListElement));

  const jobs = items
    .filter((item) => hasType(item, "JobPosting"))
    .flatMap((item) => readJobPosting(item, url));
  const links = items
    .filter((item) => entries.has(item))
    .flatMap((item) => linkOf(item, url) ?? []);

  return { jobs, links, hasScript, isMarkedUp: jobs.length + lists.length > 0 };
}
