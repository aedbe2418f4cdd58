import { afterAll, expect, test } from "bun:test";
import { chmodSync, readFileSync } from "node:fs";
import {
  browserProcess,
  expectScreenshot,
  html,
  killBrowser,
  livingProcesses,
  untilGone,
} from "../support/browser/browser-providers";
import { describeWithChromium } from "../support/browser/chromium";
import {
  newDataDir,
  runCommand,
  spawnPatchbay,
  startPatchbay,
  usePatchbay,
} from "../support/patchbay";
import { ended, SEND, SIZE, startKiosk, USER } from "../support/sample-providers/kiosk";
import { scratchFolder } from "../support/scratch";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { startService } from "../support/service";
import { never, until } from "../support/wait";

const kiosk = startKiosk();
afterAll(kiosk.stop);

const settings = (env) => ({
  providers: [kiosk.provider],
  env: { PATCHBAY_ALLOW_HOSTS: kiosk.host, PATCHBAY_MAX_BROWSER_CONTEXTS: "2", ...env },
});

const textOf = ({ result }) => result.content[0].text;

async function signIn(server, call, user) {
  const send = (input) => server.post(`/api/calls/${call.id}/screen`, { input });

  await send(USER);
  await send({ type: "text", text: `${user}x` });
  await send({ type: "key", key: "Backspace" });

  expect((await send(SIZE)).options.map(({ label }) => label)).toEqual(["Small", "Large"]);
  await send({ type: "choose", index: 1 });

  expect((await send(SEND)).dialog).toBe("Sign in?");
  await send({ type: "dialog", accept: true });

  return ended(server, call);
}

