import { beforeAll, describe, expect, test } from "bun:test";
import { DUMMY_KEY } from "patchbay/test";
import { testWithData } from "../../../test/support/needs";
import {
  anIssue,
  aPull,
  described,
  REPO,
  reply,
  SITE,
  withMore,
} from "../../../test/support/vendors/github";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";
import { sampleInput } from "../../testing/samples";

const vendor = useVendor({ providerId: "github", described, undescribed: /logs\.example/ });

const ISSUE = { issue: "acme/site#12" };
const PULL = { pullRequest: "acme/site#34" };
const AS_PULL = { pull_request: { url: "https://api.github.com/x" } };
const COMMENT = { id: 7, user: { login: "bo" }, body: "Seen." };
const POSTED = { html_url: "https://github.com/c/7" };

let scene = null;

beforeAll(async () => {
  scene = await vendor.scene();
});

const last = () => vendor.requests.at(-1);
const errorOf = async (name, input) => (await scene.call(name, input)).error;
const idsOf = ({ items }) => items.map(({ id }) => id);

function answerPull(pull, runs = [], statuses = []) {
  vendor.answer({
    [`GET ${REPO}/pulls/34`]: aPull({ mergeable: true, mergeable_state: "clean", ...pull }),
    [`GET ${REPO}/commits/abc123/check-runs`]: Array.isArray(runs) ? { check_runs: runs } : runs,
    [`GET ${REPO}/commits/abc123/status`]: { state: "pending", statuses },
  });
}

const checkRun = (conclusion) => ({ id: 9, name: "unit", conclusion });

describe("requests and errors", () => {
  test("the account's check sends a token, an agent and a version, and names the user", async () => {
    vendor.answer({ "GET /user": { id: 1, login: "ada" } });

    const { health } = await scene.check((await scene.assets())[0]);

    expect(health).toMatchObject({ status: "green", reason: "Connected as ada" });
    expect(last().headers).toMatchObject({
      authorization: `Bearer ${DUMMY_KEY}`,
      "user-agent": "Patchbay",
      "x-github-api-version": "2022-11-28",
    });
  });

  const spent = {
    "x-ratelimit-remaining": "0",
    "x-ratelimit-reset": String(Math.floor(Date.now() / 1000) + 5_500),
  };

  test.each([
    [403, { ...spent, "retry-after": "90" }, "No", "service_rate_limited", /in 90 s/],
    [403, spent, "No", "service_rate_limited", /in 5\d{3} s/],
    [403, {}, "A secondary rate limit", "service_rate_limited", /in 60 s/],
    [429, {}, "No", "service_rate_limited", /in 60 s/],
    [403, { "x-accepted-github-permissions": "metadata=read" }, "No", "service_refused", /metad/],
    [403, { "x-github-sso": "required" }, "No", "service_refused", /single sign-on/],
    [404, {}, "Not Found", "service_not_found", /private/],
  ])("a %d with %j says what to do", async (status, headers, message, code, advice) => {
    vendor.answer({ [`GET ${REPO}`]: reply(status, { message }, headers) });

    const error = await errorOf("github_get_repository", SITE);

    expect(error.code).toBe(code);
    expect(error.suggestion).toMatch(advice);
    expect(vendor.requests).toHaveLength(1);
  });

  test("a failed validation gives its causes", async () => {
    const errors = [
      { code: "custom", message: "No commits between" },
      { field: "base", code: "invalid" },
    ];
    vendor.answer({ [`POST ${REPO}/pulls`]: reply(422, { message: "Validation Failed", errors }) });

    const input = { ...SITE, title: "T", head: "a", base: "b" };

    expect((await errorOf("github_create_pull_request", input)).message).toEndWith(
      "Validation Failed; No commits between; base: invalid",
    );
  });

  test.each([
    ["github_get_repository", { repository: "acme/../other" }, "repository"],
    ["github_get_repository", { repository: "acme/.." }, "repository"],
    ["github_read_file", { ...SITE, path: "../../other/contents/a" }, "path"],
    ["github_get_commit", { ...SITE, ref: "../../../x" }, "ref"],
    ["github_get_issue", { issue: "acme/site" }, "issue"],
    ["github_get_issue", SITE, "issue"],
    ["github_get_issue", { ...ISSUE, number: 13 }, "issue"],
    ["github_get_issue", { ...ISSUE, repository: "acme/other" }, "issue"],
    ["github_update_issue", ISSUE, undefined],
    ["github_update_pull_request", PULL, undefined],
    ["github_create_review", { ...PULL, verdict: "comment" }, "body"],
    ["github_search_code", { ...SITE, query: "key repo:acme/vault" }, "query"],
    [
      "github_write_file",
      { ...SITE, branch: "b", path: "a", message: "m", content: "a b!", encoding: "base64" },
      "content",
    ],
  ])("%s refuses %j and sends nothing", async (name, input, field) => {
    const error = await errorOf(name, input);

    expect([error.code, error.field]).toEqual(["invalid_input", field]);
    expect(vendor.requests).toEqual([]);
  });

  testWithData("a wrong path or field fails against the description", () => {
    const merge = `PUT https://api.github.com${REPO}/pulls/34/merge`;

    expect(vendor.violations(merge, { json: { sha: "a" } })).toEqual([]);
    expect(vendor.violations(`${merge}s`).join()).toContain("no such operation");
    expect(vendor.violations(merge, { json: { head_sha: "a" } }).join()).toContain(
      "head_sha is not",
    );
  });
});

