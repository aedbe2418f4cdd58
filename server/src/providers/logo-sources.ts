import { quote } from "../lib/errors";
import { readPrebuilt } from "../lib/install/prebuilt";
import type { UnifiedProvider } from "./unified";

/** The operator's settings for a logo service, which are named as a provider's are. */
interface Settings {
  addresses: Map<string, Record<string, string>>;
  oauthApps: Map<string, { clientId: string }>;
  fetchesLogos: boolean;
}

/** Where a provider's logo is fetched from, if it is fetched. Brandfetch answers nobody without a client id. */
export function logoUrlOf(
  { logo }: UnifiedProvider,
  { addresses, oauthApps, fetchesLogos }: Settings,
): string | undefined {
  if (!fetchesLogos) return undefined;
  if (logo?.type === "url") return logo.url;

  const clientId = oauthApps.get("brandfetch")?.clientId;
  if (logo?.type !== "brandfetch" || !clientId) return undefined;

  const base = addresses.get("brandfetch")?.base ?? "https://cdn.brandfetch.io";

  return `${base}/${encodeURIComponent(logo.domain)}/w/512/h/512/fallback/404?c=${encodeURIComponent(clientId)}`;
}

export interface Drawing {
  /** The inside of an `<svg>`. */
  body: string;
  width: number;
  height: number;
}

/** A set is large, so it is read and let go. */
interface IconSet {
  width: number;
  height: number;
  icons: Record<string, { body: string; hidden?: boolean }>;
}

/** A provider's drawing in SVG Logos. Throws when the set lacks it. */
export async function drawingOf({ logo }: UnifiedProvider): Promise<Drawing | undefined> {
  if (logo?.type !== "svgLogos") return undefined;

  const { icons, width, height } = await readPrebuilt<IconSet>("logos");
  if (!Object.hasOwn(icons, logo.slug))
    throw new Error(`SVG Logos has no slug ${quote(logo.slug)}`);

  return { width, height, ...icons[logo.slug] };
}

/** The outline of a provider's Simple Icon on a grid of 24. Throws when the set lacks it. */
export async function iconPathOf({ logo }: UnifiedProvider): Promise<string | undefined> {
  if (logo?.type !== "simpleIcons") return undefined;

  // Iconify writes "-" for a slug's "_", and hides the icons that Simple Icons has withdrawn.
  const icon = (await readPrebuilt<IconSet>("simple-icons")).icons[logo.slug.replaceAll("_", "-")];
  if (!icon?.body || icon.hidden) throw new Error(`Simple Icons has no slug ${quote(logo.slug)}`);

  return / d="([^"]+)"/.exec(icon.body)?.[1];
}
