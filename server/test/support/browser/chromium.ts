import { afterAll, beforeAll } from "bun:test";
import { chromium } from "playwright-core";
import { describeWith } from "../needs";

const wholeBrowser = ["chromium", "chromium-browser", "google-chrome"]
  .map((name) => Bun.which(name))
  .find(Boolean);

/** The headless shell starts faster, but has no notifications and installs no web app. */
const lightBrowser = Bun.which("chromium-headless-shell") ?? wholeBrowser;

export const describeWithChromium = (title, body) =>
  describeWith("Chromium", wholeBrowser, title, body);

/** One browser for the group of tests that calls this. No name resolves in it, so it stays on loopback. */
export function useBrowser({ whole = false } = {}) {
  const state = {};

  beforeAll(async () => {
    state.browser = await chromium.launch({
      executablePath: whole ? wholeBrowser : lightBrowser,
      args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
  });
  afterAll(() => state.browser.close());

  return {
    /** With no cookies, and a phone by default. `problems` gathers its errors, but for the 4xx answers in `refusals`. */
    async newPage({ width, height, colorScheme } = { width: 390, height: 844 }) {
      const page = await state.browser.newPage({ viewport: { width, height }, colorScheme });
      const problems = [];
      const refusals = [];

      page.setDefaultTimeout(20_000);

      page.on("pageerror", (error) => problems.push(error.message));
      page.on("console", (message) => {
        if (message.type() !== "error") return;

        const [, status] = /status of (4\d\d)/.exec(message.text()) ?? [];

        if (status) refusals.push(`${status} ${new URL(message.location().url).pathname}`);
        else problems.push(message.text());
      });

      return Object.assign(page, {
        problems,
        refusals,
        [Symbol.asyncDispose]: () => page.context().close(),
        open: (name, within = page) => within.getByRole("link", { name, exact: true }).click(),
        press: (name, within = page) => within.getByRole("button", { name, exact: true }).click(),
        sees: (text) => page.getByText(text).first().waitFor(),

        async enter(fields, within = page) {
          for (const [label, value] of Object.entries(fields))
            await within.getByLabel(label, { exact: true }).fill(value);
        },
      });
    },
  };
}