describe("search", () => {
  const found = (items) => ({ total_count: 40, incomplete_results: false, items });

  test("repositories come a page at a time", async () => {
    const items = [{ full_name: "acme/site", stargazers_count: 3, description: null }];
    vendor.answer({ "GET /search/repositories": withMore(found(items)) });

    expect(
      await scene.result("github_search_repositories", { query: "site", sort: "stars", page: 2 }),
    ).toEqual({ total: 40, repositories: [{ ...SITE, stars: 3 }], nextPage: 3 });
    expect(last().query).toEqual({ q: "site", sort: "stars", page: "2", per_page: "30" });
  });

  test("code comes with its fragments, and from the named repository alone", async () => {
    const match = (full_name) => ({
      path: "a.ts",
      repository: { full_name },
      text_matches: [{ fragment: "let key" }],
    });
    vendor.answer({ "GET /search/code": found([match("acme/site"), match("acme/vault")]) });

    const { files } = await scene.result("github_search_code", { ...SITE, query: "key OR lock" });

    expect(files).toEqual([{ ...SITE, path: "a.ts", fragments: ["let key"] }]);
    expect(last().query.q).toBe("repo:acme/site key OR lock");
    expect(last().headers.accept).toContain("text-match");
  });

  test.each([
    [{ query: "crash" }, "is:issue crash"],
    [{ query: "crash", type: "pull_request" }, "is:pr crash"],
    [{ query: "crash is:pr" }, "crash is:pr"],
  ])("a search of issues always names one kind: %j", async (input, q) => {
    vendor.answer({ "GET /search/issues": found([anIssue(12)]) });

    expect((await scene.result("github_search_issues", input)).issues).toMatchObject([
      { ...SITE, number: 12 },
    ]);
    expect(last().query.q).toBe(q);
  });
});

