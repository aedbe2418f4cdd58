/** Takes an application as far as its form, which the person completes and submits. */

import { shorten } from "patchbay";
import { type Tab, withBrowser } from "patchbay/browser";
import type { Page } from "playwright-core";
import { type Application, isOn } from "./board";
import { isLoginUrl, signIn } from "./login";

export type Stage = "login" | "form" | "externalPortal" | "confirmation" | "unknown";

export interface Sighting {
  stage: Stage;
  url: string;
  portalType?: string;
}

export interface Resume {
  name: string;
  mimeType: string;
  buffer: Buffer;
}

const FIELDS = "input:not([type=search], [type=submit], [type=button]), textarea, select";
const CONFIRMATION =
  /thanks?( you)? for (applying|your application)|application (has been |was )?(successfully )?(submitted|received)/i;

const PORTALS: Record<string, string> = {
  "myworkdayjobs.com": "workday",
  "workday.com": "workday",
  "greenhouse.io": "greenhouse",
  "lever.co": "lever",
  "ashbyhq.com": "ashby",
  "icims.com": "icims",
  "smartrecruiters.com": "smartrecruiters",
  "taleo.net": "taleo",
};

export function apply(application: Application, resume?: Resume): Promise<Sighting> {
  return withBrowser(async (tab) => {
    const look = (): Promise<Sighting> => inspect(tab, application);

    await application.start(tab);
    let first = await look();

    if (first.stage === "login") {
      await signIn(tab, async () => !["login", "externalPortal"].includes((await look()).stage));
      first = await look();

      // After a login, some boards continue to the form and others lose track of the job.
      if (first.stage === "unknown") {
        await application.start(tab);
        first = await look();
      }
    }

    if (first.stage === "login" || first.stage === "confirmation") return first;
    if (resume) offerResume(tab, resume);

    await tab.handOver(
      `Complete the application on ${new URL(first.url).host}, and submit it yourself.${resume ? " A button that asks for a file gets your résumé." : ""}`,
      {
        until: async () => (await look()).stage === "confirmation",
      },
    );

    await tab.keepScreenshot();

    return look();
  });
}

async function inspect(tab: Tab, application: Application): Promise<Sighting> {
  const { address, text, hasFields, hasPassword } = await tab.step("read the page", async (own) => {
    // A button may have opened the application in a new tab.
    const page = own.context().pages().at(-1) ?? own;
    const shows = async (selector: string): Promise<boolean> =>
      (await page.locator(selector).filter({ visible: true }).count()) > 0;

    await page.waitForLoadState("domcontentloaded");

    return {
      text: await page.locator("body").innerText(),
      hasFields: await shows(FIELDS),
      hasPassword: await shows("input[type=password]"),
      address: page.url(),
    };
  });

  // A query may contain a session's token, or what the person typed.
  const url = shorten(address.replace(/[?#].*/, ""), 2000);
  // A page with fields is no confirmation, even if it says "thank you".
  const looksConfirmed = !hasFields && CONFIRMATION.test(text);

  if (isLoginUrl(address, application.loginUrl)) return { stage: "login", url };

  if (await application.isExternalPortalUrl(address)) {
    const known = Object.entries(PORTALS).find(([domain]) => isOn(address, domain))?.[1];
    const portalType = (await application.detectPortalType?.(address)) ?? known ?? "other";

    return { stage: looksConfirmed ? "confirmation" : "externalPortal", url, portalType };
  }

  if ((await application.isConfirmationPage?.(text)) ?? looksConfirmed)
    return { stage: "confirmation", url };
  if (hasPassword) return { stage: "login", url };

  return { stage: hasFields ? "form" : "unknown", url };
}

function offerResume(tab: Tab, resume: Resume): void {
  const context = tab.page.context();

  // A file chooser whose page has closed needs no answer.
  const answer = (page: Page): Page =>
    page.on("filechooser", (chooser) => chooser.setFiles(resume).catch(() => {}));

  context.pages().forEach(answer);
  context.on("page", answer);
}
