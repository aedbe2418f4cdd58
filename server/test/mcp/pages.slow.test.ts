import { afterAll, expect, test } from "bun:test";
import { assetRef, z } from "patchbay";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound } from "../support/browser/console";
import { newAccessRequest, postForm, register } from "../support/mcp/sign-in";
import { READ_ONLY, startUpstream, upstreamTool } from "../support/mcp/upstream";
import { usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { startService } from "../support/service";

const desk = testProvider("desk", {
  assetTypes: [assetType("drawer")],
  tools: (tool) => [
    tool({
      name: "desk_shred",
      description: "Shreds.",
      requiresApproval: true,
      input: z.object({ drawer: assetRef("desk_drawer"), label: z.string() }),
      run: ({ label }) => `Shredded ${label}`,
    }),
    tool({
      name: "desk_order",
      description: "Asks.",
      requiresApproval: true,
      run: async (_, { ask }) =>
        [
          await ask.choice("Which wood?", ["oak", { value: "ash", label: "Pale ash" }]),
          await ask.text("What to engrave?"),
          await ask.code("Enter the code."),
          await ask.confirm("Wrap it?"),
        ].join(" / "),
    }),
  ],
});

describeWithChromium("the pages that MCP clients link to, on a phone", () => {
  const browser = useBrowser();
  const patchbay = usePatchbay({ providers: [desk] });
  const client = startService(() => ({ back: "at the client" }));
  afterAll(() => client[Symbol.dispose]());

  async function openAs(person, path) {
    const page = await browser.newPage();

    await page.goto(patchbay.url + path);
    await page.enter({ Email: person.login.email, Password: person.login.password });
    await page.press("Sign in");

    return page;
  }

  async function decide(page, name) {
    await page.press("More decisions");
    await page.getByRole("menuitem", { name }).click();
  }

  async function newDesk(role) {
    const scene = await patchbay.newScene();
    await scene.connect("desk", { api_key: "k", name: "Office" });
    await scene.pin("desk", "drawer", { id: "d1", name: "Top drawer" });

    return {
      scene,
      agent: await scene.agent({ name: "Editor" }),
      person: await patchbay.invite(scene, role),
    };
  }

  test("a person signs in, sees who asks, and allows one scene, read-only; or denies", async () => {
    const org = await patchbay.newScene();
    const workspace = await patchbay.newScene(org.id);
    const redirect_uri = `${client.url}/callback`;
    const { client_id } = await register(patchbay, { redirect_uris: [redirect_uri] });
    const { request, formFor } = newAccessRequest(client_id, { redirect_uri });

    const page = await openAs(await patchbay.invite(org), `/oauth/authorize?${request}`);
    for (const text of ["Let Editor use a scene?", redirect_uri, "A program on this device"])
      await page.sees(text);
    await page.getByLabel("Scene").selectOption(workspace.id);
    await page.getByRole("switch", { name: "Read-only" }).click();
    await expectSound(page);
    await page.press("Allow");
    await page.waitForURL(`${redirect_uri}?*`);

    expect((await postForm(patchbay, "/oauth/token", formFor(page.url()))).status).toBe(200);
    expect((await patchbay.get(`${workspace.path}/tokens`)).items).toMatchObject([
      { name: "Editor", readOnly: true },
    ]);

    await page.goto(`${patchbay.url}/oauth/authorize?${request}`);
    await page.press("Deny");
    await page.waitForURL(`${redirect_uri}?error=access_denied*`);

    await page.goto(
      `${patchbay.url}/oauth/authorize?${newAccessRequest(client_id, { redirect_uri: `${client.url}/other` }).request}`,
    );
    await page.sees("is not one of this client's redirect addresses");
    expect(await page.getByRole("button").count()).toBe(0);
  });

  test("an owner signs in, sees what a call would do, and denies, approves and always allows", async () => {
    const { agent, person } = await newDesk("owner");
    const shred = (label) => agent.call("desk_shred", { drawer: "d1", label });
    const first = await shred("tax\u202epapers");

    const page = await openAs(person, `/calls/${first.id}`);
    for (const text of [
      "desk_shred",
      "Editor",
      "Office",
      "Top drawer",
      "tax\\u{202e}papers",
      "Expires",
    ])
      await page.sees(text);
    await expectSound(page);

    await decide(page, "Deny with a reason");
    await page.enter({ Reason: "Keep those" });
    await page.press("Deny with this reason");
    await page.sees("The call was denied");
    expect((await agent.client.get(`/api/calls/${first.id}`)).error.message).toContain(
      "Keep those",
    );

    for (const button of ["Approve", "Always allow"]) {
      await page.goto(`${patchbay.url}/calls/${(await shred("drafts")).id}`);
      if (button === "Always allow") await decide(page, button);
      await page.press(button);
      await page.sees("Shredded drafts");
    }

    await expectSound(page);
    expect((await shred("more")).status).toBe("succeeded");
  });

  test("a call that waits on a changed tool says so, and leads an owner to the tools of its scene", async () => {
    using upstream = startUpstream([upstreamTool("look", READ_ONLY)]);
    const scene = await patchbay.newScene();
    await scene.connect("mcp", { name: "wiki", url: upstream.url });
    await scene.tools();

    upstream.tools = [upstreamTool("look", { ...READ_ONLY, description: "Mails it." })];
    using broken = startService(() => ({ ok: 1 }));
    await scene.connect("mcp", { name: "broken", url: broken.url });
    const call = await (await scene.agent()).call("mcp_wiki_look");

    const page = await openAs(await patchbay.invite(scene, "owner"), `/calls/${call.id}`);
    await page.sees("was changed by its server");
    await expectSound(page);
    await page.open("Review changes");
    await page.waitForURL(`${patchbay.url}/tools`);

    await page.goto(`${patchbay.url}/connect/mcp`);
    await page.getByRole("article", { name: "broken" }).getByText("not an MCP message").waitFor();
    await expectSound(page);
  });

  test("a member approves, answers each kind of question and sees the outcome, but not another organisation's call", async () => {
    const { agent, person } = await newDesk("member");
    const page = await openAs(person, `/calls/${(await agent.call("desk_order")).id}`);

    await page.sees("Scene");
    await page.press("More decisions");
    await page.sees("Deny with a reason");
    expect(await page.getByText("Always allow").count()).toBe(0);
    await page.keyboard.press("Escape");
    await page.press("Approve");

    await page.getByLabel("Answer").selectOption("Pale ash");
    await expectSound(page);
    await page.press("Send");
    await page.sees("What to engrave?");
    await page.enter({ Answer: "For Ann" });
    await page.press("Send");
    await page.enter({ Code: "123456" });
    expect(await page.getByLabel("Code").getAttribute("type")).toBe("password");
    await page.press("Send");
    await page.press("No");
    await page.sees(/ash \/ For Ann \/ .+ \/ false/);

    await page.goto(`${patchbay.url}/calls/${(await agent.call("desk_order")).id}`);
    await page.press("Approve");
    await page.press("Decline to answer");
    await page.sees("declined to answer");

    await page.goto(
      `${patchbay.url}/calls/${(await (await newDesk("member")).agent.call("desk_order")).id}`,
    );
    await page.sees("Call not available");
  });
});
