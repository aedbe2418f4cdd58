import { messageOf, PatchbayError } from "../errors";
import { requireScope } from "../scope/provider-scope";
import { browserStopped, isBrowserGone } from "./failures";
import { loadLogin, saveLogin } from "./login-state";
import { Tab } from "./tab";

/**
 * Runs work in a page of the server's Chromium. The page is the account's alone, begins with the login
 * that its last call left, and reaches only what the outbound guard allows.
 *
 * @example
 * const title = await withBrowser(async (tab) => {
 *   await tab.open("https://tides.example/today");
 *
 *   return tab.step("read the heading", (page) => page.locator("h1").innerText());
 * });
 */
export async function withBrowser<T>(work: (tab: Tab) => Promise<T>): Promise<T> {
  const scope = requireScope("withBrowser");
  const login = await loadLogin(scope);

  await using lease = await scope.openBrowser(login);
  let tab: Tab | undefined;

  try {
    tab = new Tab(await lease.context.newPage(), lease, scope);

    return await work(tab);
  } catch (thrown) {
    if (isBrowserGone(lease, thrown) && !(thrown instanceof PatchbayError))
      throw browserStopped("before the work was done");

    const wasDeclined =
      thrown instanceof PatchbayError && ["denied", "expired"].includes(thrown.code);
    if (!wasDeclined && !scope.signal.aborted) await tab?.keepScreenshot();

    throw thrown;
  } finally {
    if (!lease.lost.aborted && !scope.signal.aborted) {
      // The work's own outcome matters more than the next call's login.
      await lease.context
        .storageState()
        .then((state) => saveLogin(scope, login, state))
        .catch((thrown: unknown) =>
          scope.warn(`A browser's login was not kept: ${messageOf(thrown)}`),
        );
    }
  }
}
