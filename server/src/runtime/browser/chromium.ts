/** Finds and starts the system's Chromium. The driver is loaded only now, so a server with no use for it pays nothing. */
import type { Browser } from "playwright-core";
import { messageOf, PatchbayError } from "../../lib/errors";
import type { Config } from "../../platform/config";

/** The headless shell comes first: it is the same engine, and starts with far less work. */
const PROGRAMS = [
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome-stable",
  "google-chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

/** Each context's proxy is the only way out: no name resolves, and nothing goes by UDP. */
const NO_OTHER_WAY_OUT = [
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
  "--webrtc-ip-handling-policy=disable_non_proxied_udp",
  "--disable-quic",
];

/** The rest of the environment holds the server's keys. */
const PASSED_ON = ["PATH", "HOME", "TMPDIR", "LANG", "TZ", "FONTCONFIG_PATH", "LD_LIBRARY_PATH"];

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
      args: NO_OTHER_WAY_OUT,
      chromiumSandbox: settings.browserSandbox,
      env: Object.fromEntries(
        PASSED_ON.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : [])),
      ),
      // The server drains first. If it is killed, Chromium ends with the pipe that joins them.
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
