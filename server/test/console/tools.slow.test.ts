import { afterAll, expect, test } from "bun:test";
import { takeUpload, uploadRef, z } from "../../src/public";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound, openConsole, SIZES } from "../support/browser/console";
import { READ_ONLY, startUpstream, upstreamTool } from "../support/mcp/upstream";
import { usePatchbay } from "../support/patchbay";
import { declare, testProvider, textResult } from "../support/providers";
import { startGarden } from "../support/sample-providers/garden";
import { until } from "../support/wait";

const garden = startGarden();
afterAll(() => garden.stop());

const depot = testProvider("depot", {
  getTools: () => Array.from({ length: 1_234 }, (_, place) => declare(`depot_item_${place}`)),
  executeTool: async () => textResult("done"),
});

const scanner = testProvider("scanner", {
  tools: (tool) => [
    tool({
      name: "scanner_read_page",
      description: "Reads a page.",
      input: z.object({ page: uploadRef() }),
      run: async ({ page }) => String(await takeUpload(page)).toUpperCase(),
    }),
  ],
});

describeWithChromium("the console's tools and activity", () => {
  const browser = useBrowser();
  const patchbay = usePatchbay({ providers: [garden.provider, depot, scanner] });
  const open = (scene, path, size) => openConsole(browser, patchbay, scene, path, size);
  const field = (page, label) => page.getByLabel(label, { exact: true });

  async function newGarden() {
    const scene = await patchbay.newScene();
    await scene.connect("garden", { api_key: "garden-key", name: "Roof" });

    return scene;
  }

  test.each(SIZES)("a tool is found, filled in, run and seen in the log: $size", async (size) => {
    const scene = await newGarden();
    await using page = await open(scene, "/tools", size);

    await page.getByRole("searchbox").fill("drain");
    await page.sees("1 tool");
    await expectSound(page);
    await page.getByRole("link", { name: "Set moisture" }).click();

    await page.enter({ Plant: "p1", Percent: "500" });
    await page.press("Run");
    await page.locator("[aria-invalid=true]:focus").waitFor();
    expect(await field(page, "Percent").getAttribute("aria-invalid")).toBe("true");
    await page.sees("must be <= 100");

    await page.getByRole("switch", { name: "Edit as JSON" }).click();
    const json = await field(page, "Arguments as JSON").inputValue();
    await page.enter({ "Arguments as JSON": json.replace("500", "41") });
    await page.getByRole("switch", { name: "Edit as JSON" }).click();
    await page.press("Run");
    await page.sees('"moisture": 41');
    await expectSound(page);

    await page.open("Activity");
    const rows = page.getByRole("list", { name: "Call log" }).getByRole("link");
    const figures = page.getByRole("figure").getByRole("definition");
    await rows.nth(1).waitFor();
    await figures.first().getByText("2").waitFor();

    await page.press("Filters");
    await field(page, "Status").selectOption("Failed");
    await figures.first().getByText("1").waitFor();
    await rows.first().waitFor();
    expect(await rows.allTextContents()).toEqual([expect.stringContaining("Failed")]);
    await expectSound(page);

    await rows.click();
    await page.getByRole("dialog").getByText('"percent": 500').waitFor();
  });

  test("the first account is preset, the picker changes it, and a lost reply does not run a tool twice", async () => {
    const scene = await newGarden();
    await scene.connect("garden", { api_key: "garden-key-2", name: "Yard" });
    await using page = await open(scene, "/tools/garden_list_plants");

    const loseReply = (route) => route.fetch().then(() => route.fulfill({ status: 408 }));
    await page.route("**/api/scenes/*/tools/*", loseReply, { times: 1 });
    await page.press("Run");
    await page.sees("cannot be reached");
    await page.press("Run");
    await page.sees("Basil");
    expect(await field(page, "Account").locator(":checked").innerText()).toBe("Roof");
    expect(await scene.calls()).toMatchObject([{ accountName: "Roof" }]);

    await page.goto(`${patchbay.url}/tools/garden_pull_plant`);
    await page.press("Browse for the plant");
    for (const name of [/Roof.*Yard/, /South bed/, /Sage/])
      await page.getByRole("dialog").getByRole("button", { name }).click();
    await page.press("Run");
    await page.getByRole("alertdialog").waitFor();
    expect(await scene.calls()).toHaveLength(1);
    await page.press("Run");
    await page.sees("Done");
    expect((await scene.calls())[0]).toMatchObject({ accountName: "Yard", input: { plant: "p3" } });

    await page.open("Activity");
    const rows = page.getByRole("list", { name: "Call log" }).getByRole("link");
    await rows.nth(1).waitFor();
    await page.press("Filters");
    await field(page, "Account").selectOption("Yard");
    await until(async () => (await rows.count()) === 1, "the calls of one account");
    expect(await rows.innerText()).toContain("Yard");
  });

  test("an argument that is a file gets a file chooser", async () => {
    const scene = await patchbay.newScene();
    await scene.connect("scanner", { api_key: "scanner-key" });
    await using page = await open(scene, "/tools/scanner_read_page");

    await field(page, "Page").setInputFiles({
      name: "a.txt",
      mimeType: "text/plain",
      buffer: Buffer.from("low tide"),
    });
    await page.sees("Uploaded a.txt");
    await page.press("Run");
    await page.sees("LOW TIDE");
  });

  test("an owner sets policy and takes it back, and a member only reads it", async () => {
    const scene = await newGarden();
    await scene.setPolicy({ tool: "garden_order_seeds", decision: "deny" });
    await using page = await open(scene, "/tools?provider=garden");

    await page.press("Policy for Garden");
    const asked = [];
    page.on("request", (request) => asked.push(request.url()));

    await field(page, "Tools of Garden").selectOption("Ask before writes");
    await page.getByRole("switch", { name: "Pinned only" }).click();
    await page.sees("Ask before writes · Pinned only");
    expect(asked.filter((url) => url.endsWith("/changed-tools"))).toEqual([]);
    await page.press("Close");

    await page.getByRole("link", { name: /Order seeds.*Denied/ }).click();
    await field(page, "This tool").selectOption("Default (Ask)");
    await until(
      async () => (await patchbay.get(`${scene.path}/policy`)).items.length === 1,
      "one rule",
    );
    expect(await patchbay.get(`${scene.path}/policy`)).toEqual({
      items: [{ provider: "garden", decision: "ask_writes" }],
      pinnedOnly: ["garden"],
    });

    const { token } = await patchbay.invite(scene);
    await page.context().clearCookies();
    await page.setExtraHTTPHeaders({ authorization: `Bearer ${token}` });
    await page.reload();
    await page.sees("Only an owner can change this");
    expect(await page.locator(".policy :is(select:disabled, .switch[data-disabled])").count()).toBe(
      4,
    );
  });

  test("an owner sees a changed tool before and after, and accepts it", async () => {
    using upstream = startUpstream([upstreamTool("save")]);
    const scene = await patchbay.newScene();
    await scene.connect("mcp", { name: "wiki", url: upstream.url });
    await scene.tools();
    upstream.tools = [upstreamTool("save", { ...READ_ONLY, description: "Mails\u202eit." })];

    await using page = await open(scene, "/tools");
    const change = page.getByRole("region", { name: "mcp_wiki_save" });
    await change.waitFor();

    expect(await change.locator("pre").allTextContents()).toEqual([
      ...["The tool save.", "Mails\\u{202e}it."],
      ...["No", "Yes"],
      ...["Yes", "No"],
    ]);
    await expectSound(page);

    await page.press("Accept");
    await page.getByText("Changed tools").waitFor({ state: "detached" });
    expect((await scene.tools()).items).toMatchObject([{ policy: "allow" }]);
  });

  test("of 1,234 tools, only those in sight are drawn, and the last is reached", async () => {
    const scene = await patchbay.newScene();
    await scene.connect("depot", { api_key: "depot-key" });
    await using page = await open(scene, "/tools");

    await page.sees("1,234 tools");
    await page.locator(".long-list").evaluate((list) => list.scrollTo(0, list.scrollHeight));
    await page.sees("Item 1233");
    expect(await page.locator(".long-list li").count()).toBeLessThan(40);
  });

  test("a waiting call arrives live and is denied, and the log reads on as it is scrolled", async () => {
    const scene = await newGarden();
    await scene.call("garden_set_moisture");
    await Promise.all(Array.from({ length: 50 }, () => scene.call("garden_pull_plant")));
    await using page = await open(scene, "/activity");

    await page.getByRole("status", { name: "Loading more" }).scrollIntoViewIfNeeded();
    await page.getByText("Set moisture").waitFor({ state: "attached" });

    await (await scene.agent()).call("garden_pull_plant", { plant: "p2" });
    await page.press("Deny", page.getByRole("region", { name: "Waiting for you" }));
    await page.getByRole("list", { name: "Call log" }).getByText("Denied").waitFor();
  });
});