describe("repositories and files", () => {
  const commit = { sha: "c1", author: {}, commit: { message: "Mend", author: { name: "Ada L" } } };
  const read = (input) => scene.result("github_read_file", { ...SITE, ...input });

  const file = (path, content) => ({
    type: "file",
    path,
    sha: "f1",
    encoding: "base64",
    content: Buffer.from(content).toBase64().replace(/.{4}/g, "$&\n"),
  });

  test("repositories and branches are listed", async () => {
    vendor.answer({
      "GET /user/repos": withMore([{ full_name: "acme/site" }]),
      [`GET ${REPO}`]: { full_name: "acme/site", default_branch: "main", archived: false },
      [`GET ${REPO}/branches`]: [{ name: "main", commit: { sha: "c1" }, protected: true }],
    });

    expect(await scene.result("github_list_repositories")).toEqual({
      repositories: [SITE],
      nextPage: 2,
    });
    expect(last().query).toEqual({ sort: "pushed", page: "1", per_page: "30" });
    expect(await scene.result("github_get_repository", SITE)).toEqual({
      ...SITE,
      defaultBranch: "main",
    });
    expect(await scene.result("github_list_branches", SITE)).toEqual({
      branches: [{ name: "main", sha: "c1", protected: true }],
    });
  });

  test("commits are listed and shown, also by an author who has no account", async () => {
    const shown = { sha: "c1", message: "Mend", author: "Ada L" };
    vendor.answer({
      [`GET ${REPO}/commits`]: [commit],
      [`GET ${REPO}/commits/c1`]: withMore({ ...commit, files: [{ filename: "a", patch: "+1" }] }),
    });

    expect(await scene.result("github_list_commits", { ...SITE, ref: "dev", path: "src" })).toEqual(
      { commits: [shown] },
    );
    expect(last().query).toMatchObject({ sha: "dev", path: "src" });
    expect(await scene.result("github_get_commit", { ...SITE, ref: "c1" })).toEqual({
      ...shown,
      files: [{ path: "a", patch: "+1" }],
      nextPage: 2,
    });
  });

  test("a branch starts at the default branch's last commit", async () => {
    vendor.answer({
      [`GET ${REPO}/commits/HEAD`]: commit,
      [`POST ${REPO}/git/refs`]: reply(201, {}),
    });

    expect(await scene.result("github_create_branch", { ...SITE, name: "fix/a" })).toEqual({
      name: "fix/a",
      sha: "c1",
    });
    expect(last().json).toEqual({ ref: "refs/heads/fix/a", sha: "c1" });
  });

  test("every write waits for approval, even a new branch, which may set off workflows", async () => {
    const writes = (await scene.tools()).items.filter(
      ({ name, readOnly }) => name.startsWith("github_") && !readOnly,
    );

    expect(writes.map(({ name }) => name)).toContain("github_create_branch");
    expect(writes.filter(({ requiresApproval }) => !requiresApproval)).toEqual([]);
  });

  test("a directory gives its entries, and a link its target", async () => {
    vendor.answer({
      [`GET ${REPO}/contents`]: [{ type: "dir", path: "src", sha: "d1" }],
      [`GET ${REPO}/contents/out`]: { type: "symlink", path: "out", sha: "s1", target: "/srv" },
    });

    for (const path of [undefined, "/", "."])
      expect(await read({ path })).toEqual({
        type: "dir",
        entries: [{ type: "dir", path: "src" }],
      });
    expect(await read({ path: "out" })).toMatchObject({ type: "symlink", target: "/srv" });
  });

  test("text is read by lines, whatever its path holds", async () => {
    const path = "docs/a #1?.md";
    vendor.answer({ [`GET ${REPO}/contents/{+path}`]: file(path, "one\r\nGrüße 🎉\nthree") });

    expect(await read({ path, ref: "dev", lineCount: 2 })).toMatchObject({
      sha: "f1",
      totalLines: 3,
      nextLine: 3,
      text: "one\r\nGrüße 🎉\n",
    });
    expect(last().url).toEndWith("/contents/docs/a%20%231%3F.md?ref=dev");

    const { text, nextLine } = await read({ path, startLine: 3 });
    expect([text, nextLine]).toEqual(["three", undefined]);
  });

  test("a file over 1 MB is read through the raw type", async () => {
    vendor.answer({
      [`GET ${REPO}/contents/big.csv`]: ({ headers }) =>
        headers.accept.includes("raw")
          ? new Response(`${"0,0,0,0,0\n".repeat(110_000)}end`)
          : { ...file("big.csv", ""), encoding: "none" },
    });

    expect((await read({ path: "big.csv", ref: "dev", startLine: 110_001 })).text).toBe("end");
    expect(last().query).toEqual({ ref: "dev" });
  });

  test("bytes that are not text come as an image, or on request as base64", async () => {
    const gif = "R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7";
    vendor.answer({
      [`GET ${REPO}/contents/{path}`]: ({ params }) =>
        file(params.path, Buffer.from(gif, "base64")),
    });

    expect((await read({ path: "a.bin" })).note).toContain("not UTF-8");
    expect((await read({ path: "a.bin", encoding: "base64" })).base64).toBe(gif);

    const { result } = await scene.call("github_read_file", { ...SITE, path: "a.GIF" });
    expect(result.content.map(({ type }) => type)).toEqual(["text", "image"]);
  });

  test("a file is written as a commit, and one that exists needs its sha", async () => {
    const input = { ...SITE, branch: "dev", path: "d/a.md", content: "Grüße", message: "Greet" };
    vendor.answer({
      [`PUT ${REPO}/contents/d/a.md`]: ({ json }) =>
        json.sha
          ? { content: { sha: "f2" }, commit: { sha: "c2" } }
          : reply(422, { message: "Invalid request." }),
    });

    expect((await errorOf("github_write_file", input)).suggestion).toContain("pass the sha");
    expect(await scene.result("github_write_file", { ...input, sha: "f1" })).toEqual({
      sha: "f2",
      commitSha: "c2",
    });
    expect(last().json).toEqual({
      branch: "dev",
      message: "Greet",
      sha: "f1",
      content: "R3LDvMOfZQ==",
    });
  });
});

