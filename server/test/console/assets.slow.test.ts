import { afterAll, beforeEach, expect, test } from "bun:test";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound, openConsole, SIZES } from "../support/browser/console";
import { usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { depot, fillDepot } from "../support/sample-providers/depot";
import { startGarden } from "../support/sample-providers/garden";
import { until } from "../support/wait";

const MARKUP = '<img src="/stolen" onerror="document.title=1"><b>bold</b>';
const SCRIPT_LINK = "javascript:document.title=1";

describeWithChromium("the console's assets", () => {
  const garden = startGarden();
  const plants = structuredClone(garden.plants);
  const shelf = {};

  const shelfProvider = testProvider("shelf", {
    assetTypes: [
      assetType("book", {
        groupByParent: true,
        fields: [{ key: "link", label: "Link", type: "string" }],
        display: { card: { body: "{{blurb}}" } },
      }),
    ],
    browse: async (params, { account }) => shelf.browse(account.name, params),
  });

  const browser = useBrowser();
  const patchbay = usePatchbay({ providers: [garden.provider, shelfProvider, depot] });

  beforeEach(() => void garden.plants.splice(0, Infinity, ...structuredClone(plants)));
  afterAll(() => garden.stop());

  const card = (page, name) => page.getByRole("article", { name, exact: true });
  const row = (page, name) => page.getByRole("dialog").getByRole("button", { name });
  const rows = (page) => page.getByRole("dialog").getByRole("listitem");
  const pinned = async (scene) =>
    (await patchbay.get(`${scene.path}/assets?kind=pinned`)).items.map(({ name }) => name);

  const expectRows = (page, texts) =>
    until(
      async () => Bun.deepEquals(await rows(page).allTextContents(), texts),
      `the rows ${texts}`,
    );

  async function choose(page, name, item) {
    await page.press(`More for ${name}`);
    await page.getByRole("menuitem", { name: item }).click();
  }

  async function newGarden() {
    const scene = await patchbay.newScene();
    await scene.connect("garden", { api_key: "garden-key", name: "Home" });

    return scene;
  }

  test.each(SIZES)(
    "on a $size, a child is pinned through its parents, and gets its health",
    async (size) => {
      const scene = await newGarden();
      await using page = await openConsole(browser, patchbay, scene, "/assets", size);

      await page.sees("Nothing is pinned");
      await page.press("Pin assets");
      for (const name of [/^Garden/, /^Roof/, /^North bed/, /^Mint/]) await row(page, name).click();
      await page.getByRole("button", { name: /^Mint/, pressed: true }).waitFor();
      await expectSound(page);

      await page.press("Close");
      await card(page, "Mint").getByText("Thirsty").waitFor();
      await expectSound(page);
      expect(await pinned(scene)).toEqual(["Mint"]);
    },
  );

  test("by keyboard alone, the focus follows the picker down, back and out", async () => {
    const scene = await newGarden();
    await using page = await openConsole(browser, patchbay, scene, "/assets", SIZES[1]);

    const focused = () =>
      page.evaluate(() => {
        const button = document.activeElement.closest("button");

        return button?.ariaLabel ?? button?.textContent ?? "";
      });
    const focusIsOn = (name) =>
      until(async () => (await focused()).startsWith(name), `the focus on ${name}`);

    async function enter(name, key = "Tab") {
      await page.getByRole("button", { name: new RegExp(`^${name}`) }).waitFor();

      for (let presses = 0; !(await focused()).startsWith(name); presses++) {
        expect(presses).toBeLessThan(5);
        await page.keyboard.press(key);
      }
      await page.keyboard.press("Enter");
    }

    await enter("Pin assets");
    await focusIsOn("Close");
    for (const name of ["Garden", "Roof", "South bed"]) {
      await enter(name);
      await page.locator(`section[aria-label="${name}"]:focus`).waitFor();
    }
    await enter("Sage");
    await page.getByRole("button", { name: /^Sage/, pressed: true }).waitFor();

    for (const name of ["South bed", "Roof", "Garden"]) {
      await enter("Back", "Shift+Tab");
      await page.locator("button:focus", { hasText: name }).waitFor();
    }

    // The button that opened it went with the empty state.
    await page.keyboard.press("Escape");
    await page.locator("main:focus").waitFor();

    await enter("Pin assets");
    await focusIsOn("Close");
    await page.keyboard.press("Escape");
    await page.locator("button:focus", { hasText: "Pin assets" }).waitFor();
    expect(await pinned(scene)).toEqual(["Sage"]);
  });

  test("the picker groups, searches and filters by account, and says when it has nothing, fails or needs an account", async () => {
    const scene = await patchbay.newScene();
    for (const name of ["Hall", "Attic"]) await scene.connect("shelf", { api_key: name, name });
    await using page = await openConsole(browser, patchbay, scene, "/connect/shelf");

    const books = { Hall: ["Emma", "Ulysses"], Attic: ["Dune"] };
    const listBooks = (account) => ({
      items: books[account].map((name) => ({
        id: name,
        name,
        parentId: name[0],
        parentName: `Under ${name[0]}`,
      })),
    });

    shelf.browse = () => {
      throw new Error("The shelf fell down");
    };
    await page.press("Browse and pin");
    await page.getByRole("alert").getByText("The shelf fell down").waitFor();
    await expectSound(page);

    shelf.browse = listBooks;
    await page.press("Try again");
    await expectRows(page, [
      "Under E",
      "EmmaHall",
      "Under U",
      "UlyssesHall",
      "Under D",
      "DuneAttic",
    ]);

    await page.getByLabel("Account", { exact: true }).selectOption("Hall");
    await expectRows(page, ["Under E", "Emma", "Under U", "Ulysses"]);
    await page.enter({ "Search books": "uly" });
    await expectRows(page, ["Under U", "Ulysses"]);
    await page.enter({ "Search books": "dune" });
    await page.sees("Nothing matches");

    shelf.browse = () => ({ items: [], message: "All are lent out." });
    await page.press("Close");
    await page.press("Browse and pin");
    await page.sees("No books");
    await page.sees("All are lent out.");

    shelf.browse = () => ({ items: [], needsConnection: true });
    await page.press("Close");
    await page.press("Browse and pin");
    await page.press("Connect an account");

    shelf.browse = (account) => ({ items: account === "Cellar" ? [{ id: "k", name: "Kim" }] : [] });
    await page.getByLabel("API Key").fill("cellar-key");
    await page.getByLabel(/Name/).fill("Cellar");
    await page.press("Connect");
    await row(page, /^Kim/).waitFor();
    expect(page.problems).toEqual([]);
  });

  test("an asset is made by a form, whose asset field opens the picker", async () => {
    const scene = await newGarden();
    await using page = await openConsole(browser, patchbay, scene, "/connect/garden");

    await page.press("Browse and pin");
    await page.press("Reminders");
    await page.press("New reminder");
    await page.enter({ Name: "Water it" });
    await page.press("Browse for the plant");
    for (const name of [/^Roof/, /^South bed/, /^Basil/]) await row(page, name).click();

    await until(
      async () => (await page.getByLabel("Plant", { exact: true }).inputValue()) === "Basil",
    );
    await expectSound(page);
    await page.press("Save");
    await row(page, /^Water it/).waitFor();

    expect((await scene.assets()).slice(1)).toMatchObject([
      { name: "Basil" },
      { name: "Water it", fields: { plant: "p1" } },
    ]);
  });

  test("a card's health changes live, its action asks first, and it is unpinned or deleted", async () => {
    const scene = await newGarden();
    const assets = [];
    for (const item of (await scene.browse("garden", { type: "plant", parentId: "b1" })).items)
      assets.push(await scene.pin("garden", "plant", item));

    await using page = await openConsole(browser, patchbay, scene, "/assets");
    const basil = card(page, "Basil");
    await basil.getByText("Growing").waitFor();

    garden.plants[0].moisture = 10;
    await patchbay.get(`/api/assets/${assets[0].id}?refresh=true`);
    await basil.getByText("Thirsty").waitFor();
    await basil.getByText("The soil is 10% wet.").waitFor();

    await page.press("Drain", basil);
    await page.sees("Let all the water out?");
    await page.press("Cancel");
    expect(await scene.calls()).toEqual([]);

    await page.press("Drain", basil);
    await page.press("Drain", page.getByRole("alertdialog"));
    await page.getByRole("dialog").getByText("Done").waitFor();
    await expectSound(page);
    await page.press("Close");
    await basil.getByText("Dried out").waitFor();

    await choose(page, "Basil", "Unpin");
    await basil.waitFor({ state: "detached" });

    await choose(page, "Sage", "Delete from Garden");
    await page.sees("Pull this plant up?");
    await page.press("Delete");
    await page.sees("Nothing is pinned");
    expect(garden.plants.map(({ label }) => label)).toEqual(["Basil", "Mint"]);
    expect(page.problems).toEqual([]);
  });

  test("a service's markup and script link stay text", async () => {
    const scene = await patchbay.newScene();
    await scene.connect("shelf", { api_key: "k", name: "Hall" });
    shelf.browse = () => ({
      items: [
        {
          id: "b",
          name: MARKUP,
          parentName: MARKUP,
          metadata: { link: SCRIPT_LINK, blurb: MARKUP },
        },
      ],
    });
    await using page = await openConsole(browser, patchbay, scene, "/assets");
    const made = page.locator('b, img[src="/stolen"], [href^="javascript" i]');

    await page.press("Pin assets");
    await row(page, /^Shelf/).click();
    await expectRows(page, [MARKUP, MARKUP]);
    expect(await made.count()).toBe(0);

    await row(page, MARKUP).click();
    await page.press("Close");
    await card(page, MARKUP).getByText(SCRIPT_LINK).waitFor();
    expect(await card(page, MARKUP).getByText(MARKUP).count()).toBe(2);
    expect(await made.count()).toBe(0);
    await expectSound(page);
  });

  /** Gives the most items that the list held on the way. */
  const scrollToLast = (scroller, last) =>
    scroller.evaluate(async (element, last) => {
      let most = 0;

      while (!element.textContent.includes(last)) {
        if (element.querySelector("[role=alert]")) throw new Error(element.textContent.slice(-200));

        element.scrollTop = element.scrollHeight;
        await new Promise(requestAnimationFrame);
        most = Math.max(most, element.querySelectorAll("li").length);
      }

      return most;
    }, last);

  test("5,000 items scroll to their last with few drawn, past an empty page, and a change of health reads no page again", async () => {
    const scene = await fillDepot(patchbay, 5_000);
    await scene.connect("garden", { api_key: "garden-key" });
    const [item] = (await scene.browse("garden", { type: "plant" })).items;
    const basil = await scene.pin("garden", "plant", item);
    await using page = await openConsole(browser, patchbay, scene, "/assets");

    await page.press("Pin assets");
    await row(page, /^Depot/).click();
    expect(await scrollToLast(page.locator(".long-list"), "Crate 5000")).toBeWithin(1, 40);
    expect(await rows(page).last().getAttribute("aria-posinset")).toBe("5000");
    await page.press("Close");

    expect(await scrollToLast(page.locator("main"), "Basil")).toBeWithin(1, 40);
    await card(page, "Crate 5000").waitFor();
    await card(page, "Basil").getByText("Growing").waitFor();

    const lists = [];
    page.on(
      "request",
      (request) => request.url().includes("kind=pinned") && lists.push(request.url()),
    );
    garden.plants[0].moisture = 0;
    await patchbay.get(`/api/assets/${basil.id}?refresh=true`);
    await card(page, "Basil").getByText("Dried out").waitFor();

    expect(lists).toEqual([]);
    expect(page.problems).toEqual([]);
  });
});
