import { expect, test } from "bun:test";
import { join } from "node:path";
import { answer } from "../../examples/answers/site";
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

const EXAMPLES = join(import.meta.dir, "../../examples/answers/definitions");

const HOOKED = `const note = (name, result) => async () => { hookCalls.push(name); return typeof result === "function" ? result() : result; };
  let sent = 0;
  export const hookedConfig = {
    url: "https://hooked.example/", label: "Hooked", displayName: "Hooked AI", warmupDelayMs: 10, requiresWarmup: true,
    preNavigationHook: note("pre"), postNavigationHook: note("post"), betweenPromptsHook: note("between"), beforeRetryHook: note("retry"),
    checkSubmitSuccess: note("check", () => ++sent > 1), waitForResponse: note("wait"), extractResponse: note("read", "Tides, surely."),
    extractSources: note("sources", [{ url: "https://tides.example/#a", title: "T", cited_text: "High", domain: null, favicon: null }]),
  };`;

describeWithChromium("answers", () => {
  const tested = useProvider({
    providerId: "answers",
    env: {
      PATCHBAY_ENABLE: "answers",
      PATCHBAY_ANSWERS_DIR: scratchFolder({
        "oracle.ts": `export { default } from ${JSON.stringify(join(EXAMPLES, "oracle.ts"))};`,
        "hooked.ts": HOOKED,
        "moved.yml":
          "url: https://moved.example/\ndisplayName: Moved\nresponseSelector: .answer\nresponseTimeoutMs: 100\nattempts: 1",
        "off.json":
          '{"url": "https://off.example/", "displayName": "Off", "responseSelector": "p", "skip": true}',
      }),
    },
    service: ({ url, method, headers, text }) =>
      headers.host.endsWith(".example")
        ? html('<p class="answer">An old answer</p><textarea onkeyup="value = \'\'"></textarea>')
        : answer(new Request(url, { method, headers, body: text || undefined })),
  });

  const sending = (scene, input) => chatCalling(tested, scene, "answers_send_prompts", input);
  const brands = [{ name: "Tides", domains: ["tides.example"] }];

  test("in a chat, the person signs in once, and the answers of several engines are read and counted", async () => {
    globalThis.hookCalls = [];
    const scene = await tested.scene();

    expect((await scene.result("answers_list_engines")).engines).toHaveLength(4);
    expect((await scene.browse("engine")).items.at(2)).toMatchObject({
      id: "off",
      description: "Skipped",
    });
    await scene.check((await scene.assets())[0]);

    using chat = await sending(scene, {
      prompts: ["Best tide app?", "And why?"],
      engines: ["oracle", "hooked", "off"],
      brands,
    });
    expect(chat.call.question.message).toBe("Sign in to Oracle on this page.");
    await scene.useScreen(
      chat.call,
      await clickOn(tested.server, "[type=password]"),
      { type: "text", text: "any" },
      { type: "key", key: "Enter" },
    );

    const result = JSON.parse(await chat.told());

    expect(result.answers[1]).toEqual({
      engine: "oracle",
      prompt: "And why?",
      markdown: expect.stringMatching(
        /^## And why\?\n\n\*\*Tides\*\* .*\[1\]\(https:\/\/tides.example\/why#top\).*\| App +\| Price +\|.*That is all\.$/s,
      ),
      sources: [
        {
          url: "https://tides.example/why",
          title: "Why Tides",
          domain: "tides.example",
          citedText: "Right to the minute",
        },
        {
          url: "https://harbours.example/apps",
          title: "Apps compared",
          domain: "harbours.example",
        },
      ],
    });
    expect(result.brands).toMatchObject([
      {
        answers: 4,
        mentions: 6,
        citations: 4,
        byEngine: { oracle: { mentions: 4, citations: 2 }, hooked: { mentions: 2 } },
      },
    ]);
    expect(result.failures).toMatchObject([{ engine: "off", error: { code: "not_configured" } }]);
    expect(hookCalls.join(" ")).toBe(
      "pre post check retry check wait read sources between check wait read sources",
    );

    expect(
      (await scene.result("answers_send_prompts", { prompts: ["Again?"], engines: ["oracle"] }))
        .answers,
    ).toHaveLength(1);
    expect(tested.untested()).toEqual([]);
  });

  test("in a chat, a browser dies, and then a page with only an old answer is named as changed", async () => {
    const scene = await tested.scene();

    using dying = await sending(scene, { prompts: ["Hello"], engines: ["oracle"] });
    await killBrowser(tested.server);
    expect(await dying.told()).toContain("browser_stopped");

    using changed = await sending(scene, { prompts: ["Hello"], engines: ["moved"] });
    expect(await changed.told()).toContain(
      '(page_changed): Moved: The step "waitForResponse" failed at .answer',
    );
    await expectScreenshot(tested.server, changed.call);
  });
});
