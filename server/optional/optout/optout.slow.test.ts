import { afterAll, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SMTPServer } from "smtp-server";
import { answer } from "../../examples/optout/site";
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
import { freePort } from "../../test/support/wait";

const EXAMPLES = join(import.meta.dir, "../../examples/optout/definitions");
const LANTERN = readFileSync(join(EXAMPLES, "lantern.yml"), "utf8");

const ago = (days) => new Date(Date.now() - days * 86_400_000).toISOString();

const head = (slug, rest) =>
  `slug: ${slug}\nname: ${slug}\ndomain: ${slug}.example\ncategory: other\nstatutory_response_days: 30\nlegal_basis: [CCPA, GDPR]\n${rest}`;

const FILES = {
  "lantern.yml": LANTERN,
  "post.yml": head(
    "post",
    "method: postal\nopt_out_postal_address: PO Box 1\nrequires_notarization: true\nrequired_fields: [full_name]",
  ),
  "desk.yml": head(
    "desk",
    "method: manual\nnotes: Ring them.\nscan: { search_url_template: 'https://desk.example/search', result_selector: .person }",
  ),
  "inbox.yml": head(
    "inbox",
    "method: email\nopt_out_email: privacy@inbox.example\nrequired_fields: [dob, aliases, listing_url]",
  ),
  "maze.yml": head(
    "maze",
    `method: web_form
opt_out_url: https://maze.example/
steps:
  - { id: open, type: navigate, url: "https://maze.example/form?for={profile.legal_name}" }
  - { id: late, type: click, selector: "#late", timeout_ms: 400, retry: { attempts: 10, backoff_seconds: 0.1 } }
  - { id: banner, type: click, selector: "#banner", timeout_ms: 50, on_failure: skip }
  - { id: absent, type: prompt_user_if_present, selector: "#captcha", message: Never, timeout_ms: 50 }
  - { id: me, type: click, selector: "label:has-text('{name_last}')" }
  - { id: case, type: collect_input, message: "Your case number?", store_as: case }
  - id: fill
    type: form_fill
    fields:
      case: { selector: "[name=case]", value: "{state.case}/{broker.slug}/{age}" }
      state: { selector: "[name=state]", value: "{state_name}", is_select: true, force: true }
  - { id: ready, type: wait_for, frame: iframe, js_condition: "() => document.title === 'inner'" }
  - { id: code, type: sms_verification_prompt, code_selector: "[name=code]" }
  - { id: send, type: click, selector: "#renamed", timeout_ms: 50, on_failure: prompt }
  - { id: done, type: assert, url_matches: "/done\\\\?", text_contains: Thanks }
  - { id: elsewhere, type: open_in_browser, url: "https://maze.example/confirm/{submission.id}" }
  - { id: proof, type: capture, save_as: "{broker.slug}-proof.png" }`,
  ),
};

const MAZE = `<form action="/done"><label><input type="checkbox" name="me">Ada O'Neil</label><input name="case"><input name="code">
  <select name="state" hidden><option>-<option value="36">New York</select><button id="go">Go</button></form>
  <iframe srcdoc="<title>inner</title>"></iframe>
  <script>setTimeout(() => document.body.insertAdjacentHTML("beforeend", "<p id=late>Late"), 600)</script>`;

