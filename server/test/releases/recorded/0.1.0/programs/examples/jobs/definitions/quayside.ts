import type { JobBoard } from "patchbay";

const SITE = "http://127.0.0.1:4763";

export default {
  name: "Quayside Jobs",
  loginUrl: `${SITE}/login`,

  async searchJobs(page, keywords, location) {
    await page.goto(`${SITE}/jobs?${new URLSearchParams({ keywords, location })}`);
    await page.locator("#results").waitFor({ state: "attached" });

    return page.locator("#results a").evaluateAll((links: HTMLAnchorElement[]) =>
      links.map(({ href, textContent, dataset }) => ({
        provider_job_id: href,
        title: textContent ?? "",
        company: "Quayside",
        location: dataset.location ?? "",
        url: href,
      })),
    );
  },

  async fetchJobDetails(page, url) {
    await page.goto(url);

    return { full_description: await page.locator("article").innerText() };
  },

  async startApply(page, jobUrl) {
    await page.goto(jobUrl);
    await page.locator("a.apply").click();
  },

  isConfirmationPage: (text) => text.includes("We have your application"),
  isExternalPortalUrl: (url) => new URL(url).origin !== SITE,
} satisfies JobBoard;
