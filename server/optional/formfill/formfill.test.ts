import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { answer } from "../../examples/formfill/site";
import { useProvider } from "../../src/test-utils";
import {
  chatCalling,
  clickOn,
  expectScreenshot,
  html,
  killBrowser,
} from "../../test/support/browser/browser-providers";
import { describeWithChromium } from "../../test/support/browser/chromium";
import { scratchFolder } from "../../test/support/scratch";
import { until } from "../../test/support/wait";
import formfill from ".";

const EXAMPLES = join(import.meta.dir, "../../examples/formfill/definitions");
const EXAMPLE = readFileSync(join(EXAMPLES, "bay.yml"), "utf8");

const ODD = {
  id: "odd",
  host: "odd.example",
  formUrl: "https://odd.example/form",
  waitForSelector: "#complaint",
  hydrationDelayMs: 200,
  textFieldMappings: [
    { labels: ["employer"], from: "location|meta.companyName" },
    { labels: ["short"], from: "jobTitle" },
    { labels: ["secret"], from: "complainant.email" },
    { labels: ["phone"], from: "complainant.phone" },
  ],
  inputMappings: [
    { name: "paid", option: "No" },
    { name: "paid", option: "Maybe" },
    { name: "size", option: "large" },
    { name: "send", option: "Send" },
  ],
};

const ODD_FORM = `<form id="complaint" method="post"><table>
  <tr><td>Employer's address</td><td><input name="address"></td></tr>
  <tr><td>Employer *</td><td><input name="employer"></td></tr>
  <tr><td><input type="radio" name="paid" value="1"></td><td>Not sure</td></tr>
  <tr><td><input type="radio" name="paid" value="2" onchange="form.submit()"></td><td>No, never</td></tr></table>
  <input aria-label="Short" name="short" maxlength="3"><label>Secret <input type="password" hidden></label>
  <select name="size"><option>Small<option>Large</select><input type="submit" name="send" value="Send"></form>`;

test("an adapter with code, an unknown value or another's host is refused, with its line and a fix", async () => {
  const folder = scratchFolder({
    "a.yml": EXAMPLE,
    "b.yml": EXAMPLE,
    "c.js": `export const cAdapter = ${JSON.stringify(ODD).replace('"#complaint"', "() => 1")};`,
    "d.json": JSON.stringify(
      { ...ODD, textFieldMappings: [{ labels: ["x"], from: "complainant.shoe" }] },
      null,
      2,
    ),
    "e.json": JSON.stringify({ ...ODD, host: "other.example" }, null, 2),
  });
  const { message } = await formfill({ read: () => folder }).catch((error) => error);

  expect(message.replaceAll(`${folder}/`, "").split("\n")).toEqual([
    "b.yml:3: host: the adapter a has it too. Keep one adapter for each host.",
    expect.stringContaining("c.js:1: waitForSelector: it is not text."),
    expect.stringContaining(
      "d.json:12: textFieldMappings[0].from: it names a value that is not known.",
    ),
    "e.json:3: host: it is not the host of formUrl. Write odd.example.",
  ]);
});

