/** What a browser needs to install the console as an app. These paths never change. */
import { join } from "node:path";
import { WEB_FOLDER } from "../../lib/install/prebuilt";

const MANIFEST = {
  id: "/",
  name: "Patchbay",
  short_name: "Patchbay",
  description: "Connect your services, browse them, and let an AI call them.",
  start_url: "/",
  scope: "/",
  display: "standalone",
  // A manifest has one colour. The page's own tags give one for each theme.
  theme_color: "#ffffff",
  background_color: "#f7f7f5",
  icons: [
    { src: "/icon-192.png", sizes: "192x192", type: "image/png" },
    { src: "/icon-512.png", sizes: "512x512", type: "image/png" },
    { src: "/icon-maskable.png", sizes: "512x512", type: "image/png", purpose: "maskable" },
  ],
};

/** That of the square in icon.svg. */
const ICON_BACKGROUND = "#0f766e";

export const INSTALL_FILES: Record<string, () => Promise<Blob>> = {
  "/manifest.webmanifest": async () =>
    new Blob([JSON.stringify(MANIFEST)], { type: "application/manifest+json" }),
  "/service-worker.js": bundleWorker,
  // Browsers go by the content, so this may be a PNG.
  "/favicon.ico": () => drawIcon(48),
  "/icon-192.png": () => drawIcon(192),
  "/icon-512.png": () => drawIcon(512),
  "/icon-maskable.png": () => drawIcon(512, { margin: 48 }),
  "/apple-touch-icon.png": () => drawIcon(180, { margin: 8 }),
};

async function bundleWorker(): Promise<Blob> {
  const { outputs } = await Bun.build({
    entrypoints: [join(WEB_FOLDER, "install/service-worker.ts")],
    format: "iife",
  });

  return outputs[0];
}

/** With a margin it is filled to its corners, for a system that cuts out a shape of its own. */
async function drawIcon(size: number, { margin = 0 } = {}): Promise<Blob> {
  // Loaded on first use, since it adds to every start.
  const { default: sharp } = await import("sharp");

  const icon = sharp(join(WEB_FOLDER, "icon.svg")).resize(size - 2 * margin);
  if (margin > 0) {
    const sides = { top: margin, right: margin, bottom: margin, left: margin };
    icon.flatten({ background: ICON_BACKGROUND }).extend({ ...sides, background: ICON_BACKGROUND });
  }

  return new Blob([new Uint8Array(await icon.png().toBuffer())], { type: "image/png" });
}