describe("issues", () => {
  test("a list leaves out pull requests, and goes past a page that has nothing else", async () => {
    const pages = [[anIssue(1, AS_PULL)], [anIssue(2, AS_PULL), anIssue(3)]];
    vendor.answer({ [`GET ${REPO}/issues`]: ({ query }) => withMore(pages[query.page - 1]) });

    const { issues, nextPage } = await scene.result("github_list_issues", {
      ...SITE,
      labels: ["bug", "ui"],
      author: "ada",
    });

    expect(issues.map(({ number, body }) => [number, body])).toEqual([[3, undefined]]);
    expect(nextPage).toBe(3);
    expect(last().query).toMatchObject({ state: "open", labels: "bug,ui", creator: "ada" });
  });

  test("a long run of pull requests ends with where to go on", async () => {
    vendor.answer({ [`GET ${REPO}/issues`]: withMore([anIssue(1, AS_PULL)]) });

    expect(await scene.result("github_list_issues", SITE)).toEqual({ issues: [], nextPage: 11 });
  });

  test.each([ISSUE, { ...SITE, number: 12 }])("%j comes with its comments", async (which) => {
    vendor.answer({
      [`GET ${REPO}/issues/12`]: anIssue(12, { user: null, labels: ["bug", { name: "ui" }] }),
      [`GET ${REPO}/issues/12/comments`]: withMore([COMMENT]),
    });

    expect(await scene.result("github_get_issue", which)).toMatchObject({
      body: "It is broken.",
      labels: ["bug", "ui"],
      comments: [{ id: 7, author: "bo", body: "Seen." }],
      nextPage: 2,
    });
  });

  test("one is opened, commented on and closed", async () => {
    vendor.answer({
      [`POST ${REPO}/issues`]: reply(201, anIssue(12)),
      [`POST ${REPO}/issues/12/comments`]: reply(201, POSTED),
      [`PATCH ${REPO}/issues/12`]: anIssue(12, { state: "closed" }),
    });
    const closing = { ...ISSUE, state: "closed", stateReason: "not_planned", labels: [] };

    expect(
      (await scene.result("github_create_issue", { ...SITE, title: "T", labels: ["a"] })).number,
    ).toBe(12);
    expect(await scene.result("github_create_issue_comment", { ...ISSUE, body: "Hi" })).toEqual({
      url: POSTED.html_url,
    });
    expect((await scene.result("github_update_issue", closing)).state).toBe("closed");

    expect(vendor.requests.map(({ json }) => json)).toEqual([
      { title: "T", labels: ["a"] },
      { body: "Hi" },
      { state: "closed", state_reason: "not_planned", labels: [] },
    ]);
  });
});

