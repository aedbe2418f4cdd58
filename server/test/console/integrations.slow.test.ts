import { afterAll, expect, test } from "bun:test";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound, openConsole, SIZES } from "../support/browser/console";
import { usePatchbay } from "../support/patchbay";
import { startGarden } from "../support/sample-providers/garden";
import { startHub } from "../support/sample-providers/hub";
import { browserOf, CLIENT } from "../support/servers/oidc";
import { startService } from "../support/service";

describeWithChromium("the console's integrations", () => {
  const garden = startGarden();
  const browser = useBrowser();
  const hub = {};

  const patchbay = usePatchbay(async () => {
    Object.assign(hub, await startHub());

    return {
      providers: [garden.provider],
      env: { ...hub.env, PATCHBAY_HUB_CLIENT_ID: "", PATCHBAY_HUB_CLIENT_SECRET: "" },
    };
  });

  afterAll(() => {
    garden.stop();
    hub[Symbol.dispose]();
  });

  const account = (page, name) => page.getByRole("article", { name, exact: true });
  const sheetCloses = (page) => page.locator(".sheet").waitFor({ state: "detached" });
  const setApp = (scene) => patchbay.ok("PUT", `${scene.path}/oauth-apps/hub`, CLIENT);

  async function choose(page, name, item) {
    await page.press(`More for ${name}`);
    await page.getByRole("menuitem", { name: item }).click();
  }

  async function answerAs(page, user, answer) {
    await page.enter({ User: user });
    await page.press(answer);
  }

  test.each(SIZES)(
    "on a $size, a service is found and connected by a form, whose file may be left unchosen",
    async (size) => {
      const scene = await patchbay.newScene();
      await using page = await openConsole(browser, patchbay, scene, "/connect", size);
      const buffer = Buffer.from("openapi: 3.1.0\npaths: { /tides: { get: {} } }");

      await page.getByRole("link", { name: /^Garden/ }).waitFor();
      await expectSound(page);
      await page.enter({ "Search integrations": "openapi" });
      await page.getByRole("link", { name: /^Garden/ }).waitFor({ state: "detached" });
      await page.getByRole("link", { name: /^OpenAPI/ }).click();

      await page.press("Connect an account");
      await page.enter({ Name: "Chosen", "Base URL": "http://[::1]:11434/v1" });
      await page
        .getByLabel("Description File")
        .setInputFiles({ name: "a.yaml", mimeType: "text/yaml", buffer });
      await page.press("Connect");
      await page.sees("PATCHBAY_ALLOW_HOSTS");
      expect(await page.getByLabel("Base URL").getAttribute("aria-invalid")).toBe("true");
      await expectSound(page, { refused: ["400 /api/providers/openapi/crud"] });

      await page.enter({ "Base URL": hub.url });
      await page.press("Connect");
      await sheetCloses(page);

      await page.press("Add an account");
      await page.enter({ Name: "Unchosen", "Base URL": hub.url });
      await page.press("Connect");
      await sheetCloses(page);

      await scene.browse("openapi", { type: "operation" });

      expect(await scene.tools()).toMatchObject({
        items: [{ name: "openapi_chosen_get_tides" }],
        failures: [{ accountName: "Unchosen", error: { code: "not_configured" } }],
      });
      await expectSound(page);
    },
  );

  test.each(SIZES)(
    "on a $size, a sign-in at the service is denied, and then allowed",
    async (size) => {
      const scene = await patchbay.newScene();
      await setApp(scene);
      await using page = await openConsole(browser, patchbay, scene, "/connect/mail?connect", size);

      await page.press("Sign in to Mail");
      await answerAs(page, "ann", "Deny");
      await page.sees("Access was declined at Hub");
      await expectSound(page);
      expect(await scene.assets()).toEqual([]);

      await page.open("Go back");
      await page.press("Connect an account");
      await page.press("Sign in to Mail");
      await answerAs(page, "ann", "Allow");
      await page.sees("ann@example.test");
      await page.sees("is ready to use.");
      expect(await page.getByRole("link", { name: "Try “Whoami”" }).getAttribute("href")).toBe(
        "/tools/mail_whoami",
      );
      await expectSound(page);

      await page.open("Continue");
      await account(page, "ann@example.test").waitFor();
      expect((await scene.result("mail_whoami")).user).toBe("ann");
      await expectSound(page);
    },
  );

  test("a missing OAuth app is named, and once it is there a device code connects", async () => {
    const scene = await patchbay.newScene();
    await using page = await openConsole(browser, patchbay, scene, "/connect/hub?connect");

    await page.press("Sign in to Hub");
    await page.sees("needs an OAuth app");
    expect(
      await page.getByRole("link", { name: "Set up the OAuth app" }).getAttribute("href"),
    ).toBe("/settings/oauth-apps?provider=hub&from=hub");

    await setApp(scene);
    await page.press("Sign in with a code");
    const address = await page
      .getByRole("link", { name: "Open sign-in page" })
      .getAttribute("href");
    await page.sees(new URL(address).searchParams.get("user_code"));
    await expectSound(page, { refused: ["409 /api/providers/hub/crud"] });

    await browserOf({ user: "bob" })(address);
    await page.sees("bob@example.test is connected.");
    await account(page, "bob@example.test").waitFor();
    expect(page.problems).toEqual([]);
  });

  test("a lapsed sign-in is reconnected from a call's link, and then removed", async () => {
    const scene = await patchbay.newScene();
    await setApp(scene);
    // Nobody else signs in as this user, so removing the account revokes the grant.
    await scene.signIn("mail", browserOf({ user: "cy" }));
    await hub.revokeAll();

    const link = new URL(/http\S+/.exec((await scene.call("mail_whoami")).error.message)[0]);
    await using page = await openConsole(browser, patchbay, scene, link.pathname);
    await page.sees("Access expired");
    await expectSound(page);

    await page.press("Sign in to Mail");
    await answerAs(page, "cy", "Allow");
    await page.sees("is ready to use.");
    expect((await scene.result("mail_whoami")).user).toBe("cy");

    await page.open("Continue");
    await choose(page, "cy@example.test", "Remove");
    await page.sees("access is revoked at");
    await page.press("Remove");
    await account(page, "cy@example.test").waitFor({ state: "detached" });
    expect(await scene.assets()).toEqual([]);
    expect(page.problems).toEqual([]);
  });

  test("an address that is not allowed is refused, and another connects", async () => {
    using models = startService(() => ({ data: [{ id: "small" }] }));
    const scene = await patchbay.newScene();
    await using page = await openConsole(
      browser,
      patchbay,
      scene,
      "/connect/openaicompatible?connect",
    );

    await page.enter({ "Base URL": "http://[::1]:11434/v1", "Display Name": "Local" });
    await page.press("Connect");
    await page.sees("PATCHBAY_ALLOW_HOSTS");
    await page.enter({ "Base URL": models.url });
    await page.press("Connect");
    await account(page, "Local").getByText("Connected").waitFor();
    expect(page.problems).toEqual([]);
  });

  test("an account says why it is unwell, keeps its secret through an edit, and says what goes with it", async () => {
    const scene = await patchbay.newScene();
    await scene.connect("garden", { api_key: "wrong-key", name: "Roof" });
    await using page = await openConsole(browser, patchbay, scene, "/connect/garden");

    await account(page, "Roof").getByText("Unknown key").waitFor();
    await expectSound(page);
    await page.open("Patchbay home");
    await page.getByRole("region", { name: "Needs attention" }).getByText("Unknown key").click();

    await choose(page, "Roof", "Edit");
    await page.enter({ "API Key": "garden-key" });
    await page.press("Save");
    await account(page, "Roof").getByText("Connected").waitFor();

    await choose(page, "Roof", "Edit");
    expect(await page.getByLabel("API Key").inputValue()).toBe("");
    await page.enter({ "Display Name": "Terrace" });
    await page.press("Save");
    await account(page, "Terrace").waitFor();
    expect(await scene.result("garden_list_plants")).toHaveLength(3);

    await scene.pin("garden", "plant", (await scene.browse("garden", { type: "plant" })).items[0]);
    await choose(page, "Terrace", "Remove");
    await page.sees("loses 1 Plant");
    await expectSound(page);
    await page.press("Cancel");
    expect(await scene.assets()).toHaveLength(2);

    await choose(page, "Terrace", "Remove");
    await page.press("Remove");
    await page.getByRole("button", { name: "Connect an account" }).waitFor();
    expect(await scene.assets()).toEqual([]);
  });
});
