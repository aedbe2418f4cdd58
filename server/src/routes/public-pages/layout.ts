/** What every public page shares. `html` escapes each value that is put into it. */
import { html } from "hono/html";
import type { UnifiedProvider } from "../../providers/unified";
import type { Bundle } from "../console/files";

export type Html = ReturnType<typeof html>;

export interface PublicPage {
  title: string;
  description: string;
  /** The canonical path. A page without one is marked noindex. */
  path?: string;
  /** The path of the image for link previews. */
  image?: string;
  body: Html;
}

export function layout(page: PublicPage, publicUrl: string, { stylesheet, mark }: Bundle): Html {
  const { title, description, path, image = "/icon-512.png", body } = page;

  const address = path
    ? html`<link rel="canonical" href="${publicUrl + path}" />
        <meta property="og:url" content="${publicUrl + path}" />`
    : html`<meta name="robots" content="noindex" />`;

  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        <title>${title} · Patchbay</title>
        <meta name="description" content="${description}" />
        <meta property="og:type" content="website" />
        <meta property="og:site_name" content="Patchbay" />
        <meta property="og:title" content="${title}" />
        <meta property="og:description" content="${description}" />
        <meta property="og:image" content="${publicUrl + image}" />
        ${address}
        <link rel="icon" href="${mark}" />
        <link rel="stylesheet" href="${stylesheet}" />
      </head>
      <body>
        <header class="public-bar">
          <a class="brand" href="/"><img src="${mark}" alt="" width="28" height="28" /><span>Patchbay</span></a>
          <nav aria-label="Site">
            <a href="/integrations" aria-current="true">Integrations</a>
            <a href="/reference">API</a>
            <a href="/">Console</a>
          </nav>
        </header>
        <main>${body}</main>
      </body>
    </html>`;
}

/** Returns undefined if there are no items. */
export function section(title: string, listClass: string, items: Html[]): Html | undefined {
  if (items.length === 0) return undefined;

  return html`<section class="stack" aria-label="${title}">
    <h2>${title}</h2>
    <ul class="${listClass}">${items}</ul>
  </section>`;
}

export function badge(text: string, tone = "neutral"): Html {
  return html`<span class="badge tone-${tone}">${text}</span>`;
}

export function logoPath({ id }: UnifiedProvider, size = 128): string {
  return `/api/providers/${id}/logo?size=${size}`;
}

export function categoryOf({ website }: UnifiedProvider): string {
  const words = (website?.category || "other").replaceAll("_", " ");

  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Renders a provider's text, in which backticks mark code. */
export function prose(text: string): Html[] {
  return text
    .split("`")
    .map((piece, index) => (index % 2 === 1 ? html`<code>${piece}</code>` : html`${piece}`));
}