describe("pull requests", () => {
  test("a list names the owner of the branch, and tells merged from closed", async () => {
    vendor.answer({
      [`GET ${REPO}/pulls`]: [aPull({ state: "closed", merged_at: "2026-01-02T03:04:05Z" })],
    });

    const { pullRequests } = await scene.result("github_list_pull_requests", {
      ...SITE,
      state: "all",
      head: "fix/login",
    });

    expect(pullRequests).toMatchObject([{ number: 34, state: "merged", headSha: "abc123" }]);
    expect(last().query).toMatchObject({ state: "all", head: "acme:fix/login" });
  });

  test("one comes with the checks of both systems, from every page", async () => {
    const failed = { ...checkRun("failure"), app: { slug: "github-actions" } };
    const runs = ({ query }) =>
      query.page === "1"
        ? withMore({ check_runs: [checkRun("skipped")] })
        : { check_runs: [failed] };
    answerPull({}, runs, [{ context: "deploy", state: "pending" }]);

    expect((await scene.result("github_get_pull_request", PULL)).checks).toEqual({
      passed: 1,
      failed: [{ name: "unit", status: "failure", jobId: 9 }],
      pending: [{ name: "deploy", status: "pending" }],
    });
  });

  test("its files come with or without their patches", async () => {
    vendor.answer({
      [`GET ${REPO}/pulls/34/files`]: [{ filename: "b", previous_filename: "a", patch: "+1" }],
    });
    const files = async (input) =>
      (await scene.result("github_list_pull_request_files", input)).files;

    expect(await files(PULL)).toEqual([{ path: "b", previousPath: "a", patch: "+1" }]);
    expect(await files({ ...PULL, withPatches: false })).toEqual([
      { path: "b", previousPath: "a" },
    ]);
  });

  test("one is opened and retargeted", async () => {
    const fields = { title: "T", head: "fix/login", base: "main", draft: true };
    vendor.answer({
      [`POST ${REPO}/pulls`]: reply(201, aPull()),
      [`PATCH ${REPO}/pulls/34`]: aPull({ base: { ref: "next" } }),
    });

    expect((await scene.result("github_create_pull_request", { ...SITE, ...fields })).number).toBe(
      34,
    );
    expect((await scene.result("github_update_pull_request", { ...PULL, base: "next" })).base).toBe(
      "next",
    );
    expect(vendor.requests.map(({ json }) => json)).toEqual([fields, { base: "next" }]);
  });

  test("reviews are submitted and listed", async () => {
    const review = { user: { login: "bo" }, state: "CHANGES_REQUESTED", body: "No" };
    const shown = { author: "bo", state: "changes_requested", body: "No" };
    const remark = { path: "a.ts", line: 3, body: "Why?" };
    vendor.answer({
      [`POST ${REPO}/pulls/34/reviews`]: review,
      [`GET ${REPO}/pulls/34/reviews`]: [review],
    });

    const input = {
      ...PULL,
      verdict: "request_changes",
      body: "No",
      comments: [remark],
      headSha: "abc123",
    };

    expect(await scene.result("github_create_review", input)).toEqual(shown);
    expect(last().json).toEqual({
      event: "REQUEST_CHANGES",
      body: "No",
      commit_id: "abc123",
      comments: [{ ...remark, side: "RIGHT" }],
    });
    expect(await scene.result("github_list_reviews", PULL)).toEqual({ reviews: [shown] });
  });

  test("comments are read and written in the conversation and on the diff", async () => {
    vendor.answer({
      [`GET ${REPO}/issues/34/comments`]: [COMMENT],
      [`GET ${REPO}/pulls/34/comments`]: [{ ...COMMENT, path: "a.ts", line: 3 }],
      [`POST ${REPO}/issues/34/comments`]: reply(201, POSTED),
      [`POST ${REPO}/pulls/34/comments/7/replies`]: reply(201, {
        html_url: "https://github.com/r",
      }),
    });
    const read = async (place) =>
      (await scene.result("github_list_pull_request_comments", { ...PULL, place })).comments;
    const write = (more) =>
      scene.result("github_create_pull_request_comment", { ...PULL, body: "Hi", ...more });

    expect(await read("conversation")).toEqual([{ id: 7, author: "bo", body: "Seen." }]);
    expect(await read("diff")).toMatchObject([{ path: "a.ts", line: 3 }]);
    expect(await write()).toEqual({ url: POSTED.html_url });
    expect(await write({ inReplyTo: 7 })).toEqual({ url: "https://github.com/r" });
    expect(last().json).toEqual({ body: "Hi" });
  });

  test("a merge holds only for the head that was looked at", async () => {
    const merged = { merged: true, sha: "m1", message: "Merged" };
    vendor.answer({
      [`PUT ${REPO}/pulls/34/merge`]: ({ json }) =>
        json.sha === "abc123" ? merged : reply(409, { message: "Head branch was modified." }),
    });

    const stale = await errorOf("github_merge_pull_request", { ...PULL, expectedHeadSha: "old" });
    expect(stale).toMatchObject({
      code: "service_refused",
      suggestion: expect.stringContaining("new commits"),
    });

    const input = { ...PULL, expectedHeadSha: "abc123", method: "squash", title: "T" };
    expect(await scene.result("github_merge_pull_request", input)).toEqual(merged);
    expect(last().json).toEqual({ sha: "abc123", merge_method: "squash", commit_title: "T" });
  });
});

