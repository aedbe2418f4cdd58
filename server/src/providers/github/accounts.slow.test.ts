import { afterAll, describe, expect, test } from "bun:test";
import { READ_ONLY, startModernUpstream, upstreamTool } from "../../../test/support/mcp/upstream";
import { openSearch } from "../../../test/support/search";
import { anIssue, described, REPO, reply, SITE } from "../../../test/support/vendors/github";
import { useVendor } from "../../../test/support/vendors/vendor";
import { until } from "../../../test/support/wait";
import { knownTools } from "../../platform/db/schema/known-tools";
import { DUMMY_KEY } from "../../test-utils";
import { forwardTo } from "../../testing/local-service";
import { ADDRESSES, API_URL } from "./addresses";
import { initialize } from "./mcp";

const APP = {
  PATCHBAY_GITHUB_CLIENT_ID: "app-id",
  PATCHBAY_GITHUB_CLIENT_SECRET: "app-secret-123",
};
const TOKEN = "granted-token-0123456789";
const GRANTED = { access_token: TOKEN, token_type: "bearer", scope: "repo,workflow" };
const TOKENS = "POST /login/oauth/access_token";

const asForm = (fields) => () =>
  new Response(String(new URLSearchParams(fields)), {
    headers: { "content-type": "application/x-www-form-urlencoded; charset=utf-8" },
  });

const formOf = ({ text }) => Object.fromEntries(new URLSearchParams(text));

/** A new user each time, since accounts of one user share a grant. */
let users = 0;
const newUser = () => ({ id: ++users, login: "ada" });

/** The code flow, with a person who agrees at once. */
async function signIn(vendor) {
  const scene = await vendor.emptyScene();
  let consentPage = null;

  const visit = async (url) => {
    consentPage = new URL(url);
    const query = new URLSearchParams({
      code: "the-code",
      state: consentPage.searchParams.get("state"),
    });
    const { headers } = await vendor.client().as().send("GET", `/auth/github/callback?${query}`);

    return new URL(headers.get("location"));
  };

  const outcome = await vendor
    .client()
    .scene(scene.id)
    .signIn("github", visit, { method: "oauth" });

  return { scene, consentPage, ...outcome };
}

async function optIn(vendor, scene) {
  const [{ id }] = await scene.assets();
  const edit = { action: "edit", assetId: id, fields: { use_mcp: true } };

  expect((await vendor.client().scene(scene.id).crud("github", edit)).status).toBe(200);

  return scene;
}

const namesIn = ({ items }) => items.map(({ name }) => name);

