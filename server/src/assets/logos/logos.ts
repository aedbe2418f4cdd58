import { Redactor } from "../../accounts/secrets/redactor";
import { messageOf } from "../../lib/errors";
import { boundedFetch } from "../../lib/http/bounded-fetch";
import type { Cached } from "../../platform/cache";
import { digest } from "../../platform/ids";
import { drawingOf, iconPathOf, logoUrlOf } from "../../providers/logo-sources";
import type { UnifiedProvider } from "../../providers/unified";
import type { AssetsContext } from "../context";
import { drawingTile, iconTile, monogramTile } from "./tiles";

export const LARGEST_LOGO = 512;

const MAX_SOURCE_BYTES = 2 * 1024 * 1024;

/** A few bytes can describe a picture that fills the memory. */
const MAX_SOURCE_PIXELS = 4096 * 4096;

const DAY_MS = 24 * 3_600_000;

/** A logo that failed is tried again after this. */
const FALLBACK_MS = 10 * 60_000;

/** A provider's logo as a square PNG. Whatever is wrong with its source, there is one. */
export async function getLogo(
  app: AssetsContext,
  providerId: string,
  size: number,
): Promise<Buffer> {
  const provider = app.registry.get(providerId);
  const { id, name, color, logo } = provider;

  const source = digest(JSON.stringify([id, name, color, logo, logoUrlOf(provider, app.config)]));
  const largest = await app.cache.get(`logo:${source}`, () => drawLogo(app, provider));
  if (size === LARGEST_LOGO) return largest;

  return app.cache.get(`logo:${digest(largest)}:${size}`, async () => ({
    bytes: await toPng(largest, size),
    ttlMs: DAY_MS,
  }));
}

async function drawLogo(
  app: Pick<AssetsContext, "config" | "log" | "runtime">,
  provider: UnifiedProvider,
): Promise<Cached> {
  try {
    const source = await sourceOf(app, provider);
    if (source) return { bytes: await toPng(source, LARGEST_LOGO), ttlMs: DAY_MS };
  } catch (thrown) {
    app.log.warn(
      { provider: provider.id },
      `Its logo cannot be used, so it gets a monogram: ${messageOf(thrown)}`,
    );
  }

  return {
    bytes: await toPng(monogramTile(provider.color, provider.name, provider.id), LARGEST_LOGO),
    ttlMs: FALLBACK_MS,
  };
}

async function sourceOf(
  app: Pick<AssetsContext, "config" | "runtime">,
  provider: UnifiedProvider,
): Promise<Buffer | undefined> {
  const path = await iconPathOf(provider);
  if (path) return iconTile(provider.color, path);

  const drawing = await drawingOf(provider);
  if (drawing) return drawingTile(drawing);

  const url = logoUrlOf(provider, app.config);

  return url ? download(app, provider, url) : undefined;
}

function download(
  app: Pick<AssetsContext, "runtime">,
  owner: UnifiedProvider,
  url: string,
): Promise<Buffer> {
  // The address is the operator's. Where it redirects to is not.
  const binding = {
    provider: { ...owner, trustedOrigins: [url] },
    sceneId: "",
    redactor: new Redactor(),
  };

  return app.runtime.confine(
    binding,
    { activity: "Fetching it", limit: "startTimeoutMs" },
    async ({ fetch, signal }) => {
      const response = await boundedFetch(fetch, { signal, maxReplyBytes: MAX_SOURCE_BYTES })(url);
      if (!response.ok) throw new Error(`its address answered ${response.status}`);

      const bytes = await response.arrayBuffer().catch(() => {
        throw new Error("it broke off, or is larger than 2 MB");
      });

      return Buffer.from(bytes);
    },
  );
}

/** sharp is loaded with the first logo: it is large, and a server of agents never needs it. */
async function toPng(source: Buffer, size: number): Promise<Buffer> {
  const { default: sharp } = await import("sharp");

  return sharp(source, { limitInputPixels: MAX_SOURCE_PIXELS })
    .timeout({ seconds: 5 })
    .resize(size, size, { fit: "contain", background: "#0000" })
    .png()
    .toBuffer();
}
