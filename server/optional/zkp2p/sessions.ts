/** A login at one template's site. It is stored in the account's memory, which is encrypted. */

import { accountMemory, hideSecret, PatchbayError } from "patchbay";
import { withBrowser } from "patchbay/browser";
import type { Listing } from "./claim";
import type { Send } from "./exchange";
import { hasLogin, hideHeaders, replayable } from "./headers";
import { sendFromPage, sendFromServer } from "./replay";
import { captureInBrowser } from "./sign-in";
import { StageFailure } from "./stage-failure";
import type { Row } from "./stages/list";
import type { Capture } from "./stages/match-request";
import { StageRunner } from "./stages/runner";
import { partsOf, type Template } from "./template";

export interface Site {
  key: string;
  template: Template;
}

interface Login extends Capture {
  from: "browser" | "har";
}

/** No reply is kept: only the columns of the last list. */
export interface Session extends Omit<Login, "listReply"> {
  rows: Row[];
  listedAt: string;
}

type Work<T> = (listing: Listing) => Promise<T> | T;

export const EXPORT_WITH_COOKIES =
  "Browsers leave cookies out unless the export is one with sensitive data.";

export function getSession(key: string): Promise<Session | undefined> {
  return accountMemory().get(`session ${key}`);
}

/**
 * Runs work on the list as it is now. With no login, or one from the browser that has expired, it
 * opens the site.
 */
export async function withListing<T>(site: Site, mustSignIn: boolean, work: Work<T>): Promise<T> {
  using stages = new StageRunner();
  const session = mustSignIn ? undefined : await getSession(site.key);

  if (session) {
    let wasListed = false;

    try {
      return await withLogin(site, stages, session, (listing) => {
        wasListed = true;

        return work(listing);
      });
    } catch (thrown) {
      if (wasListed || session.from === "har" || !mayHaveLapsed(thrown)) throw thrown;
    }
  }

  const capture = await captureInBrowser(site.template, stages);

  return await withLogin(site, stages, { ...capture, from: "browser" }, work);
}

/** Takes the login and the list from a HAR file. It asks the site only if the file lacks the list. */
export async function importHar(site: Site, bytes: Uint8Array): Promise<Listing> {
  using stages = new StageRunner();
  const capture = await stages.run("captureInHar", site.template, bytes);
  const stored = await getSession(site.key);

  if (
    stored &&
    hasLogin(site.template, stored.request.headers) &&
    !hasLogin(site.template, capture.request.headers)
  ) {
    throw new PatchbayError(
      "invalid_input",
      "The file has no secret header, so the stored login was kept.",
      { field: "file", suggestion: EXPORT_WITH_COOKIES },
    );
  }

  return await withLogin(site, stages, { ...capture, from: "har" }, (listing) => listing);
}

/** Many sites answer an expired login with their sign-in page and a 200. */
function mayHaveLapsed(thrown: unknown): boolean {
  return (
    thrown instanceof StageFailure ||
    (thrown instanceof PatchbayError && thrown.code === "credential_rejected")
  );
}

function withLogin<T>(
  { key, template }: Site,
  stages: StageRunner,
  login: Login,
  work: Work<T>,
): Promise<T> {
  const { from, request, listRequest } = login;

  hideHeaders(
    partsOf(template).map(({ part }) => part),
    request.headers,
  );

  async function list(send: Send): Promise<T> {
    const reply =
      login.listReply ??
      (await send({ ...listRequest, headers: replayable(listRequest.headers, listRequest.body) }));
    const rows = await stages.run("listTransactions", template, reply);

    const session: Session = {
      from,
      request,
      listRequest,
      rows,
      listedAt: new Date().toISOString(),
    };
    await accountMemory().set(`session ${key}`, session);

    return work({ template, source: { request, reply }, rows, send, stages, hide: hideSecret });
  }

  if (from === "har" || !template.metadata.shouldReplayRequestInPage) return list(sendFromServer);

  return withBrowser(async (tab) => {
    await tab.open(template.authLink, "open the site");

    return list(sendFromPage(tab));
  });
}
