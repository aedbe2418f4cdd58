import { beforeAll, expect, test } from "bun:test";
import sharp from "sharp";
import { createSetupLink } from "../../src/access/sign-up";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound, openConsole, SIZES } from "../support/browser/console";
import { usePatchbay } from "../support/patchbay";
import { assetType, declare, testProvider, textResult } from "../support/providers";

const MARKUP = `"><b id="stray">bold</b>`;

const SCRIPT_BUDGET = 200_000;

const attic = testProvider("attic", {
  website: { tagline: "Not for everyone", category: "storage" },
  assetTypes: [assetType("trunk")],
});

const shed = testProvider("shed", {
  name: `Shed ${MARKUP}`,
  website: {
    public: true,
    category: "outdoors",
    tagline: `Keeps tools ${MARKUP}`,
    description: `A dry place. ${MARKUP}`,
    useCases: [`Find a rake ${MARKUP}`],
    notes: [`Mind the \`step\` ${MARKUP}`, "long".repeat(60)],
    docsUrl: "javascript:void(0)",
  },
  assetTypes: [
    assetType("shelf", { name: "Shelf", tools: [declare("shed_dust")] }),
    assetType("box", { name: "Box" }),
  ],
  getTools: () => [
    declare(
      "shed_burn",
      {
        boxes: { type: "array", items: { type: "string", assetType: "shed_box" } },
        trunk: { type: "string", assetType: "attic_trunk" },
      },
      { requiresApproval: true, description: MARKUP },
    ),
    declare("shed_look", {}, { readOnly: true }),
  ],
  executeTool: async () => textResult("done"),
});

const server = usePatchbay({ providers: [attic, shed] });

const get = (path, headers) => fetch(server.url + path, { headers });

test("only a public provider has a page, and one that is not public looks like none at all", async () => {
  const list = await (await get("/integrations")).text();
  const linked = [...list.matchAll(/href="\/integrations\/(\w+)"/g)].map(([, id]) => id);
  const expected = server.app.registry.list().filter(({ website }) => website?.public);

  expect(linked.toSorted()).toEqual(expected.map(({ id }) => id).sort());
  for (const id of linked) expect((await get(`/integrations/${id}`)).status).toBe(200);

  const missing = await Promise.all(
    ["attic", "nothing", "shed/more", "a.png"].map((id) => get(`/integrations/${id}`)),
  );
  const texts = new Set(await Promise.all(missing.map((reply) => reply.text())));

  expect(missing.map(({ status }) => status)).toEqual([404, 404, 404, 404]);
  expect([...texts]).toEqual([expect.stringContaining("<h1>No such integration</h1>")]);
});

test("the icons are PNGs of their sizes, and those that a system cuts to shape have no clear corner", async () => {
  const { icons } = await (await get("/manifest.webmanifest")).json();
  const seen = [];

  for (const path of [...icons.map(({ src }) => src), "/apple-touch-icon.png", "/favicon.ico"]) {
    const image = sharp(await (await get(path)).bytes());
    const { format, width, height } = await image.metadata();

    seen.push(`${format} ${width}x${height} ${(await image.stats()).isOpaque ? "full" : "round"}`);
  }

  expect(seen).toEqual([
    "png 192x192 round",
    "png 512x512 round",
    "png 512x512 full",
    "png 180x180 full",
    "png 48x48 round",
  ]);
});

