import { beforeEach, expect, test } from "bun:test";
import { deleteOldEvents } from "../../src/chat/store/event-retention";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound, openConsole, SIZES } from "../support/browser/console";
import { DOT } from "../support/images";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { makeWorkshop, modelCalling } from "../support/sample-providers/workshop";
import { never, until } from "../support/wait";

const [, DESKTOP] = SIZES;
const STREAM = "**/api/chats/*/events";

const HOSTILE = `<script>window.ran = true</script>

<img src="https://other.example/a.png" onerror="window.ran = true">

[script](javascript:window.ran=true) [data](data:text/html,x) [near](//other.example) [own](/api/me)
![secret](https://other.example/b.png?key=1) [![inner](https://other.example/c.png)](javascript:1)
[Your bank](https://bank.example@other.example/in) [write](mailto:ann@example.test)

| Plant | Bed |
| - | - |
| Basil | ${"South".repeat(40)} |

- [x] Done

\`\`\`sh
echo "<b>"
\`\`\``;

describeWithChromium("the console's chat", () => {
  const shop = makeWorkshop();
  const desk = testProvider("desk", { assetTypes: [assetType("drawer")] });
  const server = usePatchbay({ providers: [shop.provider, desk] });
  const browser = useBrowser();

  beforeEach(() => shop.reset());

  async function openChat(model, viewport) {
    const { scene, chatId, path } = await shop.open(server, model);
    const page = await openConsole(browser, server, scene, `/chat/${chatId}`, viewport);

    return Object.assign(page, { scene, path });
  }

  const field = (page) => page.getByLabel("Your message");
  const answers = (page) => page.locator(".markdown").allInnerTexts();
  const untilIdle = (page) =>
    page.getByRole("button", { name: "Stop" }).waitFor({ state: "detached" });

  async function say(page, text) {
    await field(page).fill(text);
    await field(page).press("Enter");
  }

  /** Says its first piece at once, and each of the others when it is told to. */
  function slowModel(...pieces) {
    const gates = pieces.map(() => Promise.withResolvers());
    let opened = 0;

    async function* chunks() {
      for (const [place, content] of pieces.entries()) {
        if (place > 0) await gates[place].promise;
        yield { content };
      }

      await gates[0].promise;
    }

    return Object.assign(
      startModel(({ messages }) => (messages.length === 2 ? { chunks: chunks() } : "Hello")),
      { goOn: () => gates[++opened].resolve(), end: () => gates[0].resolve() },
    );
  }

  for (const viewport of SIZES) {
    test(`on a ${viewport.size}, a new chat's call is approved in place, and survives reloads`, async () => {
      const paid = Promise.withResolvers();
      shop.work.pay = (_input, { progress }) => {
        progress("Counting the coins.\n");

        return paid.promise;
      };

      using model = modelCalling("shop_pay");
      const { scene } = await shop.open(server);
      await scene.connect("openaicompatible", { base_url: model.url });
      await using page = await openConsole(browser, server, scene, "/chat", viewport);
      const card = page.getByRole("region", { name: "shop_pay" });

      await page.sees("scripted");
      await say(page, "Pay the bill");
      await card.getByText("Needs approval").waitFor();
      await expectSound(page);
      expect(shop.ran).toEqual([]);

      await page.press("Approve");
      await page.sees("Counting the coins.");
      await page.reload();
      await page.sees("Counting the coins.");

      paid.resolve("Paid in full");
      await page.sees("Paid in full");
      await untilIdle(page);
      await page.reload();

      const [call] = (await server.get(`${scene.path}/calls`)).items;
      await card.getByText(`· ${call.accountName}`).click();
      await card.getByText("Paid in full").waitFor();
      expect(shop.ran).toEqual(["pay"]);
      await expectSound(page);
    });

    test(`on a ${viewport.size}, an answer has no gap and no repeat after a reload and a lost connection`, async () => {
      using model = slowModel("One. ", "Two. ", "Three. ");
      await using page = await openChat(model, viewport);

      await say(page, "Count");
      await page.sees("One.");
      await page.reload();
      await page.sees("One.");
      model.goOn();
      await page.sees("Two.");
      expect(await answers(page)).toEqual(["One. Two."]);

      const { lastEventId } = await server.get(page.path);
      await page.route(STREAM, (route) => route.abort());
      await page.evaluate(() => window.stop());
      await page.sees("Reconnecting…");

      model.goOn();
      await until(async () => (await server.get(page.path)).lastEventId > lastEventId);
      await page.unroute(STREAM);
      await page.sees("Three.");
      expect(await answers(page)).toEqual(["One. Two. Three."]);

      model.end();
      await untilIdle(page);
      expect(await answers(page)).toEqual(["One. Two. Three."]);
      expect(page.problems.filter((text) => !text.includes("net::ERR_FAILED"))).toEqual([]);
      expect(page.refusals).toEqual([]);
    });
  }

  test("a page that has missed events which are now removed reads the chat again", async () => {
    using model = startModel(({ last }) => `After ${last.content}`);
    await using page = await openChat(model, DESKTOP);
    const chatId = page.path.split("/").at(-1);

    await say(page, "one");
    await page.sees("After one");
    await untilIdle(page);

    await page.route(STREAM, (route) => route.abort());
    await page.evaluate(() => window.stop());
    await page.sees("Reconnecting…");

    await server.say(chatId, "two");
    await server.query(
      `update chat_events set created_at = now() - interval '2 days' where chat_id = '${chatId}'`,
    );
    await deleteOldEvents({ ...server.app, config: { ...server.app.config, keepEventsDays: 1 } });

    await page.unroute(STREAM);
    await page.sees("After two");
    await say(page, "three");
    await page.sees("After three");
    expect(await answers(page)).toEqual(["After one", "After two", "After three"]);
  });

  test("hostile Markdown runs nothing, and asks no other host for anything", async () => {
    using model = startModel(() => ({ chunks: [{ content: HOSTILE }] }));
    await using page = await openChat(model);
    const origins = new Set();
    page.on("request", (request) => origins.add(new URL(request.url()).origin));

    await say(page, "Go");
    await page.getByRole("button", { name: "Copy the answer" }).waitFor();
    await expectSound(page);

    const answer = page.locator(".markdown");
    expect(await answer.locator("a").evaluateAll((all) => all.map(({ href }) => href))).toEqual([
      "https://bank.example@other.example/in",
      "mailto:ann@example.test",
    ]);
    expect(await answer.innerText()).toContain("Your bank (other.example)");
    expect(await answer.innerText()).toContain("<script>window.ran = true</script>");
    expect(await answer.locator("pre").innerText()).toBe('echo "<b>"');
    expect(await answer.locator("img, script").count()).toBe(0);
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
    expect([...origins]).toEqual([server.url]);
  });

  test("a draft whose reply was lost stays, and with its asset and image is sent only once", async () => {
    using model = startModel(() => "Hello");
    await using page = await openChat(model, DESKTOP);
    await page.scene.connect("desk", { api_key: "desk-key" });
    for (const name of ["Top drawer", "Low drawer"])
      await page.scene.pin("desk", "drawer", { id: name, name });

    await field(page).fill("Open @draw");
    const second = await page.getByRole("option").nth(1).locator(".grow").innerText();
    await expectSound(page);
    await field(page).press("ArrowDown");
    await field(page).press("Enter");
    await page.locator("input[type=file]").setInputFiles({
      name: "dot.png",
      mimeType: "image/png",
      buffer: Buffer.from(DOT, "base64"),
    });

    await page.route("**/messages", (route) => route.fetch().then(() => route.abort()), {
      times: 1,
    });
    await page.press("Send");
    await page.sees("The server cannot be reached.");
    expect(await field(page).inputValue()).toBe(`Open ${second} `);

    await page.press("Try again");
    await until(async () => (await field(page).inputValue()) === "");

    const sent = (await server.get(page.path)).messages.filter(({ role }) => role === "user");
    expect(sent).toMatchObject([
      { parts: [{ text: `Open ${second}` }, { type: "asset", name: second }, { type: "image" }] },
    ]);
  });

  test("it follows the end until scrolled up, rests while hidden, queues a message and stops", async () => {
    const lines = (word) => `${"Line\n\n".repeat(40)}${word}.\n\n`;
    using model = slowModel(lines("First"), lines("Second"));
    await using page = await openChat(model, DESKTOP);
    const log = page.getByRole("log", { name: "Messages" });
    const setHidden = (value) =>
      page.evaluate((value) => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, value);

    await say(page, "Go");
    await page.sees("First.");
    await until(() => log.evaluate((at) => at.scrollHeight - at.scrollTop - at.clientHeight < 2));
    await log.evaluate((element) => element.scrollTo(0, 0));
    await page.getByRole("button", { name: "Scroll to bottom" }).waitFor();

    const closed = page.waitForEvent("requestfailed", (request) =>
      /chats.*events/.test(request.url()),
    );
    await setHidden(true);
    await closed;
    model.goOn();
    await setHidden(false);
    await page.sees("Second.");
    expect(await log.getByText("Line").count()).toBe(80);
    expect(await log.evaluate(({ scrollTop }) => scrollTop)).toBe(0);

    await say(page, "Greet me");
    await page.sees("Queued");
    await page.press("Stop");
    await page.sees("Hello");
    expect(await page.getByText("Queued").count()).toBe(0);
    expect(await log.getByText("Line").count()).toBe(80);
  });

  test("a link enters its chat's scene, where the chat gets another model, a name and an end", async () => {
    using model = startModel(never);
    const { scene, chatId, path } = await shop.open(server, model);
    await using page = await openConsole(
      browser,
      server,
      await server.newScene(),
      `/chat/${chatId}`,
    );

    await page.press("Model: scripted");
    await page.getByRole("searchbox").fill("lab/next");
    await expectSound(page);
    await page.getByText("Use “lab/next”").click();
    await page.getByRole("button", { name: "Model: lab/next" }).waitFor();

    await page.open("All chats");
    await page.press("More for New chat");
    await page.getByRole("menuitem", { name: "Rename" }).click();
    await page.enter({ Title: "Accounts" });
    await page.press("Rename");
    await page.getByRole("link", { name: /^Accounts/ }).waitFor();
    await expectSound(page);
    expect(await server.get(path)).toMatchObject({
      title: "Accounts",
      model: "openaicompatible/lab/next",
    });

    await page.press("More for Accounts");
    await page.getByRole("menuitem", { name: "Delete" }).click();
    await page.press("Delete");
    await page.getByRole("button", { name: "Model: lab/next" }).waitFor();
    expect((await server.get(`${scene.path}/chats`)).items).toEqual([]);
  });

  test("a long chat opens on its last page, and earlier ones come above without moving it", async () => {
    using model = startModel(never);
    const { scene, chatId } = await shop.open(server, model);
    await server.query(`
      insert into messages (id, chat_id, position, role, parts)
      select 'msg_' || md5('long' || n), '${chatId}', n, case when n % 2 = 1 then 'user' else 'assistant' end,
        json_build_array(json_build_object('type', 'text', 'text', 'Line ' || n))
      from generate_series(1, 120) n`);

    await using page = await openConsole(browser, server, scene, `/chat/${chatId}`);
    const earlier = page.getByRole("button", { name: "Show earlier messages" });
    const line = (n) => page.getByText(`Line ${n}`, { exact: true });

    await line(120).waitFor();
    expect(await answers(page)).toHaveLength(25);

    await earlier.scrollIntoViewIfNeeded();
    const { y } = await line(71).boundingBox();
    await earlier.click();
    await line(21).waitFor();
    expect((await line(71).boundingBox()).y).toBeWithin(y - 2, y + 2);

    await earlier.click();
    await earlier.waitFor({ state: "detached" });
    expect(await answers(page)).toEqual(Array.from({ length: 60 }, (_, n) => `Line ${2 * n + 2}`));
  });

  test("with no model, one is connected on the spot", async () => {
    using model = startModel(never);
    await using page = await openConsole(browser, server, await server.newScene(), "/chat");
    const { name } = (await server.get("/api/providers")).items.find(
      ({ id }) => id === "openaicompatible",
    );

    await page.sees("Connect a model");
    await expectSound(page);
    await page.press(name);
    await page.locator("input[name=base_url]").fill(model.url);
    await page.press("Connect");
    await page.getByRole("button", { name: "Model: scripted" }).waitFor();
  });
});
