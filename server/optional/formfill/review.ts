/** The review panel, as the message and links of a question. */
import { type QuestionLink, shorten } from "patchbay";
import type { Adapter } from "./adapter";
import type { Report } from "./fill";
import { render, type Values } from "./values";

/** For a `webSearch` button that names no `url` of its own. */
const SEARCH_URL = "https://duckduckgo.com/";

const LONGEST_PART = 1_800;

export function reviewMessage(
  { reviewPanel }: Adapter,
  values: Values,
  { notFilled }: Report,
): string {
  const {
    title = "Review the form before you submit it",
    requirements,
    addressLookup,
  } = reviewPanel ?? {};
  const lines = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join("\n");

  const panel = [
    title,
    requirements &&
      lines(
        requirements.title,
        ...requirements.items.map((item) => `• ${item}`),
        requirements.warning,
      ),
    addressLookup && lines(addressLookup.title, addressLookup.description),
  ];

  return [
    shorten(render(panel.filter(Boolean).join("\n\n"), values), LONGEST_PART),
    notFilled.length > 0 &&
      shorten(lines("Not filled in:", ...notFilled.map(({ field }) => `• ${field}`)), LONGEST_PART),
    "Nothing has been submitted. If all is right, submit it on the page yourself.",
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function reviewLinks({ reviewPanel }: Adapter, values: Values): QuestionLink[] {
  const lookups = (reviewPanel?.addressLookup?.buttons ?? []).map((button): QuestionLink => {
    if (button.action === "clipboardAndOpen")
      return { label: button.label, url: button.url, copy: values.companyName };

    const url = new URL(button.url ?? SEARCH_URL);
    url.searchParams.set("q", render(button.query, values));

    return { label: button.label, url: url.href };
  });

  return [
    ...lookups,
    ...(reviewPanel?.links ?? []).map(({ label, href }) => ({ label, url: href })),
  ];
}
