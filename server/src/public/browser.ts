/** "patchbay/browser": drive a page of the server's Chromium. */

export type { Locator, Page as BrowserPage } from "playwright-core";
export { pageChanged } from "../lib/browser/failures";
export type { HandOverOptions, StepOptions, Tab } from "../lib/browser/tab";
export { withBrowser } from "../lib/browser/with-browser";
