/** Finds the schema.org items of a page, in JSON-LD and in microdata. */
import { type HTMLElement, parse } from "node-html-parser";
import { isObject, type JsonObject, parseJson } from "patchbay";

const MAX_DEPTH = 12;

export interface StructuredData {
  /** Every item at any depth, so that `@graph`, arrays and lists need no case of their own. */
  items: JsonObject[];
  hasScript: boolean;
}

export function readStructuredData(html: string): StructuredData {
  const root = parse(html);
  const scripts = root.querySelectorAll("script");
  const linked = scripts.filter((script) => /ld\+json/i.test(script.getAttribute("type") ?? ""));

  const trees = [
    // Pages often leave raw line breaks in their strings, which JSON forbids.
    ...linked.map(({ rawText }) => parseJson(rawText.replace(/[\t\n\r]/g, " "))),
    ...root.querySelectorAll("[itemscope]:not([itemprop])").map(readItem),
  ];

  return { items: itemsIn(trees, 0), hasScript: scripts.length > linked.length };
}

export function hasType(item: JsonObject, type: string): boolean {
  return [item["@type"]].flat().some((name) => String(name).split(/[/:]/).at(-1) === type);
}

function itemsIn(value: unknown, depth: number): JsonObject[] {
  if (depth > MAX_DEPTH) return [];
  if (Array.isArray(value)) return value.flatMap((each) => itemsIn(each, depth + 1));

  return isObject(value) ? [value, ...itemsIn(Object.values(value), depth + 1)] : [];
}

function readItem(scope: HTMLElement): JsonObject {
  const values = new Map<string, unknown[]>();

  for (const element of propertiesOf(scope)) {
    for (const name of element.getAttribute("itemprop")?.split(/\s+/) ?? [])
      values.set(name, [...(values.get(name) ?? []), readProperty(element, name)]);
  }

  return { ...Object.fromEntries(values), "@type": scope.getAttribute("itemtype")?.split(/\s+/) };
}

function propertiesOf(parent: HTMLElement): HTMLElement[] {
  return parent.children.flatMap((child) => [
    ...(child.hasAttribute("itemprop") ? [child] : []),
    ...(child.hasAttribute("itemscope") ? [] : propertiesOf(child)),
  ]);
}

function readProperty(element: HTMLElement, name: string): unknown {
  if (element.hasAttribute("itemscope")) return readItem(element);

  return (
    element.getAttribute("content") ??
    element.getAttribute("datetime") ??
    (["url", "item"].includes(name) ? element.getAttribute("href") : undefined) ??
    (name === "description" ? element.innerHTML : element.text.trim())
  );
}