describeWithChromium("formfill", () => {
  const site = { oddForm: ODD_FORM };

  const tested = useProvider({
    providerId: "formfill",
    env: {
      PATCHBAY_ENABLE: "formfill",
      PATCHBAY_FORMFILL_DIR: scratchFolder({
        "bay.yml": EXAMPLE,
        "odd.js": `export const oddAdapter = ${JSON.stringify(ODD)};`,
      }),
    },
    accountFields: { firstName: "Ada", lastName: "O'Neil", email: "ada@example.com", state: "NY" },
    service: ({ url, method, headers, bytes }) =>
      headers.host === "odd.example"
        ? html(site.oddForm)
        : answer(
            new Request(url, { method, headers, body: method === "POST" ? bytes : undefined }),
          ),
  });

  const POSTING = {
    url: "http://127.0.0.1:4762/posting?from=feed",
    jobTitle: "Café lead (nights)",
    companyName: "Quay & Co",
  };
  const filling = (scene, form) =>
    chatCalling(tested, scene, "formfill_fill_form", { form, ...POSTING });
  const posts = () => tested.requests.filter(({ method }) => method === "POST");

  test("in a chat, the example's form is filled in, and goes only when the person submits it", async () => {
    const scene = await tested.scene();
    using chat = await filling(scene, "http://127.0.0.1:4762/complaint");
    const { message, links } = chat.call.question;

    expect(message).toContain("• The posting by Quay & Co had no pay range");
    expect(message).toContain("Not filled in:\n• about you: phone");
    expect(links).toEqual([
      { label: "Business register", url: "https://register.example/", copy: "Quay & Co" },
      { label: "Web search", url: "https://duckduckgo.com/?q=Quay+%26+Co+head+office" },
      { label: "The law", url: "https://law.example/pay" },
    ]);
    expect(posts()).toEqual([]);

    await scene.useScreen(chat.call, await clickOn(tested.server, "button"));
    const { bytes, headers } = await until(() => posts()[0]);
    const { evidence, ...sent } = Object.fromEntries(
      await new Response(bytes, { headers }).formData(),
    );

    expect((await evidence.text()).slice(0, 5)).toBe("%PDF-");
    expect(sent).toEqual({
      yourName: "Ada O'Neil",
      email: "ada@example.com",
      phone: "",
      state: "NY",
      employerName: "Quay & Co",
      role: "applicant",
      range: "no",
      why: "The posting gives no pay range.",
      comments: "Job title Cafe lead nights\r\nSource 127.0.0.14762/posting",
    });

    await scene.answer(chat.call, true);
    expect(JSON.parse(await chat.told())).toMatchObject({
      filled: expect.arrayContaining(["upload", "range: No"]),
      notFilled: [
        { field: "about you: phone", reason: "There is no value for complainant.phone." },
      ],
      lastPage: expect.stringContaining("Complaint received"),
    });
  });

  test("a form that submits itself is blocked, and each field that was not filled has its reason", async () => {
    const scene = await tested.scene();
    const call = await scene.call("formfill_fill_form", { form: "odd.example", ...POSTING });
    const [page] = (await tested.server.app.runtime.browsers.running).browser.contexts()[0].pages();

    expect(await page.evaluate("Object.fromEntries(new FormData(complaint))")).toMatchObject({
      address: "",
      employer: "Quay & Co",
      paid: "2",
      size: "Large",
    });

    expect(JSON.parse((await scene.answer(call)).result.content[0].text)).toEqual({
      filled: ["paid: No", "size: large", "employer"],
      notFilled: [
        { field: "paid: Maybe", reason: "Its options are: Not sure, No, never." },
        { field: "send: Send", reason: "The form has no choice of that name." },
        { field: "short", reason: "The page cut or changed what was entered." },
        { field: "secret", reason: 'No field has the label "secret".' },
        { field: "phone", reason: "There is no value for complainant.phone." },
      ],
      stoppedSubmits: 1,
      review: "abandoned",
      submitted: "no",
    });
    expect(posts()).toEqual([]);
  });

  test("in a chat, a browser dies, and then a changed page is named", async () => {
    const scene = await tested.scene();
    const { limits } = tested.server.app.config;

    using dying = await filling(scene, "odd.example");
    await killBrowser(tested.server);
    expect(await dying.told()).toContain("The browser stopped");

    site.oddForm = "<p>We have moved</p>";
    const usual = limits.browserStepMs;
    limits.browserStepMs = 200;
    using changed = await filling(scene, "odd.example");
    limits.browserStepMs = usual;

    expect(await changed.told()).toContain('The step "wait for the form" failed at #complaint');
    await expectScreenshot(tested.server, changed.call);
  });

  test("a form's fields are listed in an adapter's terms", async () => {
    const scene = await tested.scene();
    const { textFields, ...rest } = await scene.result("formfill_list_fields", {
      url: "http://127.0.0.1:4762/complaint",
    });

    expect(textFields).toContainEqual({
      label: "Name",
      section: "The employer",
      tag: "input",
      name: "employerName",
    });
    expect(textFields).toContainEqual(expect.objectContaining({ name: "why", isHidden: true }));
    expect(rest).toEqual({
      host: "127.0.0.1:4762",
      choices: [
        {
          name: "role",
          prompt: "What are you to this employer?",
          options: ["Employee", "Applicant"],
        },
        { name: "range", prompt: "Did the posting give a pay range?", options: ["Yes", "No"] },
      ],
      fileInputs: [{ name: "evidence", id: "", accept: ".pdf" }],
    });

    expect((await scene.result("formfill_list_forms")).forms).toHaveLength(2);
    expect((await scene.browse("form")).items).toHaveLength(2);
    expect(
      (await scene.call("formfill_fill_form", { form: "x.example", ...POSTING })).error.suggestion,
    ).toContain("odd.example");

    await scene.check((await scene.assets())[0]);
    expect(tested.untested()).toEqual([]);
  });
});