describe("workflows", () => {
  const ACTIONS = `${REPO}/actions`;
  const RUN = { ...SITE, runId: 5 };
  const run = { id: 5, name: "CI", status: "completed", conclusion: "failure" };
  const shownRun = { runId: 5, workflow: "CI", status: "failure" };
  const steps = [
    { name: "Build", conclusion: "success" },
    { name: "Test", conclusion: "failure" },
  ];
  const job = { id: 9, name: "unit", conclusion: "failure", steps };

  test("a workflow is dispatched by the path that its list gives", async () => {
    const path = ".github/workflows/ci.yml";
    const input = { ...SITE, workflow: path, ref: "main", inputs: { level: "2" } };
    const dispatch = `POST ${ACTIONS}/workflows/ci.yml/dispatches`;
    vendor.answer({
      [`GET ${ACTIONS}/workflows`]: { workflows: [{ id: 2, path }] },
      [dispatch]: { workflow_run_id: 5 },
    });

    expect(await scene.result("github_list_workflows", SITE)).toEqual({
      workflows: [{ id: 2, path }],
    });
    expect(await scene.result("github_dispatch_workflow", input)).toEqual({ runId: 5 });
    expect(last().json).toEqual({ ref: "main", inputs: { level: "2" }, return_run_details: true });

    vendor.answer({ [dispatch]: new Response(null, { status: 204 }) });
    expect(await scene.result("github_dispatch_workflow", input)).toContain("Find its run");
  });

  test("runs are listed, and shown with their jobs", async () => {
    vendor.answer({
      [`GET ${ACTIONS}/runs`]: { workflow_runs: [run] },
      [`GET ${ACTIONS}/workflows/ci.yml/runs`]: { workflow_runs: [] },
      [`GET ${ACTIONS}/runs/5`]: run,
      [`GET ${ACTIONS}/runs/5/jobs`]: withMore({ jobs: [job] }),
    });
    const runs = (more) => scene.result("github_list_workflow_runs", { ...SITE, ...more });

    expect(await runs({ sha: "c1", status: "failure" })).toEqual({ runs: [shownRun] });
    expect(last().query).toMatchObject({ head_sha: "c1", status: "failure" });
    expect(await runs({ workflow: "ci.yml" })).toEqual({ runs: [] });
    expect(await scene.result("github_get_workflow_run", RUN)).toEqual({
      ...shownRun,
      jobs: [{ jobId: 9, name: "unit", status: "failure", failedSteps: ["Test"] }],
      nextPage: 2,
    });
  });

  test("a log ends at its last error, and its host gets no credential", async () => {
    const lines = ["Set up", "", "\x1b[31m1 failed\x1b[0m", "##[error]Exit code 1", "Cleaning up"];
    const log = lines.map((line) => `2026-01-02T03:04:05.1234567Z ${line}\r\n`).join("");
    vendor.answer({
      [`GET ${ACTIONS}/jobs/9`]: job,
      [`GET ${ACTIONS}/jobs/9/logs`]: Response.redirect("https://logs.example/9?sig=s", 302),
      "GET /9": new Response(`\uFEFF${log}`),
    });
    const read = (more) => scene.result("github_get_job_log", { ...SITE, jobId: 9, ...more });

    expect(await read({ lineCount: 2 })).toMatchObject({
      failedSteps: ["Test"],
      totalLines: 5,
      firstLine: 3,
      log: "1 failed\n##[error]Exit code 1",
    });
    expect(last().url).toBe("https://logs.example/9?sig=s");
    expect(JSON.stringify(last().headers)).not.toContain(DUMMY_KEY);
    expect((await read({ endLine: 2 })).log).toBe("Set up\n");
  });

  test.each([
    ["github_rerun_workflow_run", {}, "rerun-failed-jobs", 201],
    ["github_rerun_workflow_run", { onlyFailed: false }, "rerun", 201],
    ["github_cancel_workflow_run", {}, "cancel", 202],
  ])("%s with %j posts to %s", async (name, more, action, status) => {
    vendor.answer({ [`POST ${ACTIONS}/runs/5/${action}`]: new Response(null, { status }) });

    expect(await scene.result(name, { ...RUN, ...more })).toStartWith("Run 5");
    expect(vendor.requests).toHaveLength(1);
  });
});

