/** Watches the site's own requests in the browser, while the person signs in if they must. */

import { pageChanged, withBrowser } from "patchbay/browser";
import type { Response } from "playwright-core";
import { type Exchange, isSuccess } from "./exchange";
import { LARGEST_REPLY } from "./replay";
import type { Capture, MatchKind } from "./stages/match-request";
import type { StageRunner } from "./stages/runner";
import type { Template } from "./template";

/** How long to wait for a signed-in page to request its list, and for the main request after a fallback. */
const SETTLE_MS = 2_000;

const WATCHED = ["document", "xhr", "fetch"];

export function captureInBrowser(template: Template, stages: StageRunner): Promise<Capture> {
  const { platform, userInput } = template.metadata;

  return withBrowser(async (tab) => {
    const seen = new Map<MatchKind, Exchange>();
    const main = Promise.withResolvers<void>();

    const settle = (): Promise<unknown> =>
      tab.step(
        "wait for the list",
        (page) =>
          Promise.race([
            main.promise,
            page.waitForLoadState("networkidle", { timeout: SETTLE_MS }).catch(() => {}),
          ]),
        { timeoutMs: SETTLE_MS * 2 },
      );

    async function watch(response: Response): Promise<void> {
      const found = await examine(template, stages, response);
      if (!found) return;

      seen.set(found.kind, found);
      if (found.kind === "main") main.resolve();
    }

    // Replies are read at once, since a navigation discards them.
    const watching: Promise<void>[] = [];
    tab.page
      .context()
      .on("response", (response) => void watching.push(watch(response).catch(() => {})));

    await tab.open(template.authLink, "open the site");
    await settle();

    // The page may be idle while a reply is still being matched, and then nobody needs to be asked.
    await Promise.race([main.promise, Promise.all(watching), Bun.sleep(SETTLE_MS)]);

    if (seen.size === 0) {
      const then = userInput ? `Then: ${userInput.promptText}` : "Then open your list of payments.";

      await tab.handOver(`Sign in to ${platform}, if it asks. ${then}`, {
        until: () => seen.size > 0,
        isSignIn: true,
      });
      await Promise.race([main.promise, Bun.sleep(SETTLE_MS)]);
    }

    if (seen.size === 0)
      throw pageChanged(
        { name: "match the request", selector: "metadata.urlRegex" },
        "the page sent no request that fits it",
      );

    return stages.run("findCapture", template, [...seen.values()]);
  });
}

async function examine(
  template: Template,
  stages: StageRunner,
  response: Response,
): Promise<(Exchange & { kind: MatchKind }) | undefined> {
  const sent = response.request();
  const status = response.status();
  if (!WATCHED.includes(sent.resourceType()) || !(isSuccess({ status }) || status === 304))
    return undefined;

  const request = {
    method: sent.method(),
    url: sent.url(),
    headers: {},
    body: sent.postData() ?? "",
  };
  const kind = await stages.run("matchKindOf", template, request);
  if (!kind) return undefined;

  // Without its reply, the request is replayed.
  const bytes = await response.body().catch(() => new Uint8Array());

  return {
    kind,
    request: { ...request, headers: await sent.allHeaders() },
    reply: {
      status,
      headers: await response.allHeaders(),
      bytes: bytes.length > LARGEST_REPLY ? new Uint8Array() : bytes,
    },
  };
}