describe("on the public service", () => {
  const vendor = useVendor({
    providerId: "github",
    described,
    undescribed: /^https:\/\/(github\.com\/login|api\.githubcopilot\.com)\//,
    env: APP,
  });

  const offered = [upstreamTool("get_repository", READ_ONLY), upstreamTool("fork")];
  const upstream = startModernUpstream(offered);
  afterAll(() => upstream.stop());

  const answerMcp = (handle = forwardTo(upstream.url)) =>
    vendor.answer({ "POST /mcp/": handle, [`GET ${REPO}`]: { full_name: "acme/site" } });
  const mcpRequests = () => vendor.requests.filter(({ url }) => url === ADDRESSES.mcp);
  const optedIn = async () => optIn(vendor, await vendor.scene());

  function grant(tokens = GRANTED) {
    vendor.answer({
      [TOKENS]: asForm(tokens),
      "GET /user": newUser(),
      "DELETE /applications/app-id/grant": new Response(null, { status: 204 }),
    });

    return signIn(vendor);
  }

  test("the code flow connects, and removing the account revokes the app's grant", async () => {
    const { scene, consentPage, asset } = await grant();

    expect(consentPage.href).toStartWith("https://github.com/login/oauth/authorize?");
    expect(consentPage.searchParams.get("scope")).toBe("repo workflow");
    expect(formOf(vendor.requests[0])).toMatchObject({
      code: "the-code",
      client_secret: "app-secret-123",
    });
    expect(asset.name).toBe("ada");

    vendor.answer({ [`GET ${REPO}`]: { full_name: "acme/site" } });
    await scene.result("github_get_repository", SITE);
    expect(vendor.requests.at(-1).headers.authorization).toBe(`Bearer ${TOKEN}`);

    await scene.remove(asset);

    expect(
      await until(() => vendor.requests.find(({ method }) => method === "DELETE"), "revocation"),
    ).toMatchObject({
      headers: { authorization: `Basic ${btoa("app-id:app-secret-123")}` },
      json: { access_token: TOKEN },
    });
  });

  test.each([
    [{ error: "bad_verification_code" }, "bad_verification_code"],
    [{ ...GRANTED, scope: "gist,repo" }, "workflow"],
  ])("a 200 with %j connects nothing", async (tokens, cause) => {
    const { scene, status, error } = await grant(tokens);

    expect(status).toBe("failed");
    expect(error.message).toContain(cause);
    expect(await scene.assets()).toEqual([]);
  });

  test("the device flow waits through a 200 that says so, and then connects", async () => {
    const answers = [{ error: "authorization_pending" }, GRANTED];
    vendor.answer({
      "POST /login/device/code": asForm({
        device_code: "device-code-1",
        user_code: "ABCD-1234",
        verification_uri: "https://github.com/login/device",
        expires_in: "900",
        interval: "1",
      }),
      [TOKENS]: () => asForm(answers.shift())(),
      "GET /user": newUser(),
    });

    const client = vendor.client();
    const { id, userCode } = await (await client.newScene()).authorize("github", {
      method: "device_code",
    });

    const { asset } = await until(async () => {
      const attempt = await client.post(`/api/authorizations/${id}/poll`);

      return attempt.status !== "pending" && attempt;
    }, "the sign-in to end");

    expect([userCode, asset.name]).toEqual(["ABCD-1234", "ada"]);
    expect(formOf(vendor.requests[0]).scope).toBe("repo workflow");
    expect(formOf(vendor.requests[2]).device_code).toBe("device-code-1");
  });

  test("an account whose refresh token is refused keeps its tools, which say to reconnect", async () => {
    const { scene } = await grant({
      ...GRANTED,
      refresh_token: "refresh-0123456789",
      expires_in: "28800",
    });
    vendor.answer({
      [TOKENS]: asForm({ error: "bad_refresh_token" }),
      [`GET ${REPO}`]: reply(401, { message: "Bad credentials" }),
    });

    expect((await scene.call("github_get_repository", SITE)).error.code).toBe("needs_reconnect");
    expect(namesIn(await scene.tools())).toContain("github_get_repository");
    expect((await scene.call("github_get_repository", SITE)).error.code).toBe("needs_reconnect");
  });

  test("the MCP server hears nothing until the account opts in, and then adds its tools", async () => {
    answerMcp();
    const scene = await vendor.scene();
    const own = namesIn(await scene.tools());

    expect(mcpRequests()).toEqual([]);

    const { items, failures } = await (await optIn(vendor, scene)).tools();

    expect(failures).toEqual([]);
    expect(items.filter(({ name }) => !own.includes(name))).toMatchObject([
      { name: "github_mcp_get_repository", readOnly: true },
      { name: "github_mcp_fork", requiresApproval: true },
    ]);
    expect(items).toHaveLength(own.length + 2);
    expect(own.filter((name) => name.startsWith("github_mcp"))).toEqual([]);

    expect(await scene.result("github_mcp_fork")).toEqual({ name: "fork", input: {} });
    expect(mcpRequests().at(-1).headers.authorization).toBe(`Bearer ${DUMMY_KEY}`);
  });

  test("typed tools and checks never ask the MCP server, and only its tools are watched for changes", async () => {
    answerMcp();
    vendor.answer({ [`GET ${REPO}/issues/12`]: anIssue(12) });
    const scene = await optedIn();
    const pinned = await scene.pin({ type: "issue", id: "acme/site#12", name: "Twelve" });
    await scene.tools();
    vendor.requests.length = 0;

    expect(await scene.result("github_get_repository", SITE)).toEqual(SITE);
    expect((await scene.check(pinned)).preview.state).toBe("open");
    expect(mcpRequests()).toEqual([]);

    const known = await vendor.server.app.db.select().from(knownTools);
    expect(new Set(known.map(({ version }) => version.description))).toEqual(
      new Set(offered.map(({ description }) => description)),
    );
  });

  test("a tool of a server that has gone down fails with the cause, and works when it is back", async () => {
    answerMcp();
    const scene = await optedIn();
    await scene.tools();

    answerMcp(() => reply(503, { message: "Down" }));
    expect((await scene.call("github_mcp_fork")).error.message).toContain("503");

    answerMcp();
    expect((await scene.result("github_mcp_fork")).name).toBe("fork");
  });

  test.each([
    ["is down", () => reply(503, { message: "Down" }), "503"],
    ["refuses the token", () => reply(401, { message: "No" }), "401"],
    ["hangs", () => new Promise(() => {}), "took more than"],
  ])("when the MCP server %s, the typed tools and the grant stay", async (_how, handle, cause) => {
    const { limits } = vendor.server.app.config;
    const { startTimeoutMs } = limits;
    using restore = new DisposableStack();
    restore.defer(() => Object.assign(limits, { startTimeoutMs }));
    limits.startTimeoutMs = 800;

    answerMcp(handle);
    const scene = await optIn(vendor, (await grant()).scene);

    expect((await scene.tools()).failures).toMatchObject([
      { tool: "github_mcp", error: { message: expect.stringContaining(cause) } },
    ]);
    expect(await scene.result("github_get_repository", SITE)).toEqual(SITE);
  });

  test("the provider's keywords find the MCP server's tools", async () => {
    const other = startModernUpstream([upstreamTool("create_gist"), upstreamTool("issue_write")]);
    await using cleanup = new AsyncDisposableStack();
    cleanup.defer(() => other.stop());

    answerMcp(forwardTo(other.url));
    const search = cleanup.use(await openSearch(vendor.client().scene((await optedIn()).id)));

    expect(await search.find("snippet")).toEqual(["github_mcp_create_gist"]);
    expect(await search.find("retitle")).toContain("github_mcp_issue_write");
  });

  test("pinned only hides the MCP server's tools", async () => {
    answerMcp();
    const owner = vendor.client().scene((await optedIn()).id);
    const agent = await owner.agent();
    expect(namesIn(await agent.tools())).toContain("github_mcp_fork");

    await vendor.client().ok("PUT", `${owner.path}/pinned-only/github`, { enabled: true });
    const names = namesIn(await agent.tools());

    expect(names).not.toContain("github_mcp_fork");
    expect(names).toContain("github_get_issue");
  });
});

