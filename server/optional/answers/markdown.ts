// @ts-expect-error The package has no types.
import { gfm } from "@joplin/turndown-plugin-gfm";
import Turndown from "turndown";

export function toMarkdown(html: string): string {
  return new Turndown({ headingStyle: "atx", codeBlockStyle: "fenced", bulletListMarker: "-" })
    .use(gfm)
    .turndown(html);
}