describe("assets", () => {
  const inSite = { parentId: "acme/site" };
  const pinPull = (to) =>
    to.pin({ type: "pull_request", id: "acme/site#34", name: "Login", ...inSite });

  test("the last of 450 repositories is found, past an empty page", async () => {
    const all = Array.from({ length: 450 }, (_, at) => ({ full_name: `acme/r${at + 1}` }));
    const pages = [0, 100, null, 200, 300, 400].map((at) =>
      at === null ? [] : all.slice(at, at + 100),
    );
    vendor.answer({
      "GET /user/repos": ({ query: { page } }) => (page < 6 ? withMore(pages[page - 1]) : pages[5]),
    });

    const { nextCursor: cursor } = await scene.browse("repository");

    expect(idsOf(await scene.browse("repository", { cursor }))[0]).toBe("acme/r101");
    expect(idsOf(await scene.browse("repository", { search: "R450" }))).toEqual(["acme/r450"]);
  });

  test("a full name finds anybody's repository, and part of one the account's own", async () => {
    vendor.answer({
      "GET /repos/other/lib": { full_name: "other/lib" },
      "GET /repos/acme/si": reply(404, { message: "Not Found" }),
      "GET /user/repos": [{ full_name: "acme/site" }],
    });

    expect(idsOf(await scene.browse("repository", { search: "other/lib" }))).toEqual(["other/lib"]);
    expect(idsOf(await scene.browse("repository", { search: "acme/si" }))).toEqual(["acme/site"]);
  });

  test("a repository opens to its issues and pull requests, which can be searched", async () => {
    vendor.answer({
      [`GET ${REPO}/issues`]: [anIssue(12), anIssue(34, AS_PULL)],
      [`GET ${REPO}/pulls`]: [aPull()],
      "GET /search/issues": { total_count: 1, items: [anIssue(35, AS_PULL)] },
    });

    expect(idsOf(await scene.browse("issue", inSite))).toEqual(["acme/site#12"]);
    expect(idsOf(await scene.browse("pull_request", inSite))).toEqual(["acme/site#34"]);
    expect(idsOf(await scene.browse("pull_request", { ...inSite, search: "login" }))).toEqual([
      "acme/site#35",
    ]);
    expect(last().query.q).toBe("repo:acme/site is:pr login");
  });

  test("a pinned issue is kept up to date, and is named by its title", async () => {
    vendor.answer({
      [`GET ${REPO}/issues`]: [anIssue(12)],
      [`GET ${REPO}/issues/12`]: anIssue(12, { state: "closed", comments: 2 }),
      [`GET ${REPO}/issues/12/comments`]: [],
    });
    const pinned = await scene.pin((await scene.browse("issue", inSite)).items[0]);

    expect((await scene.check(pinned)).preview).toMatchObject({ state: "closed", commentCount: 2 });
    expect((await scene.result("github_get_issue", { issue: "Issue 12" })).number).toBe(12);
  });

  const forbidden = () => reply(403, { message: "Resource not accessible" });

  test.each([
    ["green", "Ready to merge", {}, [], []],
    ["green", "Ready to merge", {}, [checkRun("success"), checkRun("neutral")], []],
    [
      "green",
      "Merged",
      { state: "closed", merged_at: "2026-01-02T03:04:05Z" },
      [checkRun("failure")],
      [],
    ],
    ["unknown", "Closed without", { state: "closed" }, [], []],
    ["red", "failing", { draft: true }, [checkRun(null), checkRun("timed_out")], []],
    ["red", "failing", {}, forbidden, [{ context: "ci", state: "error" }]],
    ["red", "conflicts", { mergeable: false }, [], []],
    ["yellow", "Draft", { draft: true }, [], []],
    ["yellow", "running", {}, [checkRun(null)], []],
    ["yellow", "blocks", { mergeable_state: "blocked" }, [], []],
    ["yellow", "behind", { mergeable_state: "behind" }, [], []],
    ["unknown", "can be read", {}, forbidden, []],
    ["unknown", "yet to say", { mergeable: null }, [], []],
  ])("a pull request is %s: %s", async (status, reason, pull, runs, statuses) => {
    answerPull(pull, runs, statuses);

    const { health } = await scene.check(await pinPull(scene));

    expect(health).toMatchObject({ status, reason: expect.stringContaining(reason) });
  });

  test("the merge button sends the head that was last seen", async () => {
    answerPull({});
    vendor.answer({ [`PUT ${REPO}/pulls/34/merge`]: { merged: true, sha: "m1", message: "Done" } });
    const { id } = await scene.check(await pinPull(scene));

    const call = await vendor.client().post(`/api/assets/${id}/actions/merge`);

    expect(call.status).toBe("succeeded");
    expect(last().json.sha).toBe("abc123");
  });

  test("with pinned only, a pull request opens itself, and a repository what is in it", async () => {
    const fenced = await vendor.scene();
    const owner = vendor.client().scene(fenced.id);
    await pinPull(fenced);
    await vendor.client().ok("PUT", `${owner.path}/pinned-only/github`, { enabled: true });
    vendor.answer({ [`GET ${REPO}/pulls/{number}/reviews`]: [] });

    const agent = await owner.agent();
    const statusOf = async (input) => (await agent.call("github_list_reviews", input)).status;

    expect(await statusOf(PULL)).toBe("succeeded");
    expect(await statusOf({ ...SITE, number: 35 })).toBe("denied");
    expect(await statusOf({ ...PULL, number: 35 })).toBe("failed");

    await fenced.pin({ type: "repository", id: "acme/site", name: "acme/site" });

    expect(await statusOf({ ...SITE, number: 35 })).toBe("succeeded");
    expect((await agent.call("github_search_code", { query: "key" })).status).toBe("denied");
  });
});

testNothingIsLeftOut(vendor);

testWithData("every tool copes with the least that the description promises", async () => {
  vendor.answerLeast();
  vendor.answer({
    [`GET ${REPO}/actions/jobs/1/logs`]: Response.redirect("https://logs.example/1"),
    "GET /1": new Response(""),
  });

  const tools = (await scene.tools()).items.filter(({ name }) => name.startsWith("github_"));
  const errors = [];

  for (const tool of tools) {
    const error = await errorOf(tool.name, sampleInput(scene.provider, tool));
    if (error) errors.push(`${tool.name}: ${error.message}`);
  }

  expect(tools).not.toBeEmpty();
  expect(errors).toEqual([]);
});
