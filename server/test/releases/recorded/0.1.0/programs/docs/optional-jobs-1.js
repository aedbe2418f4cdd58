const SITE = "https://jobs.example";

export const name = "Example Jobs";
export const loginUrl = `${SITE}/login`;

export async function searchJobs(page, keywords, location) {
  await page.goto(`${SITE}/jobs?${new URLSearchParams({ keywords, location })}`);

  return page.locator("#results a").evaluateAll((links) =>
    links.map((a) => ({ provider_job_id: a.id, title: a.innerText, company: "", location: "", url: a.href })),
  );
}

export async function fetchJobDetails(page, url) {
  await page.goto(url);

  return { full_description: await page.locator("article").innerText() };
}

export async function startApply(page, jobUrl) {
  await page.goto(jobUrl);
  await page.locator("a.apply").click();
}

export const isConfirmationPage = (text) => text.includes("We have your application");
export const isExternalPortalUrl = (url) => new URL(url).origin !== SITE;