describeWithChromium("the browser engine", () => {
  const patchbay = usePatchbay(settings());

  test("a person signs in on the live page, and the login is kept, sealed, for that account alone", async () => {
    kiosk.work = kiosk.greet;
    const scene = await kiosk.open(patchbay);
    const waiting = await scene.call("kiosk_read");

    expect(waiting.question).toMatchObject({
      kind: "task",
      hasScreen: true,
      links: [{ label: "Help" }],
    });

    const path = `/api/calls/${waiting.id}/screen`;
    const frame = await patchbay.get(path);
    expect(frame).toMatchObject({
      width: 1280,
      location: kiosk.url,
      image: expect.stringMatching(/^\/9j\//),
    });
    expect(await patchbay.get(`${path}?after=${frame.version}`)).not.toHaveProperty("image");

    expect(textOf(await signIn(patchbay, waiting, "ann"))).toBe("Hello ann\n\n[redacted]");
    expect(kiosk.posted.at(-1)).toEqual({ user: "ann", size: "Large" });
    expect((await patchbay.send("GET", path)).status).toBe(409);

    await killBrowser(patchbay);
    expect(textOf(await scene.call("kiosk_read"))).toStartWith("Hello ann");
    expect(await patchbay.dump()).not.toContain("session-of-ann");

    const { accountId } = await scene.connect("kiosk", { api_key: "another-secret-key" });
    const other = await scene.call("kiosk_read", { accountId });

    expect(other.status).toBe("awaiting_input");
    await patchbay.post(`/api/calls/${other.id}/cancel`);
  });

  test("another member sees the call, and not its screen", async () => {
    kiosk.work = kiosk.greet;
    const scene = await kiosk.open(patchbay);
    const member = await patchbay.invite(scene);
    const { id } = await scene.call("kiosk_read");

    expect((await member.send("GET", `/api/calls/${id}`)).status).toBe(200);
    expect((await member.send("GET", `/api/calls/${id}/screen`)).status).toBe(403);
    expect((await member.send("POST", `/api/calls/${id}/screen`, { input: USER })).status).toBe(
      403,
    );
    await patchbay.post(`/api/calls/${id}/cancel`);
  });

  test("no request of a page gets past the guard: a redirect, a frame, a script, a worker or a socket", async () => {
    using inside = startService(() => ({}));
    const scene = await kiosk.open(patchbay);

    kiosk.pages["/away"] = () => Response.redirect(inside.url);
    kiosk.pages["/busy"] = () =>
      html(`<img src="${inside.url}/image"><iframe src="${inside.url}/frame"></iframe><img src="/away"><script>
        const worker = new Worker(URL.createObjectURL(new Blob(["fetch('${inside.url}/worker').finally(() => postMessage(1))"])));
        window.tried = Promise.allSettled([
          fetch("${inside.url}/script", { mode: "no-cors" }),
          fetch("${inside.url.replace("127.0.0.1", "localhost")}/by-name", { mode: "no-cors" }),
          new Promise((done) => { worker.onmessage = done }),
          new Promise((done) => { new WebSocket("${inside.url.replace("http", "ws")}").onclose = done }),
          new Promise((done) => addEventListener("load", done)),
        ]).then((all) => all.length)</script>`);

    kiosk.work = async (tab) => {
      await tab.open(`${kiosk.url}/busy`);

      return tab.step("wait for them", (page) => page.evaluate("tried"));
    };
    expect(await scene.result("kiosk_read")).toBe(5);

    for (const [address, code] of [
      [inside.url, "address_refused"],
      [`${kiosk.url}/away`, "address_refused"],
      [`file://${import.meta.path}`, "invalid_input"],
    ]) {
      kiosk.work = (tab) => tab.open(address);
      expect((await scene.call("kiosk_read")).error.code).toBe(code);
    }

    expect(inside.requests).toEqual([]);
  });

  test("a failure names the step and the selector, and keeps a screenshot out of the result", async () => {
    const scene = await kiosk.open(patchbay);

    kiosk.work = async (tab) => {
      await tab.open(kiosk.url);
      await tab.step("press Go", (page) => page.locator("#go").click(), { timeoutMs: 300 });
    };
    const call = await scene.call("kiosk_write");

    expect(call).toMatchObject({
      status: "failed",
      error: {
        code: "page_changed",
        message: `The step "press Go" failed at locator('#go'): it was not done within 0.3 s.`,
      },
      result: { content: [{ type: "text" }] },
    });
    await expectScreenshot(patchbay, call);

    kiosk.work = (tab) => tab.step("spin", never, { timeoutMs: 50, selector: "body" });
    expect((await scene.call("kiosk_read")).error.message).toStartWith(
      'The step "spin" failed at body',
    );
  });

  test("a write that fails after its form was sent has an unknown outcome", async () => {
    const scene = await kiosk.open(patchbay);
    kiosk.pages["/order"] = () => html('<form method="post"><button>Order</button></form>');

    kiosk.work = async (tab) => {
      await tab.open(`${kiosk.url}/order`);
      await tab.step("order", (page) => page.locator("button").click());
      await tab.step("see the receipt", (page) => page.locator(".receipt").waitFor(), {
        timeoutMs: 300,
      });
    };

    expect((await scene.call("kiosk_write")).error).toMatchObject({
      code: "outcome_unknown",
      message: expect.stringContaining('"see the receipt"'),
    });
  });

  test("a failing status is coded, and a CAPTCHA goes to the person, whose browser may die meanwhile", async () => {
    const scene = await kiosk.open(patchbay);
    kiosk.work = (tab) => tab.open(`${kiosk.url}/gate`);

    kiosk.pages["/gate"] = () =>
      new Response(null, { status: 429, headers: { "retry-after": "9" } });
    expect((await scene.call("kiosk_read")).error).toMatchObject({
      code: "service_rate_limited",
      suggestion: "Try again in 9 s.",
    });

    kiosk.pages["/gate"] = () => html('<div class="g-recaptcha">Tick me</div>', { status: 403 });
    const waiting = await scene.call("kiosk_read");
    expect(waiting.question.message).toContain("you are a person");

    await killBrowser(patchbay);
    expect((await ended(patchbay, waiting)).error.code).toBe("browser_stopped");
  });

  test("a scene waits at its limit of browser contexts, and a cancelled call releases its permit", async () => {
    const [busy, other] = [await kiosk.open(patchbay), await kiosk.open(patchbay)];

    kiosk.work = kiosk.greet;
    const holder = await busy.call("kiosk_read");

    let runs = 0;
    kiosk.work = async () => ++runs;
    const queued = busy.result("kiosk_read");
    await until(() => patchbay.app.runtime.browsers.scenePermits.waiting === 1);

    expect(await other.result("kiosk_read")).toBe(1);
    await patchbay.post(`/api/calls/${holder.id}/cancel`);
    expect(await queued).toBe(2);
  });

  test("a wait that begins late in a step is still named", async () => {
    kiosk.work = (tab) =>
      tab.step("go on", (page) => Bun.sleep(1_200).then(() => page.locator("#absent").click()), {
        timeoutMs: 1_500,
      });

    const { error } = await (await kiosk.open(patchbay)).call("kiosk_read");

    expect(error.message).toContain("#absent");
  });

  test("the commands that try a provider or an install keep the sandbox on", async () => {
    const folder = scratchFolder({ chromium: '#!/bin/sh\necho "$@" >> "$0.log"' });
    chmodSync(`${folder}/chromium`, 0o700);

    const env = {
      PATCHBAY_BROWSER: `${folder}/chromium`,
      PATCHBAY_BROWSER_SANDBOX: undefined,
      PATCHBAY_ENABLE: "formfill",
    };
    const run = async (line) => (await runCommand(line.split(" "), env).ended).stdout;

    await run(
      "call formfill_list_fields url=http://127.0.0.1/ --field firstName=A --field lastName=B",
    );
    expect(await run("doctor")).toMatch(/warning +Browser +No website can be driven/);

    const starts = readFileSync(`${folder}/chromium.log`, "utf8").trim().split("\n");
    expect(starts.map((line) => line.includes("--no-sandbox"))).toEqual([false, false]);
  });

  test("with no Chromium, a call says what to do", async () => {
    const scene = await kiosk.open(patchbay);
    await killBrowser(patchbay);
    await until(() => !patchbay.app.runtime.browsers.running);
    patchbay.app.config.browserPath = "no-such-browser";

    expect((await scene.call("kiosk_read")).error).toMatchObject({
      code: "not_configured",
      suggestion: expect.stringContaining("install"),
    });
  });

  describeWithPostgres("on two servers", () => {
    const postgres = usePostgres();

    test("the screen works through the server that does not hold the browser, and a stop leaves no process", async () => {
      const shared = settings(await postgres.newDatabase());
      await using holder = await startPatchbay(shared);
      await using other = await startPatchbay(shared);

      // Noise does not compress, so its frame takes many notifications.
      kiosk.work = async (tab) => {
        await tab.page.addInitScript(`addEventListener("load", () => document.body.append(
          Object.assign(document.createElement("pre"), { style: "margin-left:300px",
            textContent: Array.from({ length: 50 }, () => crypto.randomUUID().repeat(3)).join("\\n") })))`);

        return kiosk.greet(tab);
      };
      const call = await (await kiosk.open(holder)).call("kiosk_read");

      await until(
        async () => (await other.get(`/api/calls/${call.id}/screen`)).image.length > 60_000,
      );
      expect(textOf(await signIn(other, call, "bob"))).toStartWith("Hello bob");

      const pid = await browserProcess(holder);
      await holder.stop();
      await untilGone(pid);
    });
  });

  test("a server that is killed leaves no browser, and one that used none never loaded the driver", async () => {
    const source = `import { defineUnifiedProvider, withBrowser } from "patchbay";
      export default ({ read }) => defineUnifiedProvider({ id: "peek", name: read("PEEK_NAME"), icon: "eye", color: "000000",
        auth: { type: "none" }, assetTypes: [], tools: (tool) => [
          tool({ name: "peek_wait", description: "Waits.", run: () => withBrowser((tab) => tab.handOver("Wait.")) }),
          tool({ name: "peek_list", description: "Lists.", run: () => Object.keys(require.cache).filter((path) => /playwright|providers.optout/.test(path)).length }),
        ] });`;

    await using server = await spawnPatchbay({
      PATCHBAY_DATA_DIR: await newDataDir(),
      PATCHBAY_PROVIDERS: scratchFolder({ "peek.ts": source }),
      PEEK_NAME: "Peek",
    });
    const scene = await server.newScene();

    expect(await scene.result("peek_list")).toBe(0);
    expect((await scene.call("peek_wait")).status).toBe("awaiting_input");
    expect(await scene.result("peek_list")).toBeGreaterThan(0);

    const { group } = livingProcesses().find(({ parent }) => parent === server.run.child.pid);
    server.run.child.kill("SIGKILL");
    await untilGone(group);
  });
});