describe("on GitHub Enterprise", () => {
  const SERVER = "https://git.example";

  const vendor = useVendor({
    providerId: "github",
    described: [],
    undescribed: /^https:\/\/git\.example\//,
    env: { ...APP, PATCHBAY_GITHUB_BASE_URL: `${SERVER}/api/v3`, PATCHBAY_GITHUB_WEB_URL: SERVER },
  });

  test("everything goes to the moved addresses, and nothing to the public MCP server", async () => {
    vendor.answer({
      [TOKENS]: asForm(GRANTED),
      "GET /api/v3/user": newUser(),
      [`GET /api/v3${REPO}`]: { full_name: "acme/site" },
      "DELETE /api/v3/applications/app-id/grant": new Response(null, { status: 204 }),
    });

    const { scene, consentPage, asset } = await signIn(vendor);
    const { failures } = await (await optIn(vendor, scene)).tools();

    expect(consentPage.origin).toBe(SERVER);
    expect(failures[0].error.message).toContain("PATCHBAY_GITHUB_MCP_URL");
    expect(await scene.result("github_get_repository", SITE)).toEqual(SITE);

    await scene.remove(asset);
    await until(() => vendor.requests.some(({ method }) => method === "DELETE"), "revocation");

    expect(new Set(vendor.requests.map(({ url }) => new URL(url).origin))).toEqual(
      new Set([SERVER]),
    );
  });

  test("an MCP server that is moved too adds its tools", async () => {
    const { addresses } = vendor.server.app.registry.get("github");
    const upstream = startModernUpstream([upstreamTool("fork")]);
    using restore = new DisposableStack();
    restore.defer(upstream.stop);
    restore.defer(() => Object.assign(addresses, { mcp: ADDRESSES.mcp }));

    addresses.mcp = `${SERVER}/mcp`;
    vendor.answer({ "POST /mcp": forwardTo(upstream.url) });
    const scene = await optIn(vendor, await vendor.scene());

    expect((await scene.result("github_mcp_fork")).name).toBe("fork");
    expect(vendor.requests.at(-1).url).toBe(`${SERVER}/mcp`);
  });

  test.each([
    [API_URL, { web: SERVER }],
    [SERVER, { mcp: "https://API.githubcopilot.com/mcp/readonly" }],
  ])("with the API at %s and %j, the MCP server is left out too", async (baseUrl, moves) => {
    const context = { account: {}, fields: { use_mcp: true }, baseUrl };

    expect(await initialize({ ...context, addresses: { ...ADDRESSES, ...moves } })).toEqual({
      tools: [],
      leftOut: [{ name: "github_mcp", reason: expect.stringContaining("not sent") }],
    });
  });
});
