/**
 * Public pages. They are built from providers' declarations alone, so they reveal no organisation's
 * data.
 */

import { html } from "hono/html";
import type { App } from "../app";
import type { Bundle } from "../console/files";
import { cataloguePage } from "./catalogue";
import { type Html, layout, type PublicPage } from "./layout";
import { providerPage } from "./provider";

export const PUBLIC_PAGES = /^\/integrations(\/|$)/;

type Source = Pick<App, "registry" | "publicUrl">;

/** The same for a provider that is not public as for one that does not exist. */
const NOT_FOUND: PublicPage = {
  title: "No such integration",
  description: "This server has no public page at this address.",
  body: html`<div class="empty">
    <h1>No such integration</h1>
    <p class="quiet">This server has no public page at this address.</p>
    <div class="cluster"><a class="button" href="/integrations">See all integrations</a></div>
  </div>`,
};

export function renderPublicPage(
  source: Source,
  bundle: Bundle,
  path: string,
): { status: 200 | 404; page: Html } {
  const page = findPage(source, path.replace(PUBLIC_PAGES, "").replace(/\/$/, ""));

  return { status: page ? 200 : 404, page: layout(page ?? NOT_FOUND, source.publicUrl, bundle) };
}

function findPage({ registry }: Source, id: string): PublicPage | undefined {
  const providers = registry.list().filter(({ website }) => website?.public === true);
  if (id === "") return cataloguePage(providers);

  const provider = providers.find((each) => each.id === id);

  return provider && providerPage(provider, providers, registry);
}
