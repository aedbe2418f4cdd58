/** Finds and starts the system's Chromium. Playwright is imported lazily, to save memory. */
import type { Browser } from "playwright-core";
import { messageOf, PatchbayError } from "../../lib/errors";
import type { Config } from "../../platform/config";

/** The headless shell comes first: it is the same engine, and starts faster. */
const PROGRAMS = [
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome-stable",
  "google-chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

/** Disables DNS and UDP, so that all traffic goes through each context's proxy. */
const PROXY_ONLY_FLAGS = [
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
  "--webrtc-ip-handling-policy=disable_non_proxied_udp",
  "--disable-quic",
];

/** Other environment variables are withheld, since they may contain the server's keys. */
const INHERITED_VARIABLES = [
  "PATH",
  "HOME",
  "TMPDIR",
  "LANG",
  "TZ",
  "FONTCONFIG_PATH",
  "LD_LIBRARY_PATH",
];

type Settings = Pick<Config, "browserPath" | "browserSandbox">;

function findChromium({ browserPath }: Settings): string {
  const found = (browserPath ? [browserPath] : PROGRAMS)
    .map((name) => Bun.which(name))
    .find(Boolean);
  if (found) return found;

  throw new PatchbayError(
    "not_configured",
    browserPath
      ? `PATCHBAY_BROWSER names ${browserPath}, which is not a program.`
      : "This needs Chromium, and the server has none.",
    {
      suggestion:
        "The operator can install it (on Debian: apt-get install chromium), or name one in PATCHBAY_BROWSER.",
    },
  );
}

export async function launchChromium(settings: Settings): Promise<Browser> {
  const executablePath = findChromium(settings);
  const { chromium } = await import("playwright-core");

  try {
    return await chromium.launch({
      executablePath,
      args: PROXY_ONLY_FLAGS,
      chromiumSandbox: settings.browserSandbox,
      env: Object.fromEntries(
        INHERITED_VARIABLES.flatMap((name) =>
          process.env[name] ? [[name, process.env[name]]] : [],
        ),
      ),
      // The server handles signals itself. If it is killed, Chromium exits when their pipe closes.
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
    });
  } catch (thrown) {
    const log = messageOf(thrown);

    if (
      settings.browserSandbox &&
      /sandbox(ing)? failed|no usable sandbox|without --no-sandbox/i.test(log)
    ) {
      throw new PatchbayError("not_configured", "Chromium could not start its sandbox.", {
        suggestion:
          "The operator can run Patchbay as a user other than root, with user namespaces allowed, or set PATCHBAY_BROWSER_SANDBOX=false.",
      });
    }

    throw new PatchbayError("browser_stopped", `Chromium did not start: ${log.split("\n")[0]}`, {
      retryable: true,
    });
  }
}
