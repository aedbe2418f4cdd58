import { test } from "bun:test";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { SIZES } from "../support/browser/console";
import { expectDemoToWork } from "./first-run";

describeWithChromium("the first run", () => {
  const browser = useBrowser();

  test("on a phone, the demo's link leads to a tool's result, with no key", () =>
    expectDemoToWork(browser, SIZES[0]));
});
