/** What an operator writes for an answer site. "patchbay" exports these types, so this file imports none of the provider's code. */

import type { Page } from "playwright-core";

/** A link as it is read from a page. */
export interface RawSource {
  rawHref: string;
  title: string;
  citedText: string;
  imgSrc?: string | null;
}

/** A page that an answer cites. */
export interface Source {
  url: string;
  title?: string | null;
  cited_text?: string | null;
  domain?: string | null;
}

/** The second argument of every hook of an `AnswerEngine`. */
export interface AnswerHelpers {
  /** Waits for an answer that was not there before the prompt, and then until it has stopped changing. */
  waitForAnswer(selector: string, options?: { busySelector?: string }): Promise<void>;
  /** The last element that the selector finds, as Markdown. */
  markdownOf(selector: string): Promise<string>;
  /** The links to other sites in the last element that the selector finds. */
  linksIn(selector: string): Promise<RawSource[]>;
  /** Opens a panel with the last such button, and gives its links. With no button there are none. */
  linksInPanel(buttonSelector: string, panelSelector: string): Promise<RawSource[]>;
  buildSources(
    raw: RawSource[],
    keyOf?: (url: string, title: string, citedText: string) => string,
  ): Source[];
}

type Hook<Result = unknown> = (page: Page, helpers: AnswerHelpers) => Promise<Result> | Result;

/** What an engine's file exports: how to ask one AI answer site a question. */
export interface AnswerEngine {
  url: string;
  displayName: string;
  /** Its name in progress and errors. The default is `displayName`. */
  label?: string;
  skip?: boolean;
  warmupDelayMs?: number;
  requiresWarmup?: boolean;
  editorSelector?: string;
  /** Without it, the prompt is sent with Enter. */
  sendSelector?: string;
  /** Matches only when a login is needed. */
  loginSelector?: string;
  /** Matches an answer. With it, the three hooks that wait for one and read it are optional. */
  responseSelector?: string;
  /** Matches while an answer is being written. */
  busySelector?: string;
  responseTimeoutMs?: number;
  attempts?: number;
  preNavigationHook?: Hook;
  postNavigationHook?: Hook;
  checkSubmitSuccess?: (
    page: Page,
    preSubmitUrl: string,
  ) => Promise<boolean | undefined> | boolean | undefined;
  waitForResponse?: Hook;
  extractResponse?: Hook<string>;
  extractSources?: Hook<Source[]>;
  betweenPromptsHook?: Hook;
  beforeRetryHook?: Hook;
}
