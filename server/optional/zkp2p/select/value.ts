import type { Selector } from "../template";
import { HtmlDocument } from "./html";
import { JsonDocument } from "./json";
import { ACROSS_LINES, capturedBy } from "./pattern";

/** The one value that a selector of any type takes from a text. */
export function selectValue(
  { type, value }: Selector,
  text: string,
  flags = ACROSS_LINES,
): string | undefined {
  if (type === "regex") return capturedBy(value, text, flags);

  return (type === "xPath" ? new HtmlDocument(text) : JsonDocument.parse(text))?.textAt(value);
}
