/** A screen with no browser behind it, for tests of the routes alone. */
import { ask } from "patchbay";
import { currentScope } from "../../../src/lib/scope/provider-scope";

export const PICTURE = Buffer.from("ffd8ffd9", "hex");

export const keepPicture = () => currentScope().call.keepScreenshot(PICTURE);

export async function askOnScreen() {
  const frame = {
    image: PICTURE.toString("base64"),
    width: 390,
    height: 480,
    location: "https://seeds.example",
  };

  await keepPicture();
  await ask.task("Sign in to the seed shop.", {
    screen: { capture: async () => frame, send: async () => {} },
  });
}
