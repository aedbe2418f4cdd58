/** What a browser can do as a device. Each failure is worded for a model to pass on. */
import type { Tool } from "../api/contract";

/** Asks the person. Their tap is the user gesture that some browsers require. */
export type AskForTap = (question: string) => Promise<boolean>;

export interface Ability {
  description: string;
  /** The toast that is shown afterwards. */
  done: string;
  isOffered(): boolean;
  /** Shows the browser's permission prompt, and returns false if it is denied. */
  permit(): Promise<boolean>;
  run(input: Record<string, unknown>, askForTap: AskForTap): Promise<string>;
}

const LOCATE_MS = 30_000;

const ABILITIES: Record<string, Ability> = {
  get_location: {
    description: "Shares this device's location",
    done: "Your location was shared.",
    isOffered: () => "geolocation" in navigator,

    async permit() {
      const state = await stateOf("geolocation");
      if (state !== "prompt") return state === "granted";

      // The shortest of waits, since only the permission is wanted and not a position.
      return new Promise((resolve) =>
        navigator.geolocation.getCurrentPosition(
          () => resolve(true),
          (error) => resolve(error.code !== error.PERMISSION_DENIED),
          { timeout: 1 },
        ),
      );
    },

    run: ({ precise }) =>
      new Promise((resolve, reject) =>
        navigator.geolocation.getCurrentPosition(
          ({ coords: { latitude, longitude, accuracy } }) =>
            resolve(JSON.stringify({ latitude, longitude, accuracy })),
          (error) =>
            reject(
              error.code === error.PERMISSION_DENIED
                ? refused("the location")
                : new Error("The browser could not find its location."),
            ),
          { enableHighAccuracy: precise === true, timeout: LOCATE_MS },
        ),
      ),
  },

  read_clipboard: {
    description: "Works while this tab is active",
    done: "Your clipboard was read.",
    isOffered: () => Boolean(navigator.clipboard?.readText),

    async permit() {
      // A browser without this permission asks at each reading instead.
      if ((await stateOf("clipboard-read")) === "prompt")
        await navigator.clipboard.readText().catch(() => undefined);

      return (await stateOf("clipboard-read")) !== "denied";
    },

    run: (_input, askForTap) =>
      withClipboard(
        "clipboard-read",
        async () => (await navigator.clipboard.readText()) || "The clipboard holds no text.",
        () => askForTap("Let a tool read your clipboard?"),
      ),
  },

  write_clipboard: {
    description: "Works while this tab is active",
    done: "Text was copied to your clipboard.",
    isOffered: () => Boolean(navigator.clipboard?.writeText),
    permit: async () => (await stateOf("clipboard-write")) !== "denied",

    run: ({ text }, askForTap) =>
      withClipboard(
        "clipboard-write",
        () => navigator.clipboard.writeText(String(text)).then(() => "Copied."),
        () => askForTap("Let a tool copy text to your clipboard?"),
      ),
  },

  show_notification: {
    description: "Works from a tab in the background too",
    done: "A notification was shown.",
    isOffered: () => "Notification" in window,
    permit: async () => (await Notification.requestPermission()) === "granted",

    async run({ title, body = "" }) {
      if (Notification.permission !== "granted") throw refused("notifications");

      // Phones show them only through a service worker.
      const worker = await navigator.serviceWorker?.getRegistration();
      const options = { body: String(body) };

      try {
        if (worker?.active) await worker.showNotification(String(title), options);
        else new Notification(String(title), options);
      } catch {
        throw new Error("This browser does not let a page show notifications.");
      }

      return "Shown.";
    },
  },
};

/** Looks up by the tool's name without its prefix. Undefined if this browser cannot run it. */
export function abilityFor(provider: string, { name }: Pick<Tool, "name">): Ability | undefined {
  const [, ability] =
    Object.entries(ABILITIES).find(([key]) => name === `${provider}_${key}`) ?? [];

  return ability?.isOffered() ? ability : undefined;
}

async function withClipboard(
  permission: string,
  use: () => Promise<string>,
  askForTap: () => Promise<boolean>,
): Promise<string> {
  try {
    return await use();
  } catch {
    if ((await stateOf(permission)) === "denied") throw refused("the clipboard");
  }

  if (!document.hasFocus()) {
    throw new Error(
      "The clipboard works only while the console is in front. Ask the person to switch to it, then try again.",
    );
  }

  if (!(await askForTap()))
    throw new Error("The browser needs a tap for the clipboard, and the person declined.");

  return use().catch(() => {
    throw refused("the clipboard");
  });
}

/** Undefined for a permission that this browser does not know. */
function stateOf(name: string): Promise<PermissionState | undefined> {
  return navigator.permissions.query({ name: name as PermissionName }).then(
    ({ state }) => state,
    () => undefined,
  );
}

function refused(what: string): Error {
  return new Error(
    `The browser was refused permission for ${what}. It can be allowed in the browser's settings for this site.`,
  );
}
