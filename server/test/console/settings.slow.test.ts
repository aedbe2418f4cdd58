import { afterAll, expect, test } from "bun:test";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound, openConsole, SIZES } from "../support/browser/console";
import { runCommand, usePatchbay } from "../support/patchbay";
import { startHub } from "../support/sample-providers/hub";
import { until } from "../support/wait";

describeWithChromium("the console's settings", () => {
  const state = {};
  const browser = useBrowser({ whole: true });
  const server = usePatchbay(async () => {
    state.hub = await startHub();

    return { env: state.hub.env };
  });
  afterAll(() => state.hub[Symbol.dispose]());

  const newOrg = async (name) => server.scene((await server.post("/api/scenes", { name })).id);
  const open = (scene, path, size) => openConsole(browser, server, scene, `/settings${path}`, size);
  const flip = (page, name) => page.getByRole("switch", { name }).click();
  const go = (page, name) => page.getByRole("link", { name: new RegExp(`^${name}`) }).click();
  const agree = (page, verb) => page.press(verb, page.getByRole("alertdialog"));
  const shownCode = (page) => page.locator(".code pre").innerText();
  const tokensOf = async (scene) => (await server.get(`${scene.path}/tokens`)).items;

  async function choose(page, subject, item) {
    await page.press(`More for ${subject}`);
    await page.getByRole("menuitem", { name: item }).click();
  }

  async function signIn(page, { email, password }) {
    await page.enter({ Email: email, Password: password });
    await page.press("Sign in");
  }

  test.each(SIZES)("on a $size, a token is made, shown once, changed and revoked", async (size) => {
    const org = await newOrg("Acme");
    await using page = await open(org, "", size);

    await page.sees("Roles and invitations");
    await expectSound(page);
    await go(page, "Tokens");
    await page.sees("No tokens yet");

    await page.press("New token");
    await page.enter({ Name: "Laptop", "Expiry date": "2999-01-01" });
    await page.getByLabel("Tools over MCP").selectOption("Always compact");
    await page.press("Create token");
    const secret = await shownCode(page);
    await page.press("Done");

    await choose(page, "Laptop", "Edit");
    await page.enter({ "Expiry date": "" });
    await flip(page, "Read-only");
    await page.press("Save");
    await page.sees("Never used · read-only · compact");
    await expectSound(page);
    expect(await page.content()).not.toContain(secret);
    expect((await server.as(secret).send("GET", "/api/scenes")).status).toBe(200);

    await choose(page, "Laptop", "Revoke");
    await agree(page, "Revoke");
    await page.sees("Revoked");
    expect((await server.as(secret).send("GET", "/api/scenes")).status).toBe(401);
  });

  test("a workspace is made, renamed, entered and deleted", async () => {
    const org = await newOrg("Studio");
    await using page = await open(org, "/scenes");
    const workspaces = async () =>
      (await server.get("/api/scenes")).items.filter(({ parentId }) => parentId === org.id);

    await page.press("New scene");
    await page.enter({ Name: "Drafts" });
    await page.press("Create");
    await choose(page, "Drafts", "Rename");
    await page.enter({ Name: "Launch" });
    await page.press("Save");
    await page.press("Switch to Launch");
    await page.sees("Studio / Launch");
    await expectSound(page);
    expect(await workspaces()).toMatchObject([{ name: "Launch" }]);

    await choose(page, "Launch", "Delete");
    await agree(page, "Delete");
    await until(async () => (await workspaces()).length === 0);
  });

  test("an MCP client's set-up has a token that works, and a hosted one is warned of loopback", async () => {
    const org = await newOrg("Acme");
    await using page = await open(org, "/mcp");

    await page.press("Claude");
    await page.sees("cannot reach this address");
    expect(await shownCode(page)).toBe(`${server.url}/mcp`);

    await page.press("Cursor");
    await page.press("With a token");
    await flip(page, "Read-only");
    await page.press("Create token");
    const { url, headers } = JSON.parse(await shownCode(page)).mcpServers.patchbay;
    await expectSound(page);

    const reply = await fetch(url, {
      method: "POST",
      headers: {
        ...headers,
        "Content-Type": "application/json",
        Accept: "application/json, text/event-stream",
      },
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/list" }),
    });
    expect(await reply.text()).toContain("patchbay_get_call");
    expect(await tokensOf(org)).toMatchObject([{ name: "Cursor", readOnly: true }]);
  });

  test("an OAuth app opens by its link, leads back once saved, and is removed", async () => {
    const org = await newOrg("Acme");
    await using page = await open(org, "/oauth-apps?provider=hub");
    const app = async () =>
      (await server.get(`${org.path}/oauth-apps`)).items.find(({ provider }) => provider === "hub");

    expect(await shownCode(page)).toBe(`${server.url}/auth/hub/callback`);
    await expectSound(page);
    await page.enter({ "Client ID": "ours", "Client secret": "our-own-secret" });
    await page.press("Save");
    await page.waitForURL("**/connect/hub");
    expect(await app()).toMatchObject({
      source: "organisation",
      clientId: "ours",
      hasSecret: true,
    });

    await page.goto(`${server.url}/settings/oauth-apps?provider=hub&from=mail`);
    await page.press("Save");
    await page.waitForURL("**/connect/mail");

    await page.goBack();
    await page.press("Remove this app");
    await agree(page, "Remove");
    await until(async () => (await app()).source === "environment");
  });

  test("an invited person joins, gets nowhere with a forwarded sign-in, makes a token, and resets their password", async () => {
    const org = await newOrg("Ann");
    await using page = await open(org, "/members");
    await using guest = await browser.newPage();
    const email = "bob@example.test";

    await page.press("Invite");
    await page.press("Create link");

    await guest.goto(await shownCode(page));
    await guest.sees("Join Ann");
    await guest.enter({ "Your name": "Bob", Email: email, Password: "short" });
    await guest.press("Continue");
    await guest.sees("fewer than 8 characters");
    await guest.enter({ Password: "battery staple" });
    await guest.press("Continue");

    await guest.open("Settings");
    await go(guest, "Tokens");
    await guest.press("New token");
    await guest.enter({ Name: "Laptop", "Expiry date": "2999-01-01" });
    await flip(guest, "Read-only");
    await guest.press("Create token");
    const agent = server.as(await shownCode(guest));
    expect((await agent.get("/api/scenes")).items).toMatchObject([{ id: org.id }]);
    expect(await tokensOf(org)).toMatchObject([
      { readOnly: true, expiresAt: expect.stringMatching(/^2999-01-0/) },
    ]);

    await guest.goto((await org.authorize("mail")).authorizationUrl);
    await guest.enter({ User: "bob" });
    await guest.press("Allow");
    await guest.sees("Only the person who began");
    expect(await org.assets()).toEqual([]);

    const reset = runCommand(["reset-password", email], { PATCHBAY_DATA_DIR: server.dataDir });
    await guest.goto(/http\S+/.exec((await reset.ended).stdout)[0]);
    await guest.enter({ "New password": "a newer password" });
    await guest.press("Set password");
    await guest.open("Settings");
    await go(guest, "You");
    await guest.press("Sign out");
    await signIn(guest, { email, password: "battery staple" });
    await guest.sees("the password is wrong");
    await signIn(guest, { email, password: "a newer password" });
    await guest.sees("Change your password");

    await guest.press("Dark");
    expect(await guest.locator("html").getAttribute("data-theme")).toBe("dark");
    await guest.enter({ "Current password": "a newer password", "New password": "the third one" });
    await guest.press("Change password");
    await guest.sees("signed out everywhere else");
    await expectSound(guest, {
      refused: [
        "400 /api/auth/sign-up",
        expect.stringMatching(/^404 .*\/redeem$/),
        "401 /api/auth/sign-in",
      ],
    });

    await page.reload();
    await choose(page, "Bob", "Make owner");
    await until(async () => (await page.getByText("Owner", { exact: true }).count()) === 2);
    await expectSound(page);
    await choose(page, "Bob", "Remove");
    await agree(page, "Remove");
    await until(async () => (await agent.send("GET", "/api/scenes")).status === 401);
    await guest.reload();
    await guest.sees("No organisation yet");

    await guest.goto((await server.post(`${org.path}/invitations`)).url);
    await guest.press("Join as a member");
    await guest.getByRole("heading", { name: "Hello, Bob" }).waitFor();

    expect(await guest.evaluate(() => document.cookie)).not.toContain("patchbay");
    expect([...page.problems, ...guest.problems]).toEqual([]);
  });

  const PERMISSIONS = ["geolocation", "notifications", "clipboard-read", "clipboard-write"];
  const textOf = (call) => `${call.status}: ${call.result.content[0].text}`;
  const isOnline = (page) => page.getByText("Online", { exact: true }).waitFor();

  /** Whatever is not granted is refused. */
  async function grantOnly(page, permissions) {
    await page.context().clearPermissions();
    await page.context().grantPermissions(permissions);
  }

  test("the browser gives its location, clipboard and notifications, and says so when it is refused them", async () => {
    const org = await newOrg("Acme");
    await using page = await open(org, "/device");
    const run = async (tool, input) => textOf(await org.call(`device_${tool}`, input));

    await grantOnly(page, PERMISSIONS);
    await page.context().setGeolocation({ latitude: 48.4, longitude: -4.5, accuracy: 12 });
    await page.press("Use this browser");
    await isOnline(page);
    await expectSound(page);

    const answering = page.waitForRequest("**/api/device/calls/*/result");
    expect(await run("get_location")).toContain('{"latitude":48.4,"longitude":-4.5,"accuracy":12}');
    await page.sees("Your location was shared.");
    expect(await (await answering).allHeaders()).not.toHaveProperty("cookie");

    expect(await run("write_clipboard", { text: "High water" })).toBe("succeeded: Copied.");
    expect(await run("read_clipboard")).toBe("succeeded: High water");
    expect(await run("show_notification", { title: "Done" })).toBe("succeeded: Shown.");

    // Stands in for a browser that wants the focus and a tap, which a headless one never does.
    await page.evaluate(() => {
      navigator.clipboard.readText = () => Promise.reject(new Error("Not allowed"));
      document.hasFocus = () => false;
    });
    expect(await run("read_clipboard")).toMatch(/^failed: .*while the console is in front/);

    await page.evaluate(() => delete document.hasFocus);
    const reading = run("read_clipboard");
    await page.sees("Let a tool read your clipboard?");
    await page.evaluate(() => delete navigator.clipboard.readText);
    await agree(page, "Allow");
    expect(await reading).toBe("succeeded: High water");

    await grantOnly(page, []);
    for (const [tool, input] of [
      ["get_location"],
      ["read_clipboard"],
      ["show_notification", { title: "Done" }],
    ])
      expect(await run(tool, input)).toMatch(/^failed: .*refused permission/);

    await page.press("Remove");
    await agree(page, "Remove");
    await page.sees("Use this browser");
    expect(await org.assets()).toEqual([]);
  });

  test("one tab serves at a time, and none once the session is over or is another person's", async () => {
    const org = await newOrg("Acme");
    const [first, next] = [await server.invite(org), await server.invite(org)];
    await using page = await browser.newPage();
    const notify = async () => textOf(await org.call("device_show_notification", { title: "Hi" }));
    const stored = () => page.evaluate(() => localStorage.getItem("patchbay.device"));

    const ownStreams = new Set();
    page.on("response", (response) => {
      if (response.url().endsWith("/events")) ownStreams.add(response.request());
    });
    for (const end of ["requestfinished", "requestfailed"])
      page.on(end, (request) => ownStreams.delete(request));

    await grantOnly(page, ["notifications"]);
    await page.goto(`${server.url}/settings/device`);
    await signIn(page, first.login);
    await page.press("Use this browser");
    await page.sees("this stays off: Get the location, Read the clipboard");
    await isOnline(page);
    expect(await notify()).toContain("is not shared");
    await flip(page, "Share with the organisation");
    await until(async () => (await org.assets())[0].fields.shared);

    const locks = () =>
      page.evaluate(async () => {
        const { held, pending } = await navigator.locks.query();

        return `${held.length} serving, ${pending.length} waiting`;
      });
    const { streams } = server.app.concurrency;
    // The scene's and the device's.
    const streamsOfOneTab = 2;

    const opening = page.waitForEvent("popup");
    await page.evaluate(() => void window.open("/settings"));
    const tab = await opening;
    await until(async () => (await locks()) === "1 serving, 1 waiting");
    await tab.close();
    await until(async () => (await locks()) === "1 serving, 0 waiting");

    // A call is delivered once, so until the server sees the closed tab's stream end, it may go there.
    await until(
      () => ownStreams.size === streamsOfOneTab && streams.active === streamsOfOneTab,
      "the server to have this tab's streams and no others",
    );
    await isOnline(page);
    expect(await notify()).toBe("succeeded: Shown.");

    // Any refresh would show the tab that its session is over, and it would stop serving before the
    // call came. Like a tab in the background, it is kept from noticing until it has answered.
    const answered = Promise.withResolvers();
    await page.route("**/api/auth/status", (route) =>
      answered.promise.then(() => route.continue()),
    );
    await page.context().clearCookies();
    expect(await notify()).toMatch(/^failed: .*no longer signed in/);
    answered.resolve();
    await until(async () => (await locks()) === "0 serving, 0 waiting");

    await signIn(page, next.login);
    await until(async () => (await stored()) === null);
    await page.press("Use this browser");
    await isOnline(page);
    const device = server.as(JSON.parse(await stored()).token);

    await page.open("Settings", page.getByRole("main"));
    await go(page, "You");
    await page.press("Sign out");
    await page.sees("Forgot your password?");
    expect(await stored()).toBeNull();
    expect((await device.send("PATCH", "/api/device", {})).status).toBe(401);
  });
});