describeWithChromium("what a visitor sees first", () => {
  const browser = useBrowser({ whole: true });
  let [setupLink, scene] = [];

  beforeAll(async () => {
    setupLink = await createSetupLink(server.app);
    scene = await server.newScene();
  });

  async function scriptsOf(page) {
    await page.getByRole("heading", { level: 1 }).waitFor();
    await page.waitForFunction(() => !document.querySelector(".skeleton"));

    const scripts = await page.evaluate(() =>
      performance
        .getEntriesByType("resource")
        .filter(({ name }) => name.endsWith(".js"))
        .map(({ name, encodedBodySize }) => [new URL(name).pathname, encodedBodySize]),
    );

    return {
      paths: scripts.map(([path]) => path),
      bytes: scripts.reduce((sum, [, size]) => sum + size, 0),
    };
  }

  test("the sign-up link and Home each need at most 200 kB of script, all named by the page itself", async () => {
    await using signUp = await browser.newPage();
    await signUp.goto(setupLink);
    await signUp.getByLabel("Your name").waitFor();
    const first = await scriptsOf(signUp);

    await using home = await openConsole(browser, server, scene);
    const document = await (await get("/")).text();

    for (const { paths, bytes } of [first, await scriptsOf(home)]) {
      expect(bytes).toBeWithin(50_000, SCRIPT_BUDGET + 1);
      expect(paths.filter((path) => !document.includes(path))).toEqual([]);
    }
  });

  test.each(SIZES)(
    "the public pages are whole, escaped and hold no script, on a $size",
    async (size) => {
      await using page = await browser.newPage({
        ...size,
        colorScheme: size.size === "phone" ? "light" : "dark",
      });
      await page.goto(`${server.url}/integrations`);
      await expectSound(page);
      await page.getByRole("region", { name: "Outdoors" }).getByRole("link").click();
      await page.sees(`Find a rake ${MARKUP}`);

      const rows = await page.getByRole("region", { name: "Tools" }).locator("li").allInnerTexts();
      const tag = (name) => page.locator(`meta[property="og:${name}"]`).getAttribute("content");

      expect(rows.map((row) => row.replace(/\s+/g, " ")).sort()).toEqual([
        `shed_burn Writes Asks first ${MARKUP} Operates on: Box`,
        "shed_dust Writes Test tool shed_dust. Operates on: Shelf",
        "shed_look Reads Test tool shed_look.",
      ]);
      expect([await page.title(), await tag("description"), await tag("url")]).toEqual([
        `Shed ${MARKUP} · Patchbay`,
        `A dry place. ${MARKUP}`,
        `${server.url}/integrations/shed`,
      ]);
      expect(await page.locator("script, #stray, [href^=javascript]").count()).toBe(0);
      expect(await page.getByRole("link", { name: "Connect Shed" }).getAttribute("href")).toBe(
        "/connect/shed?connect",
      );
      await expectSound(page);
    },
  );

  test("a public page is the same for an owner with an account as it was for a stranger", async () => {
    const read = (headers) =>
      Promise.all(
        ["/integrations", "/integrations/shed"].map(async (path) =>
          (await get(path, headers)).text(),
        ),
      );

    const before = await read();
    await scene.connect("shed", { api_key: "k", name: "Our own shed" });

    expect(await read({ authorization: `Bearer ${server.token}` })).toEqual(before);
  });

  test.each(SIZES)(
    "a stranger finds an operation and tries it with a token, on a $size",
    async (size) => {
      const name = `Made on a ${size.size}`;
      const isMade = async () =>
        (await server.get("/api/scenes")).items.some((each) => each.name === name);

      await using page = await browser.newPage(size);
      await page.goto(server.url);
      await page.open("API reference");
      await page.enter({ "Search the API": "post scenes create" });
      await page.getByRole("region", { name: "Scenes" }).waitFor();
      expect(await page.locator('[href="/reference/listScenes"]').count()).toBe(0);
      await expectSound(page);

      await page.locator('[href="/reference/createScene"]').click();
      await page.getByRole("region", { name: "Request" }).getByText("parentId").waitFor();
      await page.enter({ Token: server.token, Body: JSON.stringify({ name }) });
      expect(await page.locator("pre").innerText()).toContain(name);
      expect(await page.locator("pre").innerText()).not.toContain(server.token);

      await page.press("Send");
      await page.press("Cancel");
      await page.getByRole("alertdialog").waitFor({ state: "detached" });
      expect(await isMade()).toBe(false);

      await page.press("Send");
      await page.press("Send", page.getByRole("alertdialog"));
      await page.sees("Status 200");
      await page.getByRole("alertdialog").waitFor({ state: "detached" });
      expect(await isMade()).toBe(true);
      await expectSound(page);
    },
  );

  test("with the session, a stream is shown live until it is stopped, and a wrong token is refused", async () => {
    await using page = await openConsole(browser, server, scene, "/reference/followScene");
    await page.enter({ id: scene.id });
    await page.press("Listen");
    await page.sees("Listening");

    const { id } = await scene.connect("attic", { api_key: "k" });
    await page.locator("pre").getByText(id).waitFor();
    await page.press("Stop");
    await page.sees("Status 200");

    await page.enter({ Token: "wrong" });
    await page.press("Listen");
    await page.sees("Status 401");
    expect(page.problems).toEqual([]);
  });

  test("Chromium can install it, its worker keeps nothing, and it says when the server is out of reach", async () => {
    await using page = await openConsole(browser, server, scene);
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    await page.reload();

    const devTools = await page.context().newCDPSession(page);
    const { errors, url } = await devTools.send("Page.getAppManifest");
    const { installabilityErrors } = await devTools.send("Page.getInstallabilityErrors");

    expect([url, errors]).toEqual([`${server.url}/manifest.webmanifest`, []]);
    // A test's browser context is a private one, where nothing is ever installed.
    expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);

    await page.context().setOffline(true);
    await page.goto(`${server.url}/assets`);
    await page.sees("Patchbay cannot be reached");

    await page.context().setOffline(false);
    await page.open("Try again");
    await page.getByRole("heading", { name: "Assets", exact: true }).waitFor();
    expect(await page.evaluate(() => caches.keys())).toEqual([]);
  });
});