describeWithChromium("optout", () => {
  const site = { replace: {} };
  const mails = [];
  const smtpPort = freePort();

  const smtp = new SMTPServer({
    authOptional: true,
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    async onData(stream, { envelope }, done) {
      mails.push({
        to: envelope.rcptTo[0].address,
        text: (await new Response(stream).text()).replaceAll("=\r\n", ""),
      });
      done();
    },
  });
  smtp.listen(smtpPort, "127.0.0.1");
  afterAll(() => smtp.close());

  const tested = useProvider({
    providerId: "optout",
    env: { PATCHBAY_ENABLE: "optout", PATCHBAY_OPTOUT_DIR: scratchFolder(FILES) },
    service({ url, path, headers, text }) {
      if (headers.host === "maze.example") return html(path === "/form" ? MAZE : "Thanks");

      return site.replace[path]
        ? html(site.replace[path])
        : answer(new URL(url), new URLSearchParams(text));
    },
  });

  const submitting = (scene, broker) =>
    chatCalling(tested, scene, "optout_submit_request", { broker });
  const pinned = async (scene) =>
    (await scene.assets()).filter(({ type }) => type === "optout/submission");

  test("in a chat, the example's request goes once the person has picked a listing and passed its check", async () => {
    const scene = await tested.scene({ city: "Albany" });
    const scan = () => scene.result("optout_scan_broker", { broker: "lantern" });

    expect((await scene.result("optout_list_brokers")).brokers).toHaveLength(5);
    expect((await scene.browse("broker")).items).toHaveLength(5);
    expect(await scan()).toMatchObject({ isListed: true, results: 2, matches: 1 });

    using chat = await submitting(scene, "lantern");
    const checking = await scene.answer(chat.call, "1");
    await scene.useScreen(checking, await clickOn(tested.server, "[name=person]"));
    await scene.answer(checking, true);

    expect(await chat.told()).toContain("does not show that anything was removed");
    expect(tested.requests.findLast(({ method }) => method === "POST").text).toBe(
      "url=http%3A%2F%2F127.0.0.1%3A4761%2Fperson%2F1&email=ada%40example.com&person=on",
    );

    const [asset] = await pinned(scene);
    const submission = asset.id;
    const { result } = await scene.call("optout_get_submission", { submission, screenshot: true });

    expect(result.content[1]).toMatchObject({ type: "image", mimeType: "image/jpeg" });
    expect((await scene.check(asset)).health.reason).toBe("Sent, and within the deadline");
    expect((await scene.browse("submission")).items).toHaveLength(1);

    await scene.result("optout_record_outcome", { submission, status: "confirmed" });
    await scan();
    expect((await scene.check(asset)).health).toEqual({
      status: "red",
      reason: "A scan has found the listing again",
    });
  });

  test("in a chat, a browser dies, and then a changed page is named and its request is kept as unfinished", async () => {
    const scene = await tested.scene();

    using dying = await submitting(scene, "lantern");
    await killBrowser(tested.server);
    expect(await dying.told()).toContain("browser_stopped");
    expect(await pinned(scene)).toEqual([]);

    site.replace["/done"] = "<h1>We have moved</h1>";
    using changed = await submitting(scene, "lantern");
    const failed = await scene.answer(await scene.answer(changed.call, "1"), true);
    site.replace = {};

    expect(failed.error).toMatchObject({
      code: "outcome_unknown",
      message: expect.stringContaining(
        '"check" failed at h1: it should have "Request received", and reads "We have moved"',
      ),
    });
    await expectScreenshot(tested.server, failed);
    expect((await scene.result("optout_list_submissions")).submissions).toMatchObject([
      { status: "unfinished", health: "yellow" },
    ]);
  });

  test("a scan takes no results for a removal only when the page says that it has none", async () => {
    const scene = await tested.scene();
    const scan = (broker) => scene.call("optout_scan_broker", { broker });
    const isListed = async (broker) =>
      JSON.parse((await scan(broker)).result.content[0].text).isListed;
    const { limits } = tested.server.app.config;
    const usual = limits.browserStepMs;

    site.replace["/search"] = '<p class="nobody">None</p>';
    expect(await isListed("lantern")).toBe(false);

    await scene.result("optout_submit_request", { broker: "desk" });
    site.replace["/search"] = "<p class=card>Ada O'Neil</p>";
    limits.browserStepMs = 200;
    const [changed, unsure] = [await scan("lantern"), await isListed("desk")];
    limits.browserStepMs = usual;
    site.replace = {};

    expect([changed.error.code, unsure]).toEqual(["page_changed", null]);
    expect((await scene.result("optout_list_submissions")).submissions[0].lastScan).toBeUndefined();
  });

  test("every further step and key does what it says", async () => {
    const scene = await tested.scene({ dob: "1980-01-01" });

    let call = await scene.call("optout_submit_request", { broker: "maze" });
    call = await scene.answer(call, "C-7");
    expect(call.question.kind).toBe("code");

    call = await scene.answer(call, "918273");
    await scene.useScreen(call, await clickOn(tested.server, "#go"));
    call = await scene.answer(call, true);
    expect(call.question.links[0].url).toMatch(/^https:\/\/maze.example\/confirm\/[\w-]{36}$/);

    call = await scene.answer(call, true);
    expect(JSON.parse(call.result.content[0].text)).toMatchObject({
      status: "sent",
      screenshot: "maze-proof",
    });
    expect(tested.requests.map(({ query }) => query)).toEqual([
      { for: "Ada O'Neil" },
      {
        me: "on",
        case: `C-7/maze/${new Date().getUTCFullYear() - 1980}`,
        code: "918273",
        state: "36",
      },
    ]);
  });

  test("a mail goes through SMTP with only what the broker demands, and never with a password in the clear", async () => {
    const fields = {
      smtp_host: "127.0.0.1",
      smtp_port: smtpPort,
      dob: "1980-02-03",
      aliases: "Ada Quay",
      phone: "2125550100",
    };
    const send = async (more) => {
      const scene = await tested.scene({ ...fields, ...more });
      const call = await scene.call("optout_submit_request", { broker: "inbox" });

      return call.question ? scene.answer(call, "https://inbox.example/ada") : call;
    };

    expect((await send({ dob: "" })).error.message).toBe(
      "inbox needs what the profile lacks: Date of birth.",
    );
    expect((await send({ is_own: false })).error.message).toContain("their own");
    expect((await send({ smtp_user: "ada" })).status).toBe("failed");
    expect(mails).toEqual([]);

    expect((await send()).status).toBe("succeeded");
    expect(mails).toMatchObject([{ to: "privacy@inbox.example" }]);
    expect(mails[0].text).toContain("under the CCPA and GDPR");
    expect(mails[0].text).toEndWith(
      "Name: Ada O'Neil\r\nDate of birth: 1980-02-03\r\nOther names: Ada Quay\r\nListing: https://inbox.example/ada\r\n",
    );
  });

  test("post and manual brokers give instructions, and the deadline starts when the person has sent them", async () => {
    const scene = await tested.scene();
    const letter = await scene.result("optout_submit_request", { broker: "post" });

    expect(letter).toMatchObject({
      status: "to_send",
      sendTo: "PO Box 1",
      include: ["Name", "A notary's seal"],
    });
    expect(await scene.result("optout_submit_request", { broker: "desk" })).toMatchObject({
      brokerNotes: "Ring them.",
    });
    expect(
      await scene.result("optout_record_outcome", {
        submission: letter.submission,
        status: "sent",
      }),
    ).toMatchObject({
      due: ago(-30).slice(0, 10),
    });

    expect(tested.requests).toEqual([]);
    expect(
      (await scene.check((await scene.assets()).find(({ type }) => type === "optout/account")))
        .health.reason,
    ).toBe("Ready");
    expect(tested.untested()).toEqual([]);
  });
});
