/** What every kind of board can do. */

import { HttpError } from "patchbay";
import type { Tab } from "patchbay/browser";

export interface Job {
  /** The board's id, `#`, and the board's own id for the job. */
  id: string;
  title: string;
  url: string;
  company?: string;
  location?: string;
  postedAt?: string;
  /** An ISO date after which it takes no applications. */
  closesAt?: string;
  snippet?: string;
  salary?: string;
  workType?: string;
  tags?: string[];
}

export type Posting =
  | (Partial<Job> & { status: "open"; url: string; applyUrl?: string; description: string })
  | { status: "closed"; reason: string };

export interface Search {
  keywords: string;
  location: string;
}

/** How an application begins on a board, and how its pages are told apart. */
export interface Application {
  loginUrl?: string;
  start(tab: Tab): Promise<unknown>;
  isExternalPortalUrl(url: string): Promise<boolean> | boolean;
  isConfirmationPage?(text: string): Promise<boolean>;
  detectPortalType?(url: string): Promise<string | null | undefined>;
}

export interface Board {
  id: string;
  name: string;
  /** Every open job that matches. */
  search(search: Search): Promise<Job[]>;
  /** Returns `closed` only when the board says so. Throws if the board cannot be reached. */
  read(key: string): Promise<Posting>;
  /** Undefined for a closed job. */
  application(key: string): Promise<Application | undefined>;
}

export const TAKEN_DOWN: Posting = { status: "closed", reason: "The board no longer has it" };

export function isGone(status: number): boolean {
  return status === 404 || status === 410;
}

export async function unlessGone<T>(asking: Promise<T>): Promise<T | undefined> {
  try {
    return await asking;
  } catch (thrown) {
    if (thrown instanceof HttpError && isGone(thrown.status)) return undefined;

    throw thrown;
  }
}

/** For a board whose form is simply a page. `domain` is where the board itself lives. */
export function applicationAt(posting: Posting, domain: string): Application | undefined {
  if (posting.status === "closed") return undefined;

  return {
    start: (tab) => tab.open(posting.applyUrl ?? posting.url, "open the application"),
    isExternalPortalUrl: (url) => !isOn(url, domain),
  };
}

export function isOn(url: string, domain: string): boolean {
  return `.${URL.parse(url)?.hostname}`.endsWith(`.${domain}`);
}
