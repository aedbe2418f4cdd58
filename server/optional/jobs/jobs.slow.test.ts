import { afterAll, expect, test } from "bun:test";
import { join } from "node:path";
import { startSite } from "../../examples/jobs/site";
import { forwardTo } from "../../src/testing/local-service";
import { useProvider } from "../../src/testing/use-provider";
import {
  chatCalling,
  clickOn,
  expectScreenshot,
  html,
  killBrowser,
} from "../../test/support/browser/browser-providers";
import { describeWithChromium } from "../../test/support/browser/chromium";
import { ROOT } from "../../test/support/scratch";
import { until } from "../../test/support/wait";

const env = {
  PATCHBAY_ENABLE: "jobs",
  PATCHBAY_JOBS_DIR: join(ROOT, "server/examples/jobs/definitions"),
};
const PILOT = "custom:quayside#http://127.0.0.1:4763/jobs/1";

describeWithChromium("jobs", () => {
  const site = startSite(0);
  afterAll(site.stop);

  let pages = {};
  const jobs = useProvider({
    providerId: "jobs",
    env,
    service(request) {
      const { host, pathname } = new URL(request.url);

      return (
        pages[host + pathname]?.(request) ??
        (host === "127.0.0.1:4763" ? forwardTo(site.url)(request) : undefined)
      );
    },
  });

  const linked = (data) => `<script type="application/ld+json">${JSON.stringify(data)}</script>`;
  const posting = (title, more) => ({
    "@type": "JobPosting",
    title,
    description: "<p>Tie knots</p>",
    ...more,
  });

  test("Greenhouse: escaped content, the post's id, cents, and closed only on the board's word", async () => {
    const API = "boards-api.greenhouse.io/v1/boards/acme";
    const content = "&amp;lt;p&amp;gt;Splice rope&amp;lt;/p&amp;gt;";
    const post = (id, title, name) => ({
      id,
      internal_job_id: null,
      title,
      location: { name },
      absolute_url: `https://acme.example/${id}`,
    });
    const posts = [
      post(1, "Rigger", "Malmö"),
      post(2, "Rope maker", "Malmö"),
      post(3, "Rope tester", "Oslo"),
    ];

    pages = {
      [API]: () => ({ name: "Acme" }),
      [`${API}/jobs`]: ({ query }) => ({
        jobs: posts.map((each) => ({ ...each, ...(query.content && { content }) })),
      }),
      [`${API}/jobs/1`]: ({ query }) => ({
        ...posts[0],
        content,
        pay_input_ranges: query.pay_transparency && [
          { min_cents: 5000000, max_cents: 6000000, currency_type: "EUR" },
        ],
      }),
    };

    const scene = await jobs.scene();
    const search = {
      board: "https://boards.greenhouse.io/acme",
      query: "rope",
      location: "malmo",
      limit: 1,
    };

    expect(await scene.result("jobs_list_boards", { query: "Acme" })).toEqual({
      boards: [{ id: "greenhouse:acme", name: "acme on Greenhouse" }],
    });
    expect(await scene.result("jobs_search_jobs", search)).toMatchObject({
      total: 2,
      nextPage: 2,
      jobs: [{ id: "greenhouse:acme#2" }],
    });
    expect((await scene.result("jobs_search_jobs", { ...search, page: 2 })).jobs).toMatchObject([
      { title: "Rigger", snippet: "Splice rope" },
    ]);
    expect(await scene.result("jobs_get_job", { job: "greenhouse:acme#1" })).toMatchObject({
      salary: "50,000–60,000 EUR",
      description: "Splice rope",
    });
    expect(jobs.requests.filter(({ headers }) => headers.authorization)).toEqual([]);

    const [board] = (await scene.browse("board", { search: "acme" })).items;
    const job = await scene.pin((await scene.browse("job", { parentId: board.id })).items[0]);
    expect((await scene.check(job)).health).toEqual({ status: "green", reason: "Open" });

    delete pages[`${API}/jobs/1`];
    expect((await scene.check(job)).health).toEqual({ status: "red", reason: "Closed" });
    expect((await scene.call("jobs_start_application", { job: job.id })).error.message).toBe(
      "The job is closed.",
    );

    pages = {};
    expect((await scene.call("jobs_get_job", { job: job.id })).error.message).toContain("404");
    expect((await scene.call("jobs_get_job", { job: "greenhouse:acme" })).error.code).toBe(
      "invalid_input",
    );
  });

  test("Lever: JSON mode, the EU host, skip and limit, and lists in the description", async () => {
    const posts = Array.from({ length: 101 }, (_, at) => ({
      id: `p${at}`,
      text: `Cook ${at}`,
      hostedUrl: `https://jobs.eu.lever.co/acme/p${at}`,
      description: "<p>Feed the crew</p>",
      lists: [{ text: "You have", content: "<li>Sea legs</li>" }],
    }));

    pages = {
      "api.eu.lever.co/v0/postings/acme": ({ query: { mode, skip = 0, limit } }) =>
        mode === "json" ? posts.slice(+skip, +skip + +limit) : html("Jobs"),
      "api.eu.lever.co/v0/postings/acme/p7": () => posts[7],
    };

    const scene = await jobs.scene();

    expect(
      (await scene.result("jobs_search_jobs", { board: "lever-eu:acme", query: "legs" })).total,
    ).toBe(101);
    expect(await scene.result("jobs_get_job", { job: posts[7].hostedUrl })).toMatchObject({
      title: "Cook 7",
      description: expect.stringMatching(/Feed the crew\s+You have\s+\* Sea legs/),
    });
    expect((await scene.result("jobs_get_job", { job: "lever-eu:acme#gone" })).status).toBe(
      "closed",
    );
  });

  test("Ashby: an unlisted job is open but not found, and pay is asked for and read from each job", async () => {
    pages = {
      "api.ashbyhq.com/posting-api/job-board/acme": ({ query }) => ({
        jobs: [true, false].map((isListed) => ({
          title: "Diver",
          isListed,
          jobUrl: `https://jobs.ashbyhq.com/acme/${isListed ? "shown" : "hidden"}`,
          secondaryLocations: [{ location: "Cork", address: { addressCountry: "Ireland" } }],
          compensation: query.includeCompensation && { compensationTierSummary: "€70K" },
        })),
      }),
    };

    const scene = await jobs.scene();
    const statusOf = async (key) =>
      (await scene.result("jobs_get_job", { job: `ashby:acme#${key}` })).status;

    expect(
      (await scene.result("jobs_search_jobs", { board: "ashby:acme", location: "cork" })).jobs,
    ).toMatchObject([{ id: "ashby:acme#shown", salary: "€70K" }]);
    expect([await statusOf("hidden"), await statusOf("gone")]).toEqual(["open", "closed"]);
  });

  test("schema.org: graphs, lists, microdata, closing dates, and a page that needs script", async () => {
    const list = {
      "@type": "ItemList",
      itemListElement: [{ item: posting("Purser") }, { "@type": "ListItem", url: "/mate" }],
    };
    const old = posting("Stoker", {
      identifier: { name: "Pier", value: "s1" },
      validThrough: "2001-01-01",
    });

    pages = {
      "pier.example/careers": () => html(linked([{ "@graph": [posting("Bosun"), old] }, list])),
      "pier.example/mate": () =>
        html(`<div itemscope itemtype="https://schema.org/JobPosting">
          <p itemprop="hiringOrganization" itemscope><b itemprop="name">Pier</b></p><h1 itemprop="title">Mate</h1>
          <p itemprop="baseSalary" itemscope><meta itemprop="currency" content="EUR"><i itemprop="value">4000</i></p></div>`),
      "pier.example/app": () =>
        html(`<body><script>document.body.append(Object.assign(document.createElement("script"),
          { type: "application/ld+json", text: ${JSON.stringify(JSON.stringify(posting("Lookout")))} }))</script>`),
      "pier.example/blank": () => html("Back soon"),
    };

    const scene = await jobs.scene();
    const get = (job) => scene.result("jobs_get_job", { job });
    const found = (
      await scene.result("jobs_search_jobs", { board: "https://pier.example/careers" })
    ).jobs;

    expect(found).toMatchObject([
      { title: "Bosun" },
      { title: "Purser" },
      { title: "Mate", company: "Pier", salary: "4,000 EUR" },
    ]);
    expect(await get(found[1].id)).toMatchObject({ title: "Purser", description: "Tie knots" });
    expect((await get("page:https://pier.example/careers#s1")).reason).toBe(
      "Its closing date has passed",
    );
    expect((await get("https://pier.example/gone")).status).toBe("closed");
    expect(
      (await scene.call("jobs_get_job", { job: "https://pier.example/blank" })).error.code,
    ).toBe("bad_reply");
    expect(jobs.server.app.runtime.browsers.running).toBeUndefined();
    expect((await get("https://pier.example/app")).title).toBe("Lookout");
  }, 60_000);

  test("in a chat the person signs in and applies with their résumé, and the login outlives a browser that dies", async () => {
    pages = {};
    const { server } = jobs;
    const scene = await jobs.scene({ resume: "Ten years at sea", resume_name: "cv.txt" });
    expect((await scene.check((await scene.assets())[0])).health.reason).toBe(
      "Ready, with a résumé",
    );

    using chat = await chatCalling(jobs, scene, "jobs_start_application", { job: PILOT });
    expect(chat.call.question.message).toContain("Sign in");
    await scene.useScreen(chat.call, await clickOn(server, "button"));

    const form = await scene.next(chat.call);
    expect(form.question.message).toContain("submit it yourself");
    await scene.useScreen(
      form,
      await clickOn(server, "[name=name]"),
      { type: "text", text: "Ann" },
      await clickOn(server, "[type=file]"),
    );

    const page = (await server.app.runtime.browsers.running).browser
      .contexts()
      .at(-1)
      .pages()
      .at(-1);
    await until(() => page.locator("[type=file]").inputValue());
    expect(site.applications).toEqual([]);
    await scene.useScreen(form, await clickOn(server, "button"));

    expect((await scene.next(form)).status).toBe("succeeded");
    expect(JSON.parse(await chat.told()).stage).toBe("confirmation");
    expect(site.applications).toEqual([
      { name: "Ann", resume: { name: "cv.txt", text: "Ten years at sea" } },
    ]);

    using again = await chatCalling(jobs, scene, "jobs_start_application", { job: PILOT });
    expect(again.call.question.message).toContain("submit it yourself");
    await killBrowser(server);
    expect(await again.told()).toContain("The browser stopped");

    expect(
      (await scene.result("jobs_search_jobs", { board: "custom:quayside", location: "bergen" }))
        .jobs,
    ).toMatchObject([{ id: PILOT, title: "Harbour pilot" }]);
    expect((await scene.result("jobs_get_job", { job: PILOT })).description).toBe(
      "Guide ships to their berths.",
    );
    expect((await scene.result("jobs_get_job", { job: `${PILOT}9` })).status).toBe("closed");
    expect(
      (await scene.call("jobs_get_job", { job: "custom:quayside#https://pier.example/" })).error
        .code,
    ).toBe("invalid_input");
  }, 90_000);

  test("an outside portal is named, and a page that has changed gives its step and selector", async () => {
    pages = {
      "127.0.0.1:4763/jobs/1": () =>
        html('<a class="apply" href="https://acme.myworkdayjobs.com/a?token=1">Apply</a>'),
      "acme.myworkdayjobs.com/a": () => html("Thank you for applying <input>"),
    };

    const scene = await jobs.scene();
    const ended = await scene.answer(
      await scene.call("jobs_start_application", { job: PILOT }),
      true,
    );

    expect(JSON.parse(ended.result.content[0].text)).toMatchObject({
      stage: "externalPortal",
      portalType: "workday",
      url: "https://acme.myworkdayjobs.com/a",
    });

    pages = { "127.0.0.1:4763/jobs/1": () => html("<article>One</article><article>Two</article>") };
    using chat = await chatCalling(jobs, scene, "jobs_get_job", { job: PILOT });

    expect(chat.call.error.code).toBe("page_changed");
    expect(chat.call.error.message).toContain(`"fetchJobDetails" failed at locator('article')`);
    await expectScreenshot(jobs.server, chat.call);
  }, 60_000);

  test("nothing is left untested", () => expect(jobs.untested()).toEqual([]));
});
