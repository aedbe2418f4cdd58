/** A page's controls as plain data, and the ways in which an adapter names one. */
import type { Tab } from "patchbay/browser";
import type { Target } from "./adapter";

export interface Field {
  /** Its index among the matches of `CONTROLS`, valid until the page next changes. */
  index: number;
  tag: string;
  type: string;
  name: string;
  id: string;
  label: string;
  /** The legends around it, and the headings that it stands under, the nearest first. */
  sections: string[];
  /** The text just before it, which for a group of controls is the question. */
  lead: string;
  value: string;
  isUsable: boolean;
  options: { label: string; value: string }[];
  accept: string;
}

export const CONTROLS = "input:not([type=hidden]), textarea, select";

/** Excludes passwords, and any control that submits a form. */
const TEXT_TYPES = [
  "text",
  "email",
  "tel",
  "url",
  "search",
  "number",
  "date",
  "textarea",
  "select-one",
];

export const isText = ({ type }: Field): boolean => TEXT_TYPES.includes(type);

export const isChoice = ({ type }: Field): boolean => type === "radio" || type === "checkbox";

export function readFields(tab: Tab): Promise<Field[]> {
  return tab.step("read the form", (page) => page.locator(CONTROLS).evaluateAll(describeControls), {
    selector: CONTROLS,
  });
}

/** If the page has no such section, searches the whole page. */
export function findField(
  fields: Field[],
  { section = [], labels, preferTag }: Target,
): Field | undefined {
  const usable = fields.filter((field) => isText(field) && field.isUsable);
  const inSection = usable.filter(({ sections }) =>
    sections.some((title) => section.some((name) => plain(title).includes(plain(name)))),
  );

  const candidates = (inSection.length > 0 ? inSection : usable).toSorted(
    (a, b) => Number(b.tag === preferTag) - Number(a.tag === preferTag),
  );

  return findByWords(candidates, labels, ({ label }) => [label]);
}

/** Case-insensitive. An exact match wins over a substring. */
export function findByWords<T>(
  items: T[],
  wanted: string[],
  wordsOf: (item: T) => string[],
): T | undefined {
  const tests = [
    (has: string, want: string) => has === want,
    (has: string, want: string) => has.includes(want),
  ];

  return tests
    .flatMap((test) =>
      wanted.flatMap((want) =>
        items.filter((item) => wordsOf(item).some((has) => test(plain(has), plain(want)))),
      ),
    )
    .at(0);
}

function plain(text: string): string {
  return text.toLowerCase().replace(/[*:]/g, "").replace(/\s+/g, " ").trim();
}

/** Runs in the page, so it can use nothing outside itself. */
function describeControls(
  controls: (HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement)[],
): Field[] {
  const headings = [...document.querySelectorAll("h1, h2, h3, h4, h5, h6")];

  function wordsOf(node: Node | null | undefined): string {
    const copy = node?.cloneNode(true);
    if (copy instanceof Element)
      for (const each of copy.querySelectorAll("select, textarea, script, style")) each.remove();

    return (copy?.textContent ?? "").replace(/\s+/g, " ").trim().slice(0, 200);
  }

  function sectionsOf(control: Element): string[] {
    const titles: string[] = [];
    let level = "H7";

    for (
      let set = control.closest("fieldset");
      set;
      set = set.parentElement?.closest("fieldset") ?? null
    )
      titles.push(wordsOf(set.querySelector(":scope > legend")));

    for (const heading of headings.toReversed()) {
      if (
        heading.tagName >= level ||
        !(heading.compareDocumentPosition(control) & Node.DOCUMENT_POSITION_FOLLOWING)
      )
        continue;

      level = heading.tagName;
      titles.push(wordsOf(heading));
    }

    return titles.filter(Boolean);
  }

  function leadOf(control: Element): string {
    for (
      let node: Node | null = control.closest("label") ?? control;
      node;
      node = node.previousSibling ?? node.parentNode
    ) {
      if (!node.contains(control) && wordsOf(node)) return wordsOf(node);
    }

    return "";
  }

  return controls.map((control, index) => {
    const { type, name, id, value, labels, disabled } = control;
    const isBox = type === "radio" || type === "checkbox";
    const named = control
      .getAttribute("aria-labelledby")
      ?.split(/\s+/)
      .map((each) => wordsOf(document.getElementById(each)));
    const cell = control.closest("td");
    const beside = isBox
      ? wordsOf(cell?.nextElementSibling) || wordsOf(control.nextSibling)
      : wordsOf(cell?.previousElementSibling);

    return {
      index,
      tag: control.localName,
      type,
      name,
      id,
      value,
      label:
        wordsOf(labels?.[0]) ||
        named?.join(" ") ||
        control.ariaLabel ||
        beside ||
        control.getAttribute("placeholder") ||
        "",
      sections: sectionsOf(control),
      lead: isBox ? leadOf(control) : "",
      isUsable: !disabled && !control.hasAttribute("readonly") && control.checkVisibility(),
      options:
        "options" in control
          ? Array.from(control.options, ({ label, value }) => ({ label, value }))
          : [],
      accept: control.getAttribute("accept") ?? "",
    };
  });
}
